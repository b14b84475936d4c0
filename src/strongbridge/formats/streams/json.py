"""A file as a JSON document, which is parsed once however many ask for it."""

import json
import re
from typing import Any

from strongbridge.formats.streams.source import Source
from strongbridge.formats.streams.text import read_text

_BETWEEN_LINES = re.compile(r"\}([ \t]*+\n\s*+)(?=\{)")


def parse_json(source: Source) -> Any:
    """Return the file as a dict or a list. JSON Lines give a list of their objects."""
    if source.document is None:
        source.document = _parse(source)
    return source.document


def _loads(text: str) -> Any:
    """Parse one value, or else objects on lines of their own as a list."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data" or not _BETWEEN_LINES.search(text):
            raise
    return json.loads("[" + _BETWEEN_LINES.sub(r"},\1", text) + "]")


def _parse(source: Source) -> Any:
    text = str(memoryview(read_text(source, marks=b"[{,"))[:-1], "utf-8")
    try:
        document = _loads(text)
    except json.JSONDecodeError as error:
        text = text.rstrip()
        is_open = text.lstrip().startswith("{") and not text.endswith("}")
        problem = f"bad JSON at column {error.colno}: {error.msg}"
        if error.pos >= len(text) or (is_open and error.msg != "Extra data"):
            problem = "the file is cut off"
        raise source.error(problem, error.lineno) from None
    except ValueError:
        raise source.error("a number has thousands of digits") from None
    if not isinstance(document, dict | list):
        raise source.error("JSON that is one bare value is not supported")
    return document
