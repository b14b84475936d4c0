"""The whole text of a file, and the character references in it."""

import html
import re

from strongbridge._kernels.text.splitter import with_newlines
from strongbridge.formats.streams.decoding import SAY_ENCODING
from strongbridge.formats.streams.growth import check_growth, grows_too_much
from strongbridge.formats.streams.source import Source

_REFERENCE = re.compile(r"&#?\w{1,32};")


def read_text(source: Source, *, marks: bytes = b"") -> bytes:
    """Return the file as UTF-8 with plain newlines, and with a NUL at its end only.

    Each of the `marks` stands for an item that the reader will make an object of,
    and so do eight bytes.
    """
    data = b"".join([*source.chunks, b"\0"])
    # A file that is within the limit with an item for each byte needs no count.
    if grows_too_much(source.stored_size, 0, len(data)):
        items = max(len(data) // 8, sum(map(data.count, marks)))
        check_growth(source, 0, items, "text")
    if b"\r" in data:
        data = with_newlines(memoryview(data))
    try:
        if not data.isascii():
            str(memoryview(data)[:-1], "utf-8")
    except UnicodeDecodeError as error:
        problem = f"the encoding is unknown or mixed; {SAY_ENCODING}"
        if error.reason == "unexpected end of data":
            problem = "the file is cut off in the middle of a letter"
        raise source.error(problem, data.count(b"\n", 0, error.start) + 1) from None
    if (at := data.find(0)) < len(data) - 1:
        line = data.count(b"\n", 0, at) + 1
        raise source.error("a NUL byte: this is not plain text", line)
    return data


def unescaped(text: str) -> str:
    """Replace references such as `&amp;` and `&#233;`, and leave any other `&`."""
    return _REFERENCE.sub(lambda found: html.unescape(found[0]), text)
