"""Cursors over the tokens of DOT, GML and XML."""

from typing import Final

import cython

from strongbridge._kernels.base.arrays import flags, longs
from strongbridge._kernels.base.ctype import (
    Bytes,
    ConstBytes,
    Longs,
    i32,
    i64,
    poll_signals,
)
from strongbridge._kernels.text.words import find_byte

# The kinds of token. That of a punctuation mark is its byte.
END: Final[i32] = 0
QUOTED: Final[i32] = 34
PLUS: Final[i32] = 43
COMMA: Final[i32] = 44
COLON: Final[i32] = 58
SEMICOLON: Final[i32] = 59
HTML: Final[i32] = 60
EQUALS: Final[i32] = 61
OPEN_BRACKET: Final[i32] = 91
CLOSE_BRACKET: Final[i32] = 93
OPEN_BRACE: Final[i32] = 123
CLOSE_BRACE: Final[i32] = 125
WORD: Final[i32] = 256
NUMBER: Final[i32] = 257
BAD_NUMBER: Final[i32] = 258  # such as 1a or 1.2.3
ARROW: Final[i32] = 259
DASHES: Final[i32] = 260
UNFINISHED: Final[i32] = 261  # a string or a comment that is never closed
START_TAG: Final[i32] = 262
END_TAG: Final[i32] = 263
TEXT: Final[i32] = 264
CDATA: Final[i32] = 265

_NEWLINE: Final[i32] = 10
_SPACE: Final[i32] = 32
_BANG: Final[i32] = 33
_HASH: Final[i32] = 35
_APOSTROPHE: Final[i32] = 39
_STAR: Final[i32] = 42
_MINUS: Final[i32] = 45
_DOT: Final[i32] = 46
_SLASH: Final[i32] = 47
_LESS: Final[i32] = 60
_GREATER: Final[i32] = 62
_QUESTION: Final[i32] = 63
_BACKSLASH: Final[i32] = 92

# What a byte can be, as bits.
_BLANK: Final[i32] = 1
_DIGIT: Final[i32] = 2
_LETTER: Final[i32] = 4
_ENDS_WORD: Final[i32] = 8


@cython.cclass
class Tokens:
    """A cursor over UTF-8 that ends in a NUL, which stops every loop.

    The current token's text, without any quotes, is `data[start:stop]`.
    """

    raw: bytes
    data: ConstBytes
    kind: i32
    start: i64
    stop: i64
    at: i64  # where the search for the next token starts
    _classes: Bytes
    _steps: i64

    def __init__(self, raw: bytes, word_ends: bytes) -> None:
        if not raw.endswith(b"\0"):
            raise ValueError("the text must end in a NUL")
        self.raw, self.data = raw, memoryview(raw)
        self.kind = END
        self.start = self.stop = self.at = self._steps = 0
        self._classes = flags(256)
        for byte in b"0123456789":
            self._classes[byte] = _DIGIT
        for byte in bytes([*range(65, 91), 95, *range(97, 123), *range(128, 256)]):
            self._classes[byte] = _LETTER
        for byte in word_ends + b"\0":
            self._classes[byte] = _ENDS_WORD
        for byte in b" \t\n\v\f":
            self._classes[byte] = _BLANK | _ENDS_WORD

    @cython.ccall
    def text(self) -> str:
        return self._slice(self.start, self.stop)

    def move_to(self, at: i64) -> None:
        """Follow another parser, so that an error can say where it is."""
        self.start = self.stop = self.at = at

    @cython.cfunc
    def _slice(self, start: i64, stop: i64) -> str:
        raw: bytes = self.raw
        return raw[start:stop].decode("utf-8")

    @cython.cfunc
    def _found(self, kind: i32, start: i64, stop: i64, at: i64) -> i32:
        self.kind, self.start, self.stop, self.at = kind, start, stop, at
        self._steps += 1
        poll_signals(self._steps)
        return kind

    @cython.cfunc
    def _enclosed(self, kind: i32, start: i64, stop: i64, closer: i32) -> i32:
        """Take a token whose closing mark of so many bytes should stand at `stop`."""
        if not self.data[stop]:
            return self._found(UNFINISHED, start, stop, stop)
        return self._found(kind, start, stop, stop + closer)

    @cython.cfunc
    def _skip(self, i: i64, classes: i32) -> i64:
        while self._classes[self.data[i]] & classes:
            i += 1
        return i

    @cython.cfunc
    def _word_end(self, i: i64) -> i64:
        while not self._classes[self.data[i]] & _ENDS_WORD:
            i += 1
        return i

    @cython.cfunc
    def _find(self, i: i64, byte: i32) -> i64:
        """Return the place of the next such byte, or of the NUL."""
        return find_byte(self.data, i, byte)

    @cython.cfunc
    def _find_text(self, i: i64, text: bytes) -> i64:
        found: i64 = self.raw.find(text, i)
        return found if found >= 0 else len(self.data) - 1


@cython.cclass
class GmlTokens(Tokens):
    def __init__(self, raw: bytes) -> None:
        super().__init__(raw, b'[]"')

    @cython.ccall
    def advance(self) -> i32:
        """Move on, and return the kind. A NUMBER is any bare text that is no key."""
        i = self._skip(self.at, _BLANK)
        while self.data[i] == _HASH:
            i = self._skip(self._find(i, _NEWLINE), _BLANK)
        byte: i32 = self.data[i]
        if byte == QUOTED:
            return self._enclosed(QUOTED, i + 1, self._find(i + 1, QUOTED), 1)
        stop = self._word_end(i)
        if stop == i:
            return self._found(byte, i, i + (byte != END), i + (byte != END))
        kind: i32 = WORD if self._classes[byte] & _LETTER else NUMBER
        return self._found(kind, i, stop, stop)


@cython.cclass
class DotTokens(Tokens):
    def __init__(self, raw: bytes) -> None:
        super().__init__(raw, b"")

    @cython.ccall
    def advance(self) -> i32:
        """Move on, and return the kind."""
        i = self._skip(self.at, _BLANK)
        while self.data[i] == _HASH or self.data[i] == _SLASH:
            if self.data[i] == _HASH or self.data[i + 1] == _SLASH:
                i = self._find(i, _NEWLINE)
            elif self.data[i + 1] != _STAR:
                break
            elif self._enclosed(TEXT, i, self._find_text(i + 2, b"*/"), 2) == TEXT:
                i = self.at
            else:
                return UNFINISHED
            i = self._skip(i, _BLANK)
        byte: i32 = self.data[i]
        if self._classes[byte] & _LETTER:
            stop = self._skip(i, _LETTER | _DIGIT)
            return self._found(WORD, i, stop, stop)
        if byte == QUOTED:
            return self._enclosed(QUOTED, i + 1, self._closing_quote(i + 1), 1)
        if byte == HTML:
            return self._enclosed(HTML, i + 1, self._closing_angle(i + 1), 1)
        if byte == _MINUS and self.data[i + 1] in (_GREATER, _MINUS):
            kind: i32 = ARROW if self.data[i + 1] == _GREATER else DASHES
            return self._found(kind, i, i + 2, i + 2)
        return self._number_or_mark(i)

    @cython.cfunc
    def _number_or_mark(self, start: i64) -> i32:
        byte: i32 = self.data[start]
        first: i64 = start + (byte == _MINUS)
        i: i64 = self._skip(first, _DIGIT)
        has_dot: bool = self.data[i] == _DOT
        i = self._skip(i + has_dot, _DIGIT)
        if i == first + has_dot:  # no digit
            i = start + (byte != END)
            return self._found(byte, start, i, i)
        stop = self._skip(i + (self.data[i] == _DOT), _LETTER | _DIGIT)
        return self._found(NUMBER if stop == i else BAD_NUMBER, start, stop, stop)

    @cython.cfunc
    def _closing_quote(self, i: i64) -> i64:
        while self.data[i] != QUOTED and self.data[i]:
            i += 2 if self.data[i] == _BACKSLASH and self.data[i + 1] else 1
        return i

    @cython.cfunc
    def _closing_angle(self, i: i64) -> i64:
        depth: i64 = 0
        while self.data[i] and (depth or self.data[i] != _GREATER):
            depth += (self.data[i] == _LESS) - (self.data[i] == _GREATER)
            i += 1
        return i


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
        while self.data[self.at] == _LESS:
            i: i64 = self.at + 1
            self.start = i
            byte: i32 = self.data[i]
            if byte == _SLASH:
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
        stop = self._find(self.at, _LESS)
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
            self._fail(i, "'<!' starts no comment")
        while self.data[i] not in (_GREATER, END):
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
        i = self._skip(stop, _BLANK)
        while not self._classes[self.data[i]] & _ENDS_WORD:
            i = self._opening_quote(self._word_end(i))
            quote: i32 = self.data[i]
            i += 1
            while self.data[i] not in (quote, _LESS, END):
                i += 1
            if self.data[i] != quote:
                self._fail(i, "a value holds '<', or its quote is not closed")
            i = self._skip(i + 1, _BLANK)
        self._is_empty = self.data[i] == _SLASH
        i += self._is_empty
        if self.data[i] != _GREATER or not self._classes[self.data[start]] & _LETTER:
            self._fail(i, "this is no proper tag")
        self.depth += 1
        if 2 * self.depth > len(self._open):
            raise XmlError("the nesting is too deep")
        self._open[2 * self.depth - 2], self._open[2 * self.depth - 1] = start, stop
        return self._found(START_TAG, start, stop, i + 1)

    @cython.cfunc
    def _opening_quote(self, i: i64) -> i64:
        """Go from the end of an attribute's name to its value."""
        i = self._skip(i, _BLANK)
        if self.data[i] != EQUALS:
            self._fail(i, "an attribute has no value")
        i = self._skip(i + 1, _BLANK)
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
        i = self._skip(stop, _BLANK)
        if stop - start < last - first or self.data[i] != _GREATER:
            self._fail(i, f"the element {self._slice(first, last)!r:.60} is not closed")
        return self._found(END_TAG, start, stop, i + 1)

    @cython.ccall
    def attribute(self, name: bytes) -> str | None:
        """Return the value of an attribute of this start tag, as it is written."""
        value: str | None = None
        wanted: bytes = name
        size: i64 = len(wanted)
        i = self._skip(self.stop, _BLANK)
        while self.kind == START_TAG and not self._classes[self.data[i]] & _ENDS_WORD:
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
            i = self._skip(stop + 1, _BLANK)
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
        i: i64 = self._find(start, _LESS)
        if self._is_empty or not self.data[i] or self.data[i + 1] != _SLASH:
            return None
        self._end_tag(i + 2)
        return self._slice(start, i)

    @cython.ccall
    def skip_element(self) -> None:
        """Move from a start tag to its end tag."""
        depth = self.depth
        while self.depth >= depth and self.advance() != END:
            pass
