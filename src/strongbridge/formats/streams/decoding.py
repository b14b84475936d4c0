"""Bytes to text: a stated encoding, a wide one, or else UTF-8 or Windows-1252."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from strongbridge.formats.streams.source import Source

_WIDE_ENCODINGS = {
    "utf-32": rb"\xff\xfe\0\0|\0\0\xfe\xff",
    "utf-16": rb"\xff\xfe|\xfe\xff",
    "utf-16-le": rb"(?:[^\0]\0){2}",
    "utf-16-be": rb"(?:\0[^\0]){2}",
}
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]+")
_WINDOWS_NOTE = "The text is Windows-1252, not UTF-8."


def narrowed(source: Source, chunks: Iterator[bytes]) -> Iterable[bytes]:
    """Return the chunks without a byte order mark, and wide text as UTF-8."""
    first = next(chunks, b"")
    for encoding, start in _WIDE_ENCODINGS.items():
        if re.match(start, first):
            source.notes.append(f"The text is {encoding[:6].upper()}.")
            source.is_unicode = True
            return _transcoded(source, chain([first], chunks), encoding)
    source.is_unicode |= first.startswith(codecs.BOM_UTF8)
    return chain([first.removeprefix(codecs.BOM_UTF8)], chunks)


def _transcoded(
    source: Source, chunks: Iterator[bytes], encoding: str
) -> Iterator[bytes]:
    try:
        for text in codecs.iterdecode(chunks, encoding):
            yield text.encode()
    except UnicodeError as error:
        problem = f"the {encoding[:6].upper()} text is damaged or cut off"
        raise source.error(problem) from error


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
    """Decode text that names no vertex, and so is no reason to refuse a file."""
    try:
        return decode(data)
    except UnicodeDecodeError:
        return data.decode(errors="replace")
