"""Text, eight bytes at a time: what Python and mypy see of the C in words.pxd.

A *word* is eight bytes as one `i64`, the first byte lowest.
"""

import struct

from strongbridge._kernels.base.ctype import ConstBytes, i32, i64


def word_at(data: ConstBytes, i: i64) -> i64:
    """Return the word that starts at byte i, with zeros past the end."""
    return int.from_bytes(bytes(data[i : i + 8]).ljust(8, b"\0"), "little", signed=True)


def find_byte(data: ConstBytes, i: i64, byte: i32) -> i64:
    """Return the place of the next such byte from i on, or else the last place."""
    return next((k for k in range(i, len(data)) if data[k] == byte), len(data) - 1)


def prefix(word: i64, size: i64) -> i64:
    """Return a word with zeros after its first `size` bytes."""
    return word & ((1 << 8 * size) - 1) if size < 8 else word


def count_digits(word: i64) -> i64:
    """Return how many digits a word starts with."""
    return 8 - len(word.to_bytes(8, "little", signed=True).lstrip(b"0123456789"))


def count_plain(word: i64, other: i32) -> i64:
    """Return how many bytes a word starts with that are above "," and not `other`."""
    text = word.to_bytes(8, "little", signed=True)
    return next((i for i, c in enumerate(text) if c <= ord(",") or c == other), 8)


def with_digits(number: i64, word: i64, count: i64) -> i64:
    """Return a number with the first `count` digits of a word written after it."""
    return int(b"%d" % number + word.to_bytes(8, "little", signed=True)[:count])


def mix(word: i64) -> i64:
    """Return a hash from 0 to 2**63 - 1, whose high bits are the best mixed."""
    word = word * 0x9E3779B97F4A7C15 % 2**64
    return (word ^ word >> 32) * 0x9E3779B97F4A7C15 % 2**64 >> 1


def quotient_bits(number: i64, places: i64) -> i64:
    """Return the bits of the double nearest to `number / 10**places`, to 20 places."""
    return int(struct.unpack("q", struct.pack("d", number / 10**places))[0])


def low_half(word: i64) -> i32:
    """Return the first four bytes of a word, as a signed number."""
    return (word + 2**31) % 2**32 - 2**31


def from_halves(low: i32, high: i32) -> i64:
    """Return the word that has these first and last four bytes."""
    return high << 32 | low % 2**32
