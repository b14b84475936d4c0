"""Split lines of text into fields."""

from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, Vec, flags
from strongbridge._kernels.base.ctype import Bytes, ConstBytes, i32, i64

NEWLINE: Final[i32] = 10
_RETURN: Final[i32] = 13
_SPACE: Final[i32] = 32
_QUOTE: Final[i32] = 34
_HASH: Final[i32] = 35
SLASH: Final[i32] = 47
_BRACE: Final[i32] = 123

# What a byte can mean, as bits.
BLANK: Final[i32] = 1
ENDS_FIELD: Final[i32] = 2
STARTS_COMMENT: Final[i32] = 4
NEEDS_CARE: Final[i32] = 8  # at the start of a field


@cython.final
@cython.cclass
class Splitter:
    """A cursor over the rows of blocks that each end in a newline.

    Field k of the current row is `data[bounds[2k]:bounds[2k + 1]]`, without
    blanks and quotes around it. A field with a quote inside keeps its outer ones.
    """

    data: ConstBytes
    at: i32
    lines_read: i64
    line: i64  # where the current row starts
    bounds: Vec
    width: i32
    filled: i32  # the width without empty fields at the end
    tight_comment: i64  # the first comment line with no space after its mark
    kinds: Bytes  # by byte: what it can mean
    high_separator: i32  # the highest; no other may be above the comma in ASCII
    _by_blanks: bool

    def __init__(self, separators: bytes, comments: bytes) -> None:
        """With a space among the separators, a run of them counts as one."""
        self._by_blanks = b" " in separators
        self.high_separator = max(separators)
        if any(ord(",") < byte < self.high_separator for byte in separators):
            raise ValueError("only one separator may come after the comma")
        self.kinds = flags(256)
        for byte in separators + b"\n":
            self.kinds[byte] = ENDS_FIELD
        for byte in b" \t" + separators:
            if self._by_blanks or byte not in separators:
                self.kinds[byte] |= BLANK
        for byte in comments:
            self.kinds[byte] |= STARTS_COMMENT
        for byte in b' \t"#{':
            self.kinds[byte] |= NEEDS_CARE
        self.bounds = Vec()
        self.lines_read = self.line = self.tight_comment = 0
        self.feed(b"")

    def feed(self, block: bytes) -> None:
        """Go on with the next block of lines."""
        if block[len(block) - 1 :] not in (b"", b"\n"):  # it stops every loop below
            raise ValueError("a block must end in a newline")
        self.data = memoryview(block)
        self.at = 0

    def skip_line(self) -> None:
        """Pass over one line without splitting it."""
        if self.at < len(self.data):
            self.at = self._line_end(self.at) + 1
        self.lines_read += 1

    @cython.ccall
    @cython.nogil
    def advance(self) -> bool:
        """Move to the next row that holds something; False if the block has none.

        A row whose quote is still open at the end of the block stays unread.
        """
        while self.at < len(self.data):
            self.line = self.lines_read + 1
            i = self._skip_blanks(self.at)
            self.filled = 0
            i = self._skip_comment(i) if self._is_comment(i) else self._split(i)
            if i == NONE:
                self.lines_read = self.line - 1
                return False
            self.at = i + 1
            self.lines_read += 1
            if self.filled:
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _skip_blanks(self, i: i32) -> i32:
        while self.kinds[self.data[i]] & BLANK:
            i += 1
        return i

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _is_comment(self, i: i32) -> bool:
        if self.data[i] == SLASH:  # "//a:b" is a name
            return self.data[i + 1] == SLASH and self.data[i + 2] <= _SPACE
        return self.kinds[self.data[i]] & STARTS_COMMENT != 0

    @cython.cfunc
    @cython.nogil
    def _skip_comment(self, i: i32) -> i32:
        after: i32 = self.data[i + 1]
        if after > _SPACE and after != self.data[i] and not self.tight_comment:
            self.tight_comment = self.line
        return self._line_end(i)

    @cython.cfunc
    @cython.nogil
    def _line_end(self, i: i32) -> i32:
        while self.data[i] != NEWLINE:
            i += 1
        return i

    @cython.cfunc
    @cython.nogil
    def _split(self, i: i32) -> i32:
        """Note the fields from i on; return where the row ends, or NONE."""
        self.bounds.size = self.width = 0
        while True:
            start = i
            first = self.data[i]
            if self._by_blanks and (
                first == NEWLINE
                # A remark, or the attributes that NetworkX writes after an edge.
                or (self.width >= 2 and (first == _HASH or first == _BRACE))  # noqa: SIM109
            ):
                return self._line_end(i)
            closing: i32 = NONE
            if first == _QUOTE:
                closing = i = self._closing_quote(i)
                if closing == NONE:
                    return NONE
            while not self.kinds[self.data[i]] & ENDS_FIELD:
                i += 1
            stop = i
            while stop > start and self.kinds[self.data[stop - 1]] & BLANK:
                stop -= 1
            if first == _QUOTE:
                if stop != closing + 1 and self.lines_read >= self.line:
                    return NONE  # a stray quote, which paired up with a later line's
                if stop == closing + 1 and self._next_quote(start + 1) == closing:
                    start, stop = start + 1, closing
            self.bounds.push(start)
            self.bounds.push(stop)
            self.width += 1
            if stop > start:
                self.filled = self.width
            if self.data[i] == NEWLINE:
                return i
            i = self._skip_blanks(i + 1)

    @cython.cfunc
    @cython.nogil
    def _next_quote(self, i: i32) -> i32:
        while self.data[i] != _QUOTE:
            i += 1
        return i

    @cython.cfunc
    @cython.nogil
    def _closing_quote(self, i: i32) -> i32:
        i += 1
        while i < len(self.data):
            if self.data[i] == _QUOTE:
                if self.data[i + 1] != _QUOTE:
                    return i
                i += 1
            self.lines_read += self.data[i] == NEWLINE
            i += 1
        return NONE


@cython.ccall
def with_newlines(chunk: ConstBytes) -> bytes:
    """Return the bytes with a newline for each CR LF and each lone CR."""
    out: Bytes = flags(len(chunk))
    size: i64 = 0
    previous: i32 = 0
    with cython.nogil:
        for i in range(len(chunk)):
            byte: i32 = chunk[i]
            out[size] = byte - (_RETURN - NEWLINE) * (byte == _RETURN)
            size += (previous != _RETURN) | (byte != NEWLINE)
            previous = byte
    return np.asarray(out)[:size].tobytes()
