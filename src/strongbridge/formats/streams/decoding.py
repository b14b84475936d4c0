"""Bytes to text: a stated encoding, a wide one, or else UTF-8 or Windows-1252."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from strongbridge._inputs.roster import show
from strongbridge.errors import ArgumentError, ArgumentTypeError
from strongbridge.formats.streams.source import Source

_WIDE_ENCODINGS = {
    "utf-32": rb"\xff\xfe\0\0|\0\0\xfe\xff",
    "utf-16": rb"\xff\xfe|\xfe\xff",
    "utf-16-le": rb"(?:[^\0]\0){2}",
    "utf-16-be": rb"(?:\0[^\0]){2}",
}
_BINARY = re.compile(rb"PAR1|SQLite format 3\0|\0\0\x27\n|(?s:.{6})OSMHeader")
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]+")
_PART = 1 << 15
SAY_ENCODING = "save the file as UTF-8, or give --encoding (encoding= in Python)"
_WINDOWS_NOTE = "The text is Windows-1252, not UTF-8."


def as_utf8(
    source: Source, chunks: Iterator[bytes], encoding: str | None
) -> Iterable[bytes]:
    """Return the chunks without a byte order mark, and as UTF-8 if it is known how.

    What the file shows of itself comes before the caller's `encoding`.
    """
    if encoding is not None:
        _check(encoding)
    first = next(chunks, b"")
    for wide, start in _WIDE_ENCODINGS.items():
        if re.match(start, first):
            source.notes.append(f"The text is {wide[:6].upper()}.")
            source.is_unicode = True
            problem = f"the {wide[:6].upper()} text is damaged or cut off"
            return _transcoded(source, chain([first], chunks), wide, problem)
    source.is_unicode |= first.startswith(codecs.BOM_UTF8)
    chunks = chain([first.removeprefix(codecs.BOM_UTF8)], chunks)
    if encoding is None or source.is_unicode or _BINARY.match(first):
        return chunks
    source.is_unicode = True
    return _transcoded(source, chunks, encoding, f"the text is not in {show(encoding)}")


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
        for text in codecs.iterdecode(chunks, encoding):
            yield text.encode()
            line += text.count("\n")
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += error.object.count(b"\n", 0, error.start)
        raise source.error(problem, line) from error


def is_utf8(data: bytes) -> bool:
    """Check in parts, most of which are ASCII and need no decoding."""
    parts = (data[i : i + _PART] for i in range(0, len(data), _PART))
    try:
        for _ in codecs.iterdecode(
            (b" " if p.isascii() else p for p in parts), "utf-8"
        ):
            pass
    except UnicodeDecodeError:
        return False
    return True


def decode(data: bytes, source: Source | None = None) -> str:
    """Decode UTF-8, or else Windows-1252, which is noted in the `source`.

    Raises `UnicodeDecodeError` for a mix of the two, and for what is neither.
    """
    try:
        return data.decode()
    except UnicodeDecodeError:
        runs = (run[0] for run in _BEYOND_ASCII.finditer(data))
        if any(run.decode(errors="ignore").encode() == run for run in runs):
            raise
    text = data.decode("cp1252")
    if source:
        source.notes.append(_WINDOWS_NOTE)
    return text


def decode_leniently(data: bytes) -> str:
    """Decode text that is not a name, where a bad byte need not refuse the file."""
    try:
        return decode(data)
    except UnicodeDecodeError:
        return data.decode(errors="replace")
