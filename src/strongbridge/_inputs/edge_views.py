"""NetworkX's views of edges. Some are mappings, but all of them list edges."""

import sys
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from strongbridge.errors import ArgumentTypeError


def is_instance(x: object, module: str, *classes: str) -> bool:
    """Test for a class of another library, without importing that library."""
    if (loaded := sys.modules.get(module)) is None:
        return False
    return isinstance(x, tuple(getattr(loaded, name, ()) for name in classes))


class EdgeView(NamedTuple):
    """A NetworkX view of edges, and what kind of graph it is from.

    Each of the `rows` starts with an edge's ends, and may end with its data.
    """

    rows: Iterable[Any]
    directed: bool
    multigraph: bool

    def listed_pairs(self) -> Iterator[Any]:
        """Yield the edges, each once as it is listed."""
        return (row[:2] for row in self.rows)

    def pairs(self) -> Iterator[Any]:
        """Yield the edges; an undirected one in both directions."""
        for u, v in self.listed_pairs():
            yield u, v
            if not self.directed and u != v:
                yield v, u


def edge_view(x: Any) -> EdgeView | None:
    """Return what a view of edges holds, or None for anything else."""

    def is_view(*classes: str) -> bool:
        return is_instance(x, "networkx.classes.reportviews", *classes)

    if type(x) is list:
        return None
    if is_view("NodeView", "NodeDataView", "DiDegreeView"):
        raise ArgumentTypeError(f"a {type(x).__name__} lists vertices, not edges")
    if not is_view("OutEdgeView", "OutEdgeDataView"):
        return None
    return EdgeView(
        x.data() if is_view("OutEdgeView") else x,
        not is_view("EdgeView", "EdgeDataView", "MultiEdgeView", "MultiEdgeDataView"),
        is_view("OutMultiEdgeView", "OutMultiEdgeDataView"),
    )
