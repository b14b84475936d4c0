"""A file as a JSON document, which is parsed once however many ask for it."""

import json
from typing import Any

from strongbridge.errors import Error, TooLargeError
from strongbridge.formats.streams.source import Source, starts_with
from strongbridge.formats.streams.text import read_text

starts_like_json = starts_with(rb'\s*+(?:\{\s*["}]|\[\s*[\[\]{"])')


def parse_json(source: Source) -> Any:
    if source.document is None:
        source.document = _parse(source)
    return source.document


def too_deep(source: Source) -> Error:
    problem = "the nesting is past the limit of Python's JSON parser"
    return source.error(problem, kind=TooLargeError)


def _parse(source: Source) -> Any:
    text = read_text(source)[:-1].decode()
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        text = text.rstrip()
        is_open = text.lstrip().startswith("{") and not text.endswith("}")
        problem = f"bad JSON at column {error.colno}: {error.msg}"
        if error.pos >= len(text) or (is_open and error.msg != "Extra data"):
            problem = "the file is cut off"
        raise source.error(problem, error.lineno) from None
    except ValueError:
        raise source.error("a number has thousands of digits") from None
    except RecursionError:
        raise too_deep(source) from None
    if not isinstance(document, dict | list):
        raise source.error("JSON that is one bare value is not supported")
    return document
