"""Turn a file's text into UTF-8."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from strongbridge._inputs.vertex_index import show
from strongbridge.errors import ArgumentError, ArgumentTypeError
from strongbridge.formats.streams.source import Source, peek

SAY_ENCODING = "save the file as UTF-8, or give --encoding (encoding= in Python)"
_WIDE, _NARROW = ["utf_32", "utf_16", "utf_16_le", "utf_16_be"], ["utf_8", "cp1252"]
_MARKS = codecs.BOM_LE, codecs.BOM_BE
# .NET declares UTF-16 in files that it saves as UTF-8.
_DECLARATION = re.compile(
    rb"<\?xml[^>]{1,200}?\bencoding\s*=\s*[\"'](?!utf-?(?:16|32))([\w.:-]+)",
    re.IGNORECASE,
)
# Read as Windows-1252, such a letter would silently make a second spelling of a name.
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
    if _is_wide(first):
        return _detected(source, chunks)
    if encoding is None and (declared := _DECLARATION.match(first)):
        encoding = declared[1].decode()
        first = next(chunks).replace(declared[1], b"UTF-8", 1)
        chunks = chain([first], chunks)
    if encoding is None:
        return _detected(source, chunks)
    return _transcoded(source, chunks, encoding, f"the text is not in {show(encoding)}")


def _detected(source: Source, chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Tell the encoding by the first chunk that is more than ASCII."""
    for chunk in chunks:
        if not chunk.isascii() or _is_wide(chunk):
            break
        yield chunk
    else:
        return
    from charset_normalizer import from_bytes

    # The order is ours, since the library's takes some short UTF-8 for Windows-1252.
    allowed = _WIDE if _is_wide(chunk) else _NARROW
    matches = from_bytes(chunk, cp_isolation=allowed, threshold=99)
    fitting = [match.encoding for match in matches if _is_text(str(match), chunk)]
    usual = "utf_16" if chunk.startswith(_MARKS) else "utf_8"
    encoding, chunks = (
        min(fitting, key=allowed.index, default=usual),
        chain([chunk], chunks),
    )
    if encoding == "utf_8" or (encoding == "cp1252" and _UTF8_LETTER.search(chunk)):
        yield from chunks
        return
    title = f"UTF-{encoding[4:6]}" if encoding in _WIDE else "Windows-1252"
    source.notes.append(f"The text is {title}.")
    problem = f"the {title} text is damaged or cut off; {SAY_ENCODING}"
    # With a mark, the library may still name an order of bytes, which would keep it.
    yield from _transcoded(
        source, chunks, title if usual != "utf_8" else encoding, problem
    )


def _is_wide(data: bytes) -> bool:
    """Return whether this can only be UTF-16, UTF-32, or no text at all."""
    return data.startswith(_MARKS) or b"\0" in data


def _is_text(text: str, data: bytes) -> bool:
    """Return whether a reading has no NUL, and has not lost all ends of lines."""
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
