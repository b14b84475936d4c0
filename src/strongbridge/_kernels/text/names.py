"""Number the names in a text by first appearance, with no Python object for any.

The hash table knows a name by a 64-bit *code* and a 32-bit *tag*. A text of up to
twelve bytes is stored in those two, so that one fetch from memory finds it. Otherwise
the code is an integer's value or a longer text's hash, and the tag says which.
"""

from typing import Any, Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import (
    MAX_COUNT,
    check_count,
    flags,
    ints,
    longs,
)
from strongbridge._kernels.base.ctype import (
    Bytes,
    ConstBytes,
    Ints,
    Longs,
    i32,
    i64,
    prefetch_byte,
    prefetch_long,
)
from strongbridge._kernels.text.words import from_halves, low_half, mix, prefix, word_at

# No text has these tags, since none holds a NUL.
_INTEGER: Final[i32] = 256
_LONG_TEXT: Final[i32] = 512

_GROUP: Final[i32] = 256  # names that go through each step together, in the cache
_LEAD: Final[i32] = 24  # names that go by while a fetch is under way


@cython.final
@cython.cclass
class NameHash:
    """A hash table of names. Name v has `keys[v]`, and first stood on `lines[v]`.

    A key is the value of a plain integer from 0 to 2**63 - 1, or negative. `text`
    holds the names without a value, in order, each followed by a NUL.
    """

    size: i32
    keys: Longs
    lines: Longs
    text: Bytes
    text_size: i64
    _offsets: Longs  # name -> place in text
    # A slot is two entries: the code, and `tag << 32 | name + 1`, which is 0 if the
    # slot is free. At most 3/8 of the slots are in use.
    _slots: Longs
    _bits: i32  # there are 2**bits slots
    # Of the names in the current group:
    _codes: Longs
    _tags: Ints
    _homes: Longs  # where the search starts
    _likely: Longs  # the place in `text` that a long name will be compared with

    def __init__(self) -> None:
        self.size = self.text_size = self._bits = 0
        self.keys, self.lines, self._offsets = longs(0, 0), longs(0, 0), longs(0, 0)
        self.text, self._slots = flags(0), longs(0, 0)
        self._codes, self._tags = longs(_GROUP, 0), ints(_GROUP, 0)
        self._homes, self._likely = longs(_GROUP + _LEAD, 0), longs(_GROUP + _LEAD, 0)

    @cython.ccall
    def number(
        self, data: ConstBytes, spans: Ints, keys: Longs, lines: Longs, found: Ints
    ) -> None:
        """Set `found[k]` to the number of the name with key k, on line k // 2."""
        room: i64 = self.text_size + len(data) + len(keys)
        if room > len(self.text):
            self.text = _extended(self.text[: self.text_size], 2 * room)
        with cython.nogil:
            for group in range((len(keys) + _GROUP - 1) // _GROUP):
                first: i64 = group * _GROUP
                count: i64 = min(len(keys) - first, _GROUP)
                while self.size + count > len(self.keys):
                    with cython.gil:
                        self._grow()
                if self._encode(data, spans, keys, first, count):
                    self._locate_texts(count)
                for j in range(count):
                    prefetch_long(self._slots, self._homes[j + _LEAD])
                    k: i64 = first + j
                    slot: i64 = self._probe(self._homes[j], j)
                    if self._tags[j] == _LONG_TEXT:
                        self._fetch_text(j + _LEAD)
                        slot = self._match(
                            slot, j, data, spans[2 * k], spans[2 * k + 1]
                        )
                    if not self._slots[slot + 1]:
                        self._insert(slot, j, keys[k], lines[k >> 1])
                        if keys[k] < 0:
                            self._store(data, spans[2 * k], spans[2 * k + 1])
                    found[k] = self._name(slot)

    @cython.cfunc
    @cython.nogil
    def _encode(
        self, data: ConstBytes, spans: Ints, keys: Longs, first: i64, count: i64
    ) -> bool:
        """Set a group's codes, tags and homes. Return whether it has a long text."""
        has_long: bool = False
        for j in range(count):
            code: i64 = keys[first + j]
            tag: i32 = _INTEGER
            if code < 0:
                at: i64 = spans[2 * (first + j)]
                size: i64 = spans[2 * (first + j) + 1] - at
                code = prefix(word_at(data, at), size)
                if size <= 12:
                    tag = low_half(prefix(word_at(data, at + 8), max(size - 8, 0)))
                else:
                    tag, has_long = _LONG_TEXT, True
                    while size > 8:
                        at, size = at + 8, size - 8
                        code = mix(code) ^ prefix(word_at(data, at), size)
            self._codes[j], self._tags[j] = code, tag
            self._homes[j] = self._home(code, tag)
            if j < _LEAD:
                prefetch_long(self._slots, self._homes[j])
        return has_long

    @cython.cfunc
    @cython.nogil
    def _locate_texts(self, count: i64) -> None:
        for j in range(count):
            prefetch_long(self._slots, self._homes[j + _LEAD])
            self._likely[j] = max(self._name(self._probe(self._homes[j], j)), 0)
            prefetch_long(self._offsets, self._likely[j])
        for j in range(count):
            self._likely[j] = self._offsets[self._likely[j]]
            if j < _LEAD:  # some processors drop the prefetches of a longer burst
                self._fetch_text(j)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _fetch_text(self, j: i64) -> None:
        prefetch_byte(self.text, self._likely[j])
        prefetch_byte(self.text, self._likely[j] + 32)  # often in the next cache line

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _home(self, code: i64, tag: i64) -> i64:
        return 2 * (mix(code ^ mix(tag)) >> (63 - self._bits))

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _next(self, slot: i64) -> i64:
        return (slot + 2) & (len(self._slots) - 1)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _name(self, slot: i64) -> i32:
        return low_half(self._slots[slot + 1]) - 1

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _probe(self, slot: i64, j: i64) -> i64:
        while self._slots[slot + 1] and (
            self._slots[slot] != self._codes[j]
            or self._slots[slot + 1] >> 32 != self._tags[j]
        ):
            slot = self._next(slot)
        return slot

    @cython.cfunc
    @cython.nogil
    def _match(self, slot: i64, j: i64, data: ConstBytes, start: i64, stop: i64) -> i64:
        """Probe on from a slot, past other texts with the same hash."""
        while self._slots[slot + 1]:
            if _equals(self.text, self._offsets[self._name(slot)], data, start, stop):
                break
            slot = self._probe(self._next(slot), j)
        return slot

    @cython.cfunc
    @cython.nogil
    def _insert(self, slot: i64, j: i64, key: i64, line: i64) -> None:
        v: i32 = self.size
        self.keys[v], self.lines[v], self._offsets[v] = key, line, self.text_size
        self.size += 1
        self._slots[slot] = self._codes[j]
        self._slots[slot + 1] = from_halves(self.size, self._tags[j])

    @cython.cfunc
    @cython.nogil
    def _store(self, data: ConstBytes, start: i64, stop: i64) -> None:
        for i in range(start, stop):
            self.text[self.text_size + i - start] = data[i]
        self.text_size += stop - start + 1

    @cython.cfunc
    def _grow(self) -> None:
        check_count(len(self.keys) + 1, "vertices")
        old: Longs = self._slots
        self._bits = max(self._bits + 1, 12)
        room: i64 = 1
        room <<= self._bits
        self._slots = np.zeros(2 * room, np.int64).data
        self.keys = _extended(self.keys, min(room * 3 // 8, MAX_COUNT))
        self.lines = _extended(self.lines, len(self.keys))
        self._offsets = _extended(self._offsets, len(self.keys))
        with cython.nogil:  # homes keep their order, so this writes from left to right
            for pair in range(len(old) // 2):
                code, entry = old[2 * pair], old[2 * pair + 1]
                if entry:
                    slot: i64 = self._home(code, entry >> 32)
                    while self._slots[slot + 1]:
                        slot = self._next(slot)
                    self._slots[slot], self._slots[slot + 1] = code, entry


@cython.cfunc
@cython.nogil
@cython.inline
def _equals(text: ConstBytes, at: i64, data: ConstBytes, start: i64, stop: i64) -> bool:
    """Return whether the name stored at `at` equals `data[start:stop]`."""
    while start + 8 <= stop:
        if word_at(text, at) != word_at(data, start):
            return False
        start += 8
        at += 8
    rest = prefix(word_at(data, start), stop - start)
    return prefix(word_at(text, at), stop - start + 1) == rest  # with the NUL


def _extended(view: Any, size: Any) -> Any:
    old = np.asarray(view)
    new = np.zeros(size, old.dtype)
    new[: len(old)] = old
    return new.data
