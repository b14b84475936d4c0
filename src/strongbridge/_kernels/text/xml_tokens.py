"""A cursor over the tokens of XML."""

from typing import Final

import cython

from strongbridge._kernels.base.arrays import longs
from strongbridge._kernels.base.ctype import Longs, i32, i64
from strongbridge._kernels.text.tokens import (
    BLANK,
    CDATA,
    COLON,
    END,
    END_TAG,
    ENDS_WORD,
    EQUALS,
    GREATER,
    LESS,
    LETTER,
    OPEN_BRACKET,
    QUOTED,
    SLASH,
    START_TAG,
    TEXT,
    Tokens,
)

_BANG: Final[i32] = 33
_APOSTROPHE: Final[i32] = 39
_QUESTION: Final[i32] = 63


class XmlError(Exception):
    """The XML is broken, or too deep, at the current token."""


@cython.cclass
class XmlTokens(Tokens):
    """Tags and text. Broken markup raises `XmlError`; text is passed on unchecked.

    A tag's text is its name. An empty element gives a start tag and an end tag.
    """

    depth: i64  # the number of open elements
    _open: Longs  # where the name of each starts and stops
    _is_empty: bool

    def __init__(self, raw: bytes, deepest: i32) -> None:
        super().__init__(raw, b"/<>=\"'")
        self.depth, self._open, self._is_empty = 0, longs(2 * deepest, 0), False

    @cython.ccall
    def advance(self) -> i32:
        """Move on, and return the kind. END comes only outside all elements."""
        if self._is_empty:
            self._is_empty = False
            self.depth -= 1
            return self._found(END_TAG, self.start, self.stop, self.at)
        while self.data[self.at] == LESS:
            i: i64 = self.at + 1
            self.start = i
            byte: i32 = self.data[i]
            if byte == SLASH:
                return self._end_tag(i + 1)
            if byte == _QUESTION:
                self._pass(i + 1, b"?>")
            elif byte != _BANG:
                return self._start_tag(i)
            elif self.raw.startswith(b"!--", i):
                self._pass(i + 3, b"-->")
            elif self.raw.startswith(b"![CDATA[", i):
                self._pass(i + 8, b"]]>")
                return self._found(CDATA, i + 8, self.at - 3, self.at)
            else:
                self._doctype(i)
        stop = self._find(self.at, LESS)
        if self.depth and not self.data[stop]:
            self._fail(stop, "")
        return self._found(TEXT if stop > self.at else END, self.at, stop, stop)

    @cython.cfunc
    def _fail(self, i: i64, problem: str) -> None:
        self.start = i
        if self.raw.find(b">", i) < 0:
            raise XmlError("the file is cut off")
        raise XmlError(f"bad XML: {problem}")

    @cython.cfunc
    def _pass(self, i: i64, closer: bytes) -> None:
        i = self._find_text(i, closer)
        if not self.data[i]:
            raise XmlError(f"the file is cut off, or lacks a '{closer.decode()}'")
        self._found(TEXT, i, i, i + len(closer))

    @cython.cfunc
    def _doctype(self, i: i64) -> None:
        if self.depth or not self.raw.startswith(b"!DOCTYPE", i):
            self._fail(i, "'<!' does not start a comment")
        while self.data[i] not in (GREATER, END):
            if self.data[i] == OPEN_BRACKET:
                raise XmlError(
                    "the DOCTYPE holds definitions, and entities are never expanded; "
                    "remove it"
                )
            if self.data[i] in (QUOTED, _APOSTROPHE):
                i = self._find(i + 1, self.data[i])
            i += self.data[i] != END
        self._pass(i, b">")

    @cython.cfunc
    def _start_tag(self, start: i64) -> i32:
        stop = self._word_end(start)
        i = self._skip(stop, BLANK)
        while not self._classes[self.data[i]] & ENDS_WORD:
            i = self._opening_quote(self._word_end(i))
            quote: i32 = self.data[i]
            i += 1
            while self.data[i] not in (quote, LESS, END):
                i += 1
            if self.data[i] != quote:
                self._fail(i, "a value holds '<', or its quote is not closed")
            i = self._skip(i + 1, BLANK)
        self._is_empty = self.data[i] == SLASH
        i += self._is_empty
        if self.data[i] != GREATER or not self._classes[self.data[start]] & LETTER:
            self._fail(i, "this is not a valid tag")
        self.depth += 1
        if 2 * self.depth > len(self._open):
            raise XmlError("the nesting is too deep")
        self._open[2 * self.depth - 2], self._open[2 * self.depth - 1] = start, stop
        return self._found(START_TAG, start, stop, i + 1)

    @cython.cfunc
    def _opening_quote(self, i: i64) -> i64:
        """Go from the end of an attribute's name to its value."""
        i = self._skip(i, BLANK)
        if self.data[i] != EQUALS:
            self._fail(i, "an attribute has no value")
        i = self._skip(i + 1, BLANK)
        if self.data[i] not in (QUOTED, _APOSTROPHE):
            self._fail(i, "a value has no quotes")
        return i

    @cython.cfunc
    def _end_tag(self, start: i64) -> i32:
        if not self.depth:
            self._fail(start, "this tag closes nothing")
        self.depth -= 1
        first, last = self._open[2 * self.depth], self._open[2 * self.depth + 1]
        stop = start
        for k in range(first, last):
            if self.data[stop] != self.data[k]:
                break
            stop += 1
        i = self._skip(stop, BLANK)
        if stop - start < last - first or self.data[i] != GREATER:
            self._fail(i, f"the element {self._slice(first, last)!r:.60} is not closed")
        return self._found(END_TAG, start, stop, i + 1)

    @cython.ccall
    def attribute(self, name: bytes) -> str | None:
        """Return the value of an attribute of this start tag, as it is written."""
        value: str | None = None
        wanted: bytes = name
        size: i64 = len(wanted)
        i = self._skip(self.stop, BLANK)
        while self.kind == START_TAG and not self._classes[self.data[i]] & ENDS_WORD:
            stop = self._word_end(i)
            same: i64 = 0
            while same < size == stop - i and self.data[i + same] == wanted[same]:
                same += 1
            i = self._opening_quote(stop)
            stop = self._find(i + 1, self.data[i])
            if same == size:
                if value is not None:
                    self._fail(i, f"the attribute {name.decode()} is given twice")
                value = self._slice(i + 1, stop)
            i = self._skip(stop + 1, BLANK)
        return value

    @cython.ccall
    def is_named(self, name: bytes) -> bool:
        """Return whether this tag has the name, with any prefix."""
        wanted: bytes = name  # only a typed local is indexed in C
        start: i64 = self.stop - len(wanted)
        if start < self.start or (start > self.start and self.data[start - 1] != COLON):
            return False
        for k in range(len(wanted)):
            if self.data[start + k] != wanted[k]:
                return False
        return True

    @cython.ccall
    def plain_content(self) -> str | None:
        """Move to the end tag and return the text, if no other tag comes before it."""
        start: i64 = self.at
        i: i64 = self._find(start, LESS)
        if self._is_empty or not self.data[i] or self.data[i + 1] != SLASH:
            return None
        self._end_tag(i + 2)
        return self._slice(start, i)

    @cython.ccall
    def skip_element(self) -> None:
        """Move from a start tag to its end tag."""
        depth = self.depth
        while self.depth >= depth and self.advance() != END:
            pass
