"""A file as YAML of the plain kind that programs write."""

from typing import Any

from strongbridge.errors import TooLargeError
from strongbridge.formats.streams.source import Source
from strongbridge.formats.streams.text import read_text

_DEEPEST = 100  # the parser takes quadratic time in the depth


def parse_yaml(source: Source) -> Any:
    """Return the last document, with every value as text, so that 1.10 stays 1.10.

    It is built from the parser's events, since the library's own loaders follow
    aliases and nesting without a limit.
    """
    yaml = source.import_extra("yaml", "yaml", "reading YAML needs PyYAML")
    text = read_text(source, marks=b"\n[{,")[:-1]
    items: list[Any] = []  # of the innermost open list; of a mapping, keys and values
    outer: list[list[Any]] = []
    try:
        for event in yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
            kind = type(event)
            if kind is yaml.ScalarEvent:
                items.append(event.value)
            elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
                outer.append(items)
                items = []
                if len(outer) > _DEEPEST:
                    problem = f"the nesting is past the limit of {_DEEPEST}"
                    raise source.error(problem, _line(event), TooLargeError)
            elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
                is_list = kind is yaml.SequenceEndEvent
                outer[-1].append(items if is_list else _mapping(source, items, event))
                items = outer.pop()
            elif kind is yaml.AliasEvent:
                problem = "a YAML alias can expand without bound, and is not read"
                raise source.error(problem, _line(event))
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1
        raise source.error(f"bad YAML: {error.problem}", line) from None
    except yaml.YAMLError as error:
        raise source.error(f"bad YAML: {error.reason}") from None
    return next((document for document in reversed(items) if document != ""), None)


def _mapping(source: Source, items: list[Any], end: Any) -> dict[str, Any]:
    try:
        found = dict(zip(items[::2], items[1::2], strict=True))
    except TypeError:
        raise source.error("a key above is not text", _line(end)) from None
    if 2 * len(found) < len(items):
        raise source.error("a key above is given twice", _line(end))
    return found


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1
