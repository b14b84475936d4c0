"""A table of vertices and their positions, or a DIMACS `.co` file."""

import math
import re
from collections.abc import Iterator
from itertools import chain

from strongbridge._inputs.headers import words
from strongbridge._inputs.roster import Vertex, show
from strongbridge.formats.side_files.finder import VertexFinder
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import File, Source
from strongbridge.formats.tables.cells import ungrouped
from strongbridge.formats.tables.rows import BLANKS, Row, Rows
from strongbridge.formats.tables.separators import COMMENTS, is_number, take_sample
from strongbridge.graph import Graph

Point = tuple[float, float]
_Entry = tuple[int, str, Point]  # a line, and the name and position on it

_DIMACS = re.compile(rb"^p[ \t]+aux[ \t]+sp[ \t]+co\b", re.MULTILINE)
AXES = (
    {"x", "lon", "long", "lng", "longitude", "easting"},
    {"y", "lat", "latitude", "northing"},
)


def read_coordinates(
    file: File, graph: Graph, encoding: str | None = None
) -> dict[Vertex, Point]:
    """Return the (x, y) of the graph's vertices in a table of vertex, x and y.

    A header may put the columns in any order, and among others. Vertices that the
    graph lacks are skipped. Raises `FormatError` for a row that is wrong or a
    repeat, and if fewer than half the graph's vertices get a position.
    """
    with open_source(file, encoding) as source:
        find, points = VertexFinder(graph), {}
        entries = _dimacs if _DIMACS.search(source.head) else _table
        for line, name, point in entries(source):
            if (vertex := find(name)) in points:
                raise source.error(f"{show(vertex)} has a position already", line)
            if vertex is not None:
                points[vertex] = point
        if 2 * len(points) < graph.n_vertices:
            raise source.error(
                f"only {len(points):,} of the graph's {graph.n_vertices:,} vertices "
                "have a position here, and a map needs half of them"
            )
    return points


def _dimacs(source: Source) -> Iterator[_Entry]:
    """Read lines `v ID X Y`, in millionths of a degree."""
    for row in Rows(source, BLANKS, "cp"):
        if row.filled != 4 or row.fields[0] != "v":
            raise source.error(f"expected 'v ID X Y', not {row}", row.line)
        x, y = (_number(source, row, column) / 1e6 for column in (2, 3))
        yield row.line, row.fields[1], (x, y)


def _table(source: Source) -> Iterator[_Entry]:
    sample = take_sample(source, None)
    first = next((row for row in sample.rows if row.filled > 2), None)
    if first is None:
        raise source.error("expected three columns: a vertex, its x and its y")
    rows = Rows(source, sample.separator, COMMENTS)
    rows.skip_to(first.line)
    first = next(rows)
    has_header = not any(map(is_number, first.fields))
    name, x, y = _columns(source, first, has_header)
    for row in rows if has_header else chain([first], rows):
        if len(row.fields) <= max(name, x, y) or row.filled > first.filled:
            raise source.error(f"expected a vertex, x and y, not {row}", row.line)
        if row.fields[x] or row.fields[y]:
            point = _number(source, row, x), _number(source, row, y)
            yield row.line, row.fields[name], point


def _columns(source: Source, first: Row, is_header: bool) -> tuple[int, int, int]:
    """Return the columns of the vertex, of x and of y."""
    titles = [set(words(field)) for field in first.fields] if is_header else []
    xs, ys = ([i for i, t in enumerate(titles) if t & axis] for axis in AXES)
    # A table with both x, y and lon, lat names them in the same order.
    if xs and len(xs) == len(ys) and not set(xs) & set(ys):
        others = [i for i in range(first.filled) if i not in xs + ys]
        if others:
            return others[0], xs[0], ys[0]
    if first.filled == 3 and not xs and not ys:
        return 0, 1, 2
    raise source.error(
        f"cannot tell the vertex, x and y among {first}; name two columns x and y",
        first.line,
    )


def _number(source: Source, row: Row, column: int) -> float:
    text = ungrouped(row.fields[column].strip())
    if is_number(text) and math.isfinite(number := float(text.replace(",", "."))):
        return number
    raise source.error(f"the coordinate {show(text)} is not a number", row.line)
