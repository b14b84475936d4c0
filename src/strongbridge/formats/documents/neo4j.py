"""Neo4j's CSV export: rows of nodes, then rows of relationships, under one header."""

from array import array

import numpy as np

from strongbridge._inputs.edge_values import FORWARD
from strongbridge._inputs.vertex_index import show
from strongbridge.formats.documents.described import Described, settle
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.signatures import NEO4J_COLUMNS
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.headed import HeadedTable
from strongbridge.formats.tables.values import is_wanted


def read_neo4j(source: Source, options: Options) -> Parsed:
    """Read the CSV that Neo4j's APOC exports for a whole graph."""
    table = HeadedTable(source, lambda row: {*NEO4J_COLUMNS} <= {*map(str.lower, row)})
    if not (names := table.names):
        problem = "Neo4j's export has the columns _id, _labels, _start and _end"
        raise source.error(problem)
    own, labels, start, end = map([*map(str.lower, names)].index, NEO4J_COLUMNS)
    keys = [(i, k) for i, k in enumerate(names) if k and i not in (own, start, end)]
    wanted = [(i, key) for i, key in keys if is_wanted(options, key)]
    places: dict[str, int] = {}
    declared, ends, lines = set(), array("i"), array("q")
    attributes: dict[str, dict[int, str]] = {}
    values: dict[str, dict[int, str]] = {}

    def refusal(problem: str, e: int) -> Exception:
        return source.error(problem, lines[e])

    for row in table.rows:
        if len(fields := row.fields) <= max(own, labels, start, end, keys[-1][0]):
            raise source.error(f"the header has more fields than {row}", row.line)
        if fields[start] and fields[end] and not fields[labels]:
            described, number, columns = values, len(lines), wanted
            ends.extend(places.setdefault(fields[i], len(places)) for i in (start, end))
            lines.append(row.line)
        elif fields[start] or fields[end] or not (name := fields[own]):
            raise source.error(f"{row} is neither a node nor a relationship", row.line)
        elif (v := places.setdefault(name, len(places))) in declared:
            raise source.error(f"a second node has the id {show(name)}", row.line)
        else:
            described, number, columns = attributes, v, keys
            declared.add(v)
        for i, key in columns:
            if fields[i]:
                described.setdefault(key, {})[number] = fields[i]
    if 0 < len(declared) < len(places):
        k = next(k for k, v in enumerate(ends) if v not in declared)
        raise refusal(f"no node has the id {show(list(places)[ends[k]])}", k // 2)
    tails, heads = (np.array(ends[i::2], np.int32) for i in range(2))
    ways = np.full(len(tails), FORWARD)
    found = Described(list(places), tails, heads, ways, attributes, values, refusal)
    return settle(source, options, "neo4j", found, is_typed=False)
