"""A table of vertices and their weights."""

from strongbridge._inputs.headers import words
from strongbridge._inputs.vertex_index import Vertex, show
from strongbridge.formats.side_files.named import NameTable
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import File
from strongbridge.graph import Graph

WEIGHT_NAMES = {"weight", "weights", "population", "count", "value", "size"}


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
    of_vertices, of_weights = _find_columns(table)
    amounts, weights = table.amounts(of_weights, "weight"), dict[Vertex, float]()
    for row, v, weight in zip(
        table.rows, table.vertices(of_vertices), amounts, strict=True
    ):
        if v in weights:
            raise source.error(f"{show(v)} has a weight already", row.line)
        weights[v] = weight
    return weights


def _find_columns(table: NameTable) -> tuple[int, int]:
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
