"""Turn a file's text into UTF-8, from the encoding that is stated or else detected."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from strongbridge._inputs.vertex_index import show
from strongbridge.errors import ArgumentError, ArgumentTypeError
from strongbridge.formats.streams.source import Source, peek

SAY_ENCODING = "save the file as UTF-8, or give --encoding (encoding= in Python)"
_WIDE = ["utf_16_le", "utf_16_be", "utf_32_le", "utf_32_be"]
_MARKS = {  # that of UTF-32 starts with that of UTF-16
    "UTF-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "UTF-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
# .NET declares UTF-16 in files that it saves as UTF-8.
_DECLARATION = re.compile(
    rb"<\?xml[^>]{1,200}?\bencoding\s*=\s*[\"'](?!utf-?(?:16|32))([\w.:-]+)",
    re.IGNORECASE,
)
# Text with such a letter is UTF-8, even if it is short, cut off or mixed with another
# encoding. The library takes those for Windows-1252, which would misspell names.
_LETTER = rb"(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xf4][\x80-\xbf]{2,3})"
_UTF8_LETTER = re.compile(
    rb"(?<![\x80-\xff])%b(?:%b|(?![\x80-\xff]))" % (_LETTER, _LETTER)
)


def as_utf8(
    source: Source, chunks: Iterator[bytes], encoding: str | None
) -> Iterable[bytes]:
    """Return the chunks as UTF-8 without a byte order mark; what is not text, as it is.

    A byte order mark comes before the caller's `encoding`, and that before XML's.
    """
    if encoding is not None:
        _check(encoding)
    first, chunks = peek(chunks)
    if source.is_unicode or first.startswith(codecs.BOM_UTF8):
        return chain([next(chunks).removeprefix(codecs.BOM_UTF8)], chunks)
    for marked, marks in _MARKS.items():
        if first.startswith(marks):
            return _noted(source, chunks, marked)
    if encoding is None and (declared := _DECLARATION.match(first)):
        encoding = declared[1].decode()
        chunks = chain([next(chunks).replace(declared[1], b"UTF-8", 1)], chunks)
    if encoding is None or b"\0" in first:  # binary data has no encoding
        return _detected(source, chunks)
    return _transcoded(source, chunks, encoding, f"the text is not in {show(encoding)}")


def _detected(source: Source, chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Tell the encoding by the first chunk that is more than ASCII text."""
    for chunk in chunks:
        if chunk.isascii() and b"\0" not in chunk:
            yield chunk
        elif encoding := _legacy_encoding(chunk):
            yield from _noted(source, chain([chunk], chunks), encoding)
        else:
            yield from chain([chunk], chunks)


def _legacy_encoding(data: bytes) -> str | None:
    """Return the encoding of text that is not UTF-8, or else None."""
    if b"\0" not in data and _UTF8_LETTER.search(data):
        return None
    from charset_normalizer import from_bytes

    allowed = _WIDE if b"\0" in data else ["cp1252"]
    matches = from_bytes(data, cp_isolation=allowed, threshold=99)
    return next((m.encoding for m in matches if _is_text(str(m), data)), None)


def _noted(source: Source, chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    """Transcode from an encoding that the caller did not give, and say which."""
    title = "Windows-1252" if encoding == "cp1252" else f"UTF-{encoding[4:6]}"
    source.notes.append(f"The text is {title}.")
    problem = f"the {title} text is damaged or cut off; {SAY_ENCODING}"
    return _transcoded(source, chunks, encoding, problem)


def _is_text(text: str, data: bytes) -> bool:
    """Return whether a reading is text: binary data often decodes as UTF-16 too.

    Text has no NUL, and has not lost all its ends of lines.
    """
    has_lines = b"\n" in data or b"\r" in data
    return "\0" not in text and ("\n" in text or "\r" in text or not has_lines)


def _check(encoding: object) -> None:
    if not isinstance(encoding, str):
        raise ArgumentTypeError(f"encoding is a name, not {show(encoding)}")
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        problem = f"the encoding {show(encoding)} is unknown; give one such as cp1251"
        raise ArgumentError(problem) from None


def _transcoded(
    source: Source, chunks: Iterator[bytes], encoding: str, problem: str
) -> Iterator[bytes]:
    line = 1
    try:
        "a".encode(encoding)  # some codecs are not for text
        for text in codecs.iterdecode(chunks, encoding):
            yield text.encode()
            line += text.count("\n")
    except LookupError:
        raise source.error(f"the encoding {show(encoding)} is unknown", 1) from None
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += error.object.count(b"\n", 0, error.start)
        raise source.error(problem, line) from error
