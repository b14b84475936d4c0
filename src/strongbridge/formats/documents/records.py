"""A JSON list of objects with one for each edge, or the same as JSON Lines."""

from typing import Any

import numpy as np

from strongbridge._inputs.edge_values import BOTH
from strongbridge._inputs.vertex_index import dict_key, show
from strongbridge.formats.documents.node_link import as_vertex, with_options
from strongbridge.formats.reader import Options, Parsed, note_undirected
from strongbridge.formats.streams.json import parse_json
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.columns import find_by_names
from strongbridge.formats.tables.edge_table import EdgeTable
from strongbridge.formats.tables.named_edges import number_named, spelling


def is_records(top: Any) -> bool:
    """Return whether a JSON document is a list of objects, or a graph of only such."""
    return bool(_records(top))


def read_records(source: Source, options: Options) -> Parsed:
    """Read a list of JSON objects as a table, in which each key is a column."""
    top = parse_json(source)
    if not (records := _records(top)):
        raise source.error(
            'expected a list of records such as {"source": 1, "target": 2}'
        )

    def refusal(problem: str, row: int) -> Exception:
        return source.error(f"record {row + 1:,}: {problem}")

    for row, record in enumerate(records):
        if not isinstance(record, dict):
            raise refusal(f"{show(record)} is not an object", row)
    keys = list({key: None for record in records for key in record})
    ends = find_by_names(source, keys, options)
    places: dict[Any, int] = {}
    names: list[Any] = []
    numbers = []
    for row, record in enumerate(records):
        for key in keys[ends[0]], keys[ends[1]]:
            if (name := as_vertex(record.get(key))) in (None, ""):
                raise refusal(f"{show(key)} names no vertex in {show(record)}", row)
            if type(name) is int or (type(name) is float and name.is_integer()):
                name = str(int(name))  # as in any table, 1 and "1" are one vertex
            tidy = spelling(name) if type(name) is str else name
            numbers.append(v := places.setdefault(dict_key(tidy), len(places)))
            if v == len(names):
                names.append(name)
            elif name == tidy:  # of names that look the same, the tidy one stays
                names[v] = name
    tails, heads = (np.array(numbers[i::2], np.int32) for i in range(2))
    parsed = EdgeTable(
        source, options, keys, ends, [*map(records[0].get, keys)]
    ).parsed(
        "records",
        number_named(names, tails, heads),
        lambda i: [record.get(keys[i]) for record in records],
        refusal,
    )
    if isinstance(top, dict) and with_options(top).get("directed") is False:
        note_undirected(source, options)
        return parsed._replace(ways=BOTH)
    return parsed


def _records(top: Any) -> list[Any]:
    """Return the list, which may be the "edges" or "links" of a graph without nodes."""
    if isinstance(top, dict) and "nodes" not in top:
        # A lone record is JSON Lines with one line. If its ends are lists, it might be
        # two columns instead.
        is_one = all(isinstance(top.get(k), str | int) for k in ("source", "target"))
        top = top.get("edges") or top.get("links") or [top] * is_one
    return top if isinstance(top, list) and top and isinstance(top[0], dict) else []
