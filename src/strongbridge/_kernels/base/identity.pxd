cdef extern from "pythread.h":
    unsigned long PyThread_get_thread_ident()

cdef inline long long thread_id() noexcept:
    return <long long>PyThread_get_thread_ident()
