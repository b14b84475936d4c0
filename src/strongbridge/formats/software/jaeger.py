"""Read Jaeger's dependencies: which service calls which, and how often."""

from typing import Any

from strongbridge.formats.documents.records import read_records
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.json import parse_json
from strongbridge.formats.streams.source import Source


def is_jaeger(top: Any) -> bool:
    """Return whether parsed JSON lists calls as Jaeger does."""
    match _calls(top):
        case [{"parent": _, "child": _, "callCount": _}, *_]:
            return True
    return False


def read_jaeger(source: Source, options: Options) -> Parsed:
    """Read an edge from each `parent` to its `child`."""
    if not is_jaeger(top := parse_json(source)):
        raise source.error('expected records with "parent", "child" and "callCount"')
    source.document = _calls(top)
    columns = options.columns or ("parent", "child")
    parsed = read_records(source, options._replace(columns=columns))
    return parsed._replace(format="jaeger")


def _calls(top: Any) -> Any:
    """Return the list of calls, which Jaeger's own interface wraps in an object."""
    return top.get("data") if isinstance(top, dict) else top
