"""The cut pairs of one undirected graph, each kind found when it is first asked for."""

from strongbridge._kernels.cuts.edge_pairs import EdgePairs
from strongbridge._kernels.cuts.escapes import BackEdges, Escapes
from strongbridge._kernels.cuts.search import SearchForest
from strongbridge._kernels.cuts.vertex_pairs import VertexPairs


class Pairs:
    """With `reports`, a vertex's partners can be listed, and not only counted."""

    def __init__(self, forest: SearchForest, *, reports: bool) -> None:
        self.forest, self._reports = forest, reports
        self._escapes: Escapes | None = None
        self._of_edges: EdgePairs | None = None
        self._of_vertices: VertexPairs | None = None

    def _shared(self) -> Escapes:
        if self._escapes is None:
            self._escapes = Escapes(BackEdges(self.forest), past_parent=False)
        return self._escapes

    def of_edges(self) -> EdgePairs:
        if self._of_edges is None:
            self._of_edges = EdgePairs(self._shared())
        return self._of_edges

    def of_vertices(self) -> VertexPairs:
        if self._of_vertices is None:
            self._of_vertices = VertexPairs(self._shared(), self._reports)
        return self._of_vertices
