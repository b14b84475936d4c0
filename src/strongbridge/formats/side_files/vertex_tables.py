"""Tables with numbers for each vertex: weights, and positions."""

import re

from strongbridge._inputs.headers import words
from strongbridge._inputs.vertex_index import Vertex, show
from strongbridge.formats.side_files.name_table import NameTable, VertexFinder
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import File, Source
from strongbridge.formats.tables.headed import HeadedTable
from strongbridge.formats.tables.rows import BLANKS
from strongbridge.formats.tables.separators import Sample
from strongbridge.graph import Graph

WEIGHT_NAMES = {"weight", "weights", "population", "count", "value", "size"}

_DIMACS = re.compile(rb"^p[ \t]+aux[ \t]+sp[ \t]+co\b", re.MULTILINE)
AXES = (
    {"x", "lon", "long", "lng", "longitude", "easting"},
    {"y", "lat", "latitude", "northing"},
)


def read_weights(
    file: File, graph: Graph, encoding: str | None = None
) -> dict[Vertex, float]:
    """Return the weights in a table of two columns: a vertex and a number from 0 up.

    Titles and a header may come first; under a header the columns may be in any
    order, and among others. Raises `UnknownVertexError` or `FormatError`, with the
    file and line, for a row that is wrong or a repeat.
    """
    with open_source(file, encoding) as source:
        table = NameTable(source, graph)
    table.check_width(max(len(table.names), 2))
    of_vertices, of_weights = _weight_columns(table)
    amounts, weights = table.amounts(of_weights, "weight"), dict[Vertex, float]()
    for row, v, weight in zip(
        table.rows, table.vertices(of_vertices), amounts, strict=True
    ):
        if v in weights:
            raise source.error(f"{show(v)} has a weight already", row.line)
        weights[v] = weight
    return weights


def _weight_columns(table: NameTable) -> tuple[int, int]:
    """Return the columns of the vertices and of their weights."""
    columns = [i for i, name in enumerate(table.names[:100]) if name or i == 0]
    named = [i for i in columns if WEIGHT_NAMES.intersection(words(table.names[i]))]
    numbers = [*filter(table.holds_numbers, columns)]
    pairs = [
        (v, w) for v in filter(table.holds_vertices, columns) for w in numbers if v != w
    ]
    pairs = [(v, w) for v, w in pairs if w in named] or pairs
    if max(columns, default=0) < 2:
        # Two columns of numbers keep their order, even if the vertices are unknown.
        is_turned = named == [0] or (pairs == [(1, 0)] and numbers == [0])
        return (1, 0) if is_turned and len(columns) == 2 else (0, 1)
    if len(pairs) == 1:
        return pairs[0]
    header = table.headings[-1]
    problem = f"cannot tell the vertex and its weight among {header}; keep two columns"
    raise table.source.error(problem, header.line)


def read_coordinates(
    file: File, graph: Graph, encoding: str | None = None
) -> dict[Vertex, tuple[float, float]]:
    """Return the (x, y) of the graph's vertices in a table of vertex, x and y.

    A header may put the columns in any order, and among others. Vertices that the
    graph lacks are skipped. Raises `FormatError` for a row that is wrong or a
    repeat, and if fewer than half the graph's vertices get a position.
    """
    with open_source(file, encoding) as source:
        if is_dimacs := bool(_DIMACS.search(source.head)):
            table, (name, *axes) = _dimacs(source), (1, 2, 3)
        else:
            table = NameTable(source, graph)
            name, *axes = _position_columns(table)
        find, points = VertexFinder(graph), {}
        xs, ys = (table.coordinates(i) / (1e6 if is_dimacs else 1) for i in axes)
        for row, text, x, y in zip(
            table.rows, table.texts(name), xs.tolist(), ys.tolist(), strict=True
        ):
            if (x != x) != (y != y) or len(row.fields) <= max(axes):
                raise source.error(f"expected a vertex, x and y, not {row}", row.line)
            if (vertex := find(text)) in points:
                raise source.error(f"{show(vertex)} has a position already", row.line)
            if vertex is not None and x == x:
                points[vertex] = x, y
        if 2 * len(points) < graph.n_vertices:
            raise source.error(
                f"only {len(points):,} of the graph's {graph.n_vertices:,} vertices "
                "have a position here, and a map needs half of them"
            )
    return points


def _dimacs(source: Source) -> HeadedTable:
    """Read lines `v ID X Y`, in millionths of a degree."""
    table = HeadedTable(source, sample=Sample(BLANKS, []))
    table.rows = [row for row in table.rows if row.fields[0] not in ("c", "p")]
    for row in table.rows:
        if row.filled != 4 or row.fields[0] != "v":
            raise source.error(f"expected 'v ID X Y', not {row}", row.line)
    return table


def _position_columns(table: NameTable) -> tuple[int, int, int]:
    """Return the columns of the vertex, of x and of y."""
    first = table.headings[-1] if len(table.names) > 2 else table.rows[0]
    if first.filled < 3:
        raise table.source.error("expected three columns: a vertex, its x and its y")
    table.check_width(first.filled)
    titles = [set(words(name)) for name in table.names]
    xs, ys = ([i for i, t in enumerate(titles) if t & axis] for axis in AXES)
    others = [i for i in range(first.filled) if i not in xs + ys]
    # A table with both x, y and lon, lat names them in the same order.
    if xs and others and len(xs) == len(ys) and not set(xs) & set(ys):
        return others[0], xs[0], ys[0]
    if first.filled == 3 and not xs and not ys:
        return 0, 1, 2
    raise table.source.error(
        f"cannot tell the vertex, x and y among {first}; name two columns x and y",
        first.line,
    )
