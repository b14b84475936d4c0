"""What GraphML and GEXF share: the declared encoding, and the types of values."""

import re
from typing import Any

from strongbridge.formats.streams.source import Source
from strongbridge.formats.streams.text import read_text

_DECLARATION = re.compile(rb"<\?xml[^>]{1,200}?\bencoding\s*=\s*[\"']([\w.:-]+)")
BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
TYPES = {
    "int": int,
    "integer": int,
    "long": int,
    "float": float,
    "double": float,
    "boolean": lambda text: BOOLEANS[text.strip().lower()],
}


def signature(root: bytes) -> bytes:
    """Return the pattern for the start of XML with this root element."""
    return (
        rb"(?:\s++|<\?.*?\?>|<!--.*?-->)*+<(?:!doctype\s++)?(?:[\w.-]++:)?%s\b" % root
    )


def read_xml(source: Source) -> bytes:
    """Do as `read_text`, in the encoding that the file declares."""
    declared = _DECLARATION.match(source.head)
    encoding = declared[1].decode() if declared and not source.is_unicode else None
    if encoding and re.match("(?i)utf-?(16|32)", encoding):
        # .NET declares UTF-16 in files that it saves as UTF-8. Text that really is
        # UTF-16 has been decoded by now.
        encoding = None
    return read_text(source, encoding, marks=b"<")


def converted(text: str, convert: Any) -> Any:
    """Return the value, or the text if it is not of its declared type."""
    try:
        return convert(text) if convert else text
    except (ValueError, KeyError):
        return text
