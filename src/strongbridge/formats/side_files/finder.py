"""Find the vertex that a name stands for, in another file or on the command line."""

from functools import cached_property

from strongbridge._inputs.vertex_index import Vertex
from strongbridge._inputs.wording import no_such_vertex
from strongbridge.errors import UnknownVertexError
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.names import INTEGER, spelling
from strongbridge.graph import Graph, indexed


class VertexFinder:
    """Gives the vertex that is written as a name, be it 7 or (0, 1), or else None."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    def __call__(self, name: str) -> Vertex:
        if name in self._graph:
            return name
        name = spelling(name)
        if INTEGER.fullmatch(name) and int(name) in self._graph:
            return int(name)
        return self._by_spelling.get(name)

    def or_raise(self, name: str, source: Source, line: int) -> Vertex:
        if (v := self(name)) is None:
            problem = no_such_vertex(name, self._graph.vertices)
            raise source.error(problem, line, UnknownVertexError)
        return v

    @cached_property
    def _by_spelling(self) -> dict[str, Vertex]:
        return {spelling(str(v)): v for v in indexed(self._graph).vertex_index.others}
