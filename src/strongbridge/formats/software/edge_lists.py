"""Lists of edges that the general readers take apart: Go's modules, Jaeger's calls."""

import re
from typing import Any

from strongbridge.formats.documents.records import read_records
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.json import parse_json
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.table import read_table

_GO_LINE = rb"\S++ (?:[^\s@]++@v\d++\.\d++\.\d\S*+|(?:go@|toolchain@go)\d\S*+)[ \t]*+\n"


def is_go_graph(source: Source) -> bool:
    """Look for a main module, which has no version, and then only requirements."""
    return bool(re.fullmatch(rb"\s*+(?=[^\s@]++ )(?:%s\n*+)++" % _GO_LINE, source.head))


def read_go_graph(source: Source, options: Options) -> Parsed:
    header, said = bool(options.header), len(source.notes)
    parsed = read_table(source, options._replace(format="edgelist", header=header))
    parts = {v: v.partition("@") for v in parsed.edges.roster.others if type(v) is str}
    # The layout is fixed, so the table reader's notes on its guesses are dropped.
    source.notes[said:] = ["Each required version is a vertex; Go builds only one."]
    attributes = {
        "label": {v: name for v, (name, _, _) in parts.items()},
        "version": {v: version for v, (_, _, version) in parts.items() if version},
    }
    if tools := [v for v, (name, _, _) in parts.items() if name in ("go", "toolchain")]:
        attributes["kind"] = dict.fromkeys(tools, "toolchain")
    roots = [v for v, (_, at, _) in parts.items() if not at]
    return parsed._replace(format="go", attributes=attributes, roots=roots)


def is_jaeger(top: Any) -> bool:
    match _calls(top):
        case [{"parent": _, "child": _, "callCount": _}, *_]:
            return True
    return False


def read_jaeger(source: Source, options: Options) -> Parsed:
    if not is_jaeger(top := parse_json(source)):
        raise source.error('expected records with "parent", "child" and "callCount"')
    source.document = _calls(top)
    columns = options.columns or ("parent", "child")
    parsed = read_records(source, options._replace(columns=columns))
    return parsed._replace(format="jaeger")


def _calls(top: Any) -> Any:
    """Jaeger's own interface wraps the list."""
    return top.get("data") if isinstance(top, dict) else top
