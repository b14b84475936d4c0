"""Neo4j's CSV export: rows of nodes, then rows of relationships, under one header."""

import re
from array import array
from itertools import pairwise

import numpy as np

from strongbridge._inputs.edge_values import FORWARD
from strongbridge._inputs.labels import show
from strongbridge.formats.documents.described import Described, settle
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.rows import Row, Rows
from strongbridge.formats.tables.values import is_wanted

SIGNATURE = (
    rb'"?_id"?([,;|\t])"?_labels"?\1(?:[^\n]*\1)?"?_start"?\1"?_end"?\1"?_type\b'
)


def read_neo4j(source: Source, options: Options) -> Parsed:
    start = re.match(SIGNATURE, source.head)
    rows = Rows(source, start[1].decode() if start else ",", "")
    keys = next(rows, Row(1, [], 0)).fields
    if not start or ("_start", "_end") not in pairwise(keys):
        raise source.error(
            "Neo4j's export starts with '_id,_labels,...,_start,_end'", 1
        )
    split = list(pairwise(keys)).index(("_start", "_end"))  # nodes have what is before
    places: dict[str, int] = {}
    declared, ends, lines = set(), array("i"), array("q")
    attributes: dict[str, dict[int, str]] = {key: {} for key in keys[1:split]}
    values: dict[str, dict[int, str]] = {
        key: {} for key in keys[split + 2 :] if is_wanted(options, key)
    }
    for row in rows:
        fields = row.fields
        if len(fields) != len(keys):
            problem = f"{len(fields)} fields, but the header has {len(keys)}: {row}"
            raise source.error(problem, row.line)
        if fields[split] and fields[split + 1]:
            for key, text in zip(keys[split + 2 :], fields[split + 2 :], strict=True):
                if text and key in values:
                    values[key][len(lines)] = text
            ends.extend(
                places.setdefault(f, len(places)) for f in fields[split : split + 2]
            )
            lines.append(row.line)
        elif not fields[0] or row.filled > split:
            raise source.error(f"{row} is neither a node nor a relationship", row.line)
        elif (v := places.setdefault(fields[0], len(places))) in declared:
            raise source.error(f"a second node has the id {show(fields[0])}", row.line)
        else:
            declared.add(v)
            for key, text in zip(keys[1:split], fields[1:split], strict=True):
                if text:
                    attributes[key][v] = text
    tails, heads = (np.array(ends[i::2], np.int32) for i in range(2))
    found = Described(
        list(places),
        tails,
        heads,
        FORWARD,
        attributes,
        values,
        lambda problem, e: source.error(problem, lines[e]),
    )
    return settle(source, options, "neo4j", found, True, is_typed=False)
