ctypedef int i32
ctypedef long long i64
ctypedef double f64
ctypedef int[::1] Ints
ctypedef long long[::1] Longs
ctypedef double[::1] Doubles
ctypedef const double[::1] ConstDoubles
ctypedef unsigned char[::1] Bytes
ctypedef const unsigned char[::1] ConstBytes

cdef extern from "Python.h":
    int check_signals_with_gil "PyErr_CheckSignals" () except -1
    void* PyThreadState_GetDict()

cdef inline int stop_when_filled(list signal) except -1:
    (<dict>PyThreadState_GetDict())["strongbridge.stop"] = signal
    return 0

cdef inline int check_signals() except -1 nogil:
    with gil:
        if (<dict>PyThreadState_GetDict()).get("strongbridge.stop"):
            raise KeyboardInterrupt
        return check_signals_with_gil()

cdef inline int poll_signals(i64 step) except -1 nogil:
    return check_signals() if step & 0xFFFF == 0xFFFF else 0

cdef extern from *:
    """
    #ifdef __GNUC__
    #define sb_prefetch __builtin_prefetch
    #else
    #define sb_prefetch(place) ((void)(place))
    #endif
    """
    void sb_prefetch(const void *place) noexcept nogil

cdef inline void prefetch_byte(Bytes array, i64 i) noexcept nogil:
    sb_prefetch(&array[0] + i)

cdef inline void prefetch_int(Ints array, i64 i) noexcept nogil:
    sb_prefetch(&array[0] + i)

cdef inline void prefetch_long(Longs array, i64 i) noexcept nogil:
    sb_prefetch(&array[0] + i)

cdef extern from "pythread.h":
    unsigned long PyThread_get_thread_ident()

cdef inline long long thread_id() noexcept:
    return <long long>PyThread_get_thread_ident()
