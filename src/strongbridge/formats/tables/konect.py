"""KONECT: an edge list under the line `% KIND WEIGHTS`, and perhaps `% m n1 n2`."""

import re

import numpy as np

from strongbridge._inputs.edge_values import BOTH, FORWARD
from strongbridge._inputs.numbering import Numbered, number_columns
from strongbridge._inputs.vertex_index import VertexIndex, show
from strongbridge._kernels.base.arrays import MAX_COUNT
from strongbridge._kernels.text.picker import Picker
from strongbridge.formats.reader import Options, Parsed, note_undirected
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.counted import (
    TrailingColumns,
    check_all_read,
    check_unused,
    parse_count,
)
from strongbridge.formats.tables.named_edges import NamedEdges
from strongbridge.formats.tables.rows import BLANKS, Rows

_HEADER = re.compile(
    rb"\s*+%[ \t]*+(asym|sym|bipartite|bip|directed|undirected)\b[ \t]*+(\w*+).*+\n"
    rb"(?:\s*+%[ \t]*+(\d++)[ \t]++(\d++)(?:[ \t]++(\d++))?[ \t]*+\n)?",
    re.IGNORECASE,
)


def read_konect(source: Source, options: Options) -> Parsed:
    """Read a network of the KONECT collection."""
    if not (header := _HEADER.match(source.head)):
        raise source.error("a KONECT file starts like '% asym unweighted'", 1)
    kind = header[1].lower()
    if header[2].lower() == b"dynamic":
        raise source.error(
            "a dynamic network lists edges that come and go, and so is not one graph; "
            "give --format edgelist to read every line as an edge",
            1,
        )
    line = header[0].count(b"\n")
    counts = [parse_count(source, c.decode(), line) for c in header.groups()[2:] if c]
    rows, named = Rows(source, BLANKS + ",", "%#"), NamedEdges(source)
    picker = Picker(0, 1, 0, MAX_COUNT, 0)
    trailing = TrailingColumns(source, options, picker, ["weight", "time"])
    named.add_all(rows.batches(picker), trailing)
    edges = named.finish()
    check_all_read(rows, picker, len(edges.tails), counts[0] if counts else None)
    for v, name in enumerate(edges.vertex_index.others):
        if not re.fullmatch("0|-?[1-9][0-9]{0,17}", str(name)):
            problem = f"{show(name)} is not the number of a vertex"
            raise source.error(problem, named.first_line(v) if type(name) is str else 0)
    sizes = [size.value for size in counts[1:]]
    if kind.startswith(b"bip"):
        edges = _set_sides_apart(source, edges, sizes[0] if sizes else 0)
        declared = sum(sizes)
    else:  # unequal numbers count the sources and the targets, not the vertices
        declared = sizes[0] if len(set(sizes)) == 1 else 0
    ids = np.asarray(edges.vertex_index.numbers)
    if len(ids) < declared and np.all((ids >= 1) & (ids <= declared)):
        check_unused(source, counts[1]._replace(value=declared), len(edges.tails))
        moved = (ids - 1).astype(np.int32)
        vertex_index = VertexIndex(np.arange(1, declared + 1))
        edges = Numbered(vertex_index, moved[edges.tails], moved[edges.heads])
    if undirected := kind not in (b"asym", b"directed"):
        note_undirected(source, options)
    ways = BOTH if undirected else FORWARD
    return Parsed("konect", edges, True, ways, trailing.values())


def _set_sides_apart(source: Source, edges: Numbered, n_left: int) -> Numbered:
    """Number the right side after the left: each side counts from 1."""
    ids = np.asarray(edges.vertex_index.numbers)
    if len(ids) and not 1 <= ids[0] <= ids[-1] <= MAX_COUNT:
        raise source.error(f"each side must count from 1 up to {MAX_COUNT:,} at most")
    left, right = ids[edges.tails], ids[edges.heads]
    shift = max(n_left, int(left.max(initial=0)))
    source.notes.append(f"The graph is bipartite: {shift:,} is added to each target.")
    return number_columns(left, right + shift)
