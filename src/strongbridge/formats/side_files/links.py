"""New links: a table of candidates, and a plan as lines for `watch`."""

import re
from collections.abc import Iterable, Iterator

from strongbridge._inputs.vertex_index import Edge, Vertex, show
from strongbridge.errors import FormatError
from strongbridge.formats.side_files.amounts import Amounts, pair_rows
from strongbridge.formats.side_files.named import NameTable
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import File
from strongbridge.graph import Graph

COST_NAMES = {"cost", "costs", "price"}
_COSTS = Amounts("source", "target", "cost", "cost", COST_NAMES, by_name_only=True)


def read_candidates(
    file: File, graph: Graph, encoding: str | None = None
) -> list[tuple[Edge, float | None]]:
    """Return each row's link, and its cost if the table has costs."""
    with open_source(file, encoding) as source:
        rows = pair_rows(NameTable(source, graph), _COSTS)
        return [((u, v), cost) for u, v, cost in rows]


def update_lines(edges: Iterable[Edge]) -> Iterator[str]:
    for u, v in edges:
        yield f"+ {_quoted(u)} {_quoted(v)}\n"


def _quoted(v: Vertex) -> str:
    if re.search(r"[\x00-\x1f\x7f]", text := str(v)):
        raise FormatError(f"a line of updates cannot hold the name {show(v)}")
    return text if re.fullmatch(r"\w+", text) else '"' + text.replace('"', '""') + '"'
