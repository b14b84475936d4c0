"""Cursors over the tokens of DOT and GML."""

from typing import Final

import cython

from strongbridge._kernels.base.arrays import flags
from strongbridge._kernels.base.ctype import (
    Bytes,
    ConstBytes,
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
_COMMENT: Final[i32] = 262

_NEWLINE: Final[i32] = 10
_SPACE: Final[i32] = 32
_HASH: Final[i32] = 35
_STAR: Final[i32] = 42
_MINUS: Final[i32] = 45
_DOT: Final[i32] = 46
SLASH: Final[i32] = 47
LESS: Final[i32] = 60
GREATER: Final[i32] = 62
_BACKSLASH: Final[i32] = 92

# What a byte can be, as bits.
BLANK: Final[i32] = 1
_DIGIT: Final[i32] = 2
LETTER: Final[i32] = 4
ENDS_WORD: Final[i32] = 8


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
            self._classes[byte] = LETTER
        for byte in word_ends + b"\0":
            self._classes[byte] = ENDS_WORD
        for byte in b" \t\n\v\f":
            self._classes[byte] = BLANK | ENDS_WORD

    @cython.ccall
    def text(self) -> str:
        """Return the text of the current token."""
        raw: bytes = self.raw
        return raw[self.start : self.stop].decode("utf-8")

    @cython.ccall
    def move_to(self, at: i64) -> None:
        """Follow another parser, so that an error can say where it is."""
        self.start = self.stop = self.at = at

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
        while not self._classes[self.data[i]] & ENDS_WORD:
            i += 1
        return i

    @cython.cfunc
    def _find_text(self, i: i64, text: bytes) -> i64:
        found: i64 = self.raw.find(text, i)
        return found if found >= 0 else len(self.data) - 1


@cython.cclass
class GmlTokens(Tokens):
    """A cursor over the tokens of a GML file."""

    def __init__(self, raw: bytes) -> None:
        super().__init__(raw, b'[]"')

    @cython.ccall
    def advance(self) -> i32:
        """Move on, and return the kind. A NUMBER is any bare text that is no key."""
        i = self._skip(self.at, BLANK)
        while self.data[i] == _HASH:
            i = self._skip(find_byte(self.data, i, _NEWLINE), BLANK)
        byte: i32 = self.data[i]
        if byte == QUOTED:
            return self._enclosed(QUOTED, i + 1, find_byte(self.data, i + 1, QUOTED), 1)
        stop = self._word_end(i)
        if stop == i:
            return self._found(byte, i, i + (byte != END), i + (byte != END))
        kind: i32 = WORD if self._classes[byte] & LETTER else NUMBER
        return self._found(kind, i, stop, stop)


@cython.cclass
class DotTokens(Tokens):
    """A cursor over the tokens of a DOT file."""

    def __init__(self, raw: bytes) -> None:
        super().__init__(raw, b"")

    @cython.ccall
    def advance(self) -> i32:
        """Move on, and return the kind."""
        i = self._skip(self.at, BLANK)
        while self.data[i] == _HASH or self.data[i] == SLASH:
            if self.data[i] == _HASH or self.data[i + 1] == SLASH:
                i = find_byte(self.data, i, _NEWLINE)
            elif self.data[i + 1] != _STAR:
                break
            else:
                stop = self._find_text(i + 2, b"*/")
                if self._enclosed(_COMMENT, i, stop, 2) == UNFINISHED:
                    return UNFINISHED
                i = self.at
            i = self._skip(i, BLANK)
        byte: i32 = self.data[i]
        if self._classes[byte] & LETTER:
            stop = self._skip(i, LETTER | _DIGIT)
            return self._found(WORD, i, stop, stop)
        if byte == QUOTED:
            return self._enclosed(QUOTED, i + 1, self._closing_quote(i + 1), 1)
        if byte == HTML:
            return self._enclosed(HTML, i + 1, self._closing_angle(i + 1), 1)
        if byte == _MINUS and self.data[i + 1] in (GREATER, _MINUS):
            kind: i32 = ARROW if self.data[i + 1] == GREATER else DASHES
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
        stop = self._skip(i + (self.data[i] == _DOT), LETTER | _DIGIT)
        return self._found(NUMBER if stop == i else BAD_NUMBER, start, stop, stop)

    @cython.cfunc
    def _closing_quote(self, i: i64) -> i64:
        while self.data[i] != QUOTED and self.data[i]:
            i += 2 if self.data[i] == _BACKSLASH and self.data[i + 1] else 1
        return i

    @cython.cfunc
    def _closing_angle(self, i: i64) -> i64:
        depth: i64 = 0
        while self.data[i] and (depth or self.data[i] != GREATER):
            depth += (self.data[i] == LESS) - (self.data[i] == GREATER)
            i += 1
        return i
