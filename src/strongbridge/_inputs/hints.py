"""The types in public signatures: the vertex, the choices, and other libraries' graphs.

Those graphs are told by their members, so that none of the libraries is needed.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, TypeVar

# The vertex. Its default makes `Graph` mean `Graph[Any]`, but needs Python 3.13 to run.
if TYPE_CHECKING:
    V = TypeVar("V", default=Any)
else:
    V = TypeVar("V")
V_co = TypeVar("V_co", covariant=True)

EngineName: TypeAlias = Literal["auto", "recompute", "incremental", "decremental"]
PartKind: TypeAlias = Literal["edges", "streets", "vertices"]  # what fails


class Pair(Protocol[V_co]):
    """An edge: any sequence but text.

    Text is ruled out by `__contains__`, since that of `str` takes only text.
    """

    def __contains__(self, value: object, /) -> bool: ...
    def __getitem__(self, index: int, /) -> V_co: ...
    def __reversed__(self) -> Iterator[V_co]: ...


class NetworkXGraph(Protocol[V_co]):
    """A NetworkX graph of any kind."""

    def __iter__(self) -> Iterator[V_co]: ...
    def is_multigraph(self) -> bool: ...


class Array(Protocol):
    """A NumPy array, a sparse matrix or a frame."""

    @property
    def shape(self) -> object: ...


class HasSchema(Protocol):
    """A table. Also a lazy frame or a reader, which has no shape yet."""

    @property
    def schema(self) -> object: ...


class GeoFrame(Protocol):
    """A GeoDataFrame or a GeoSeries."""

    @property
    def geom_type(self) -> Any: ...


class IGraph(Protocol):
    """An igraph graph."""

    def vcount(self) -> int: ...


class RustworkxGraph(Protocol):
    """A rustworkx graph."""

    def node_indices(self) -> object: ...


# Where a value fits none of the generic forms, or several, its vertices are `Any`.
EdgesLike: TypeAlias = Iterable[Pair[V]] | Iterable[Array] | Array
CopiesLike: TypeAlias = EdgesLike[V | int]  # (u, v, i) names a parallel copy
OtherGraph: TypeAlias = (
    EdgesLike[V]
    | NetworkXGraph[V]
    | Mapping[V, Iterable[V]]
    | Iterable[Mapping[str, Any]]
    | HasSchema
    | IGraph
    | RustworkxGraph
)
