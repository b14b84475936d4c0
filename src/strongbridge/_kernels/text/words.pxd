from strongbridge._kernels.base.ctype cimport ConstBytes, i32, i64

cdef extern from *:
    """
    #include <math.h>
    typedef unsigned long long sb_u64;
    #define SB_EACH 0x0101010101010101ULL

    #ifdef __GNUC__
    #define sb_first_mark(marks) (__builtin_ctzll(marks) >> 3)
    #else
    #define sb_first_mark(marks) (((~marks & (marks - 1)) >> 7 & SB_EACH) * SB_EACH >> 56)
    #endif

    static CYTHON_INLINE long long sb_word(const unsigned char *p, long long size) {
        sb_u64 word = 0;
        if (PY_LITTLE_ENDIAN && size >= 8)
            memcpy(&word, p, 8);
        else
            for (int i = 0; i < size && i < 8; i++) word |= (sb_u64)p[i] << 8 * i;
        return word;
    }

    static CYTHON_INLINE long long sb_prefix(sb_u64 word, long long size) {
        return size < 8 ? word & ((1ULL << 8 * size) - 1) : word;
    }

    static CYTHON_INLINE long long sb_count_digits(sb_u64 word) {
        /* A digit is now below 10. A carry spoils only bytes after the first mark. */
        word ^= '0' * SB_EACH;
        word = (word | (word + (128 - 10) * SB_EACH)) & 128 * SB_EACH;
        return word ? sb_first_mark(word) : 8;
    }

    static CYTHON_INLINE long long sb_count_plain(sb_u64 word, unsigned char other) {
        /* A borrow spoils only bytes after the first mark. */
        sb_u64 same = word ^ other * SB_EACH;
        word = ((word - (',' + 1) * SB_EACH) & ~word) | ((same - SB_EACH) & ~same);
        word &= 128 * SB_EACH;
        return word ? sb_first_mark(word) : 8;
    }

    static CYTHON_INLINE long long sb_with_digits(sb_u64 number, sb_u64 word, int count) {
        static const int scale[] =
            {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
        if (!count) return number;
        /* Join neighbours: digits to pairs, pairs to fours, fours to eight. */
        word = (word << (64 - 8 * count) & 15 * SB_EACH) * (10 << 8 | 1) >> 8;
        word = (word & 0x00FF00FF00FF00FF) * (100 << 16 | 1) >> 16;
        word = (word & 0x0000FFFF0000FFFF) * (10000ULL << 32 | 1) >> 32;
        return number * scale[count] + word;
    }

    static CYTHON_INLINE long long sb_mix(sb_u64 word) {
        word *= 0x9E3779B97F4A7C15;
        word = (word ^ word >> 32) * 0x9E3779B97F4A7C15;
        return word >> 1;
    }

    static CYTHON_INLINE long long sb_quotient_bits(long long number, long long places) {
        static const double scale[] = {
            1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10,
            1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20};
        double high = (double)number, quotient = high / scale[places];
        long long low = number - (long long)high, bits;
        /* Past 53 bits, add what the exact remainder gives. The error of that step
           is too small to cross the midpoint between two doubles. */
        if (low) quotient += (fma(-quotient, scale[places], high) + low) / scale[places];
        memcpy(&bits, &quotient, 8);
        return bits;
    }
    """
    void *memchr(const void *p, int byte, size_t size) noexcept nogil
    i64 sb_word(const unsigned char *p, i64 size) noexcept nogil
    i64 prefix "sb_prefix" (i64 word, i64 size) noexcept nogil
    i64 count_digits "sb_count_digits" (i64 word) noexcept nogil
    i64 count_plain "sb_count_plain" (i64 word, i32 other) noexcept nogil
    i64 with_digits "sb_with_digits" (i64 number, i64 word, int count) noexcept nogil
    i64 mix "sb_mix" (i64 word) noexcept nogil
    i64 quotient_bits "sb_quotient_bits" (i64 number, i64 places) noexcept nogil

cdef inline i32 low_half(i64 word) noexcept nogil:
    return <i32>word

cdef inline i64 from_halves(i32 low, i32 high) noexcept nogil:
    return <i64>(<unsigned long long><unsigned int>high << 32 | <unsigned int>low)

cdef inline i64 word_at(ConstBytes data, i64 i) noexcept nogil:
    return sb_word(&data[0] + i, data.shape[0] - i)

cdef inline i64 find_byte(ConstBytes data, i64 i, i32 byte) noexcept nogil:
    cdef const void *found = memchr(&data[0] + i, byte, data.shape[0] - i)
    return <const unsigned char *>found - &data[0] if found else data.shape[0] - 1
