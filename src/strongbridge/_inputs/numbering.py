"""Number the vertices of an edge list in vertex order."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_lists import Numbering, number_list
from strongbridge._inputs.edge_lists import checked_edge as checked_edge
from strongbridge._inputs.edge_lists import checked_vertex as checked_vertex
from strongbridge._inputs.edge_views import edge_view
from strongbridge._inputs.vertex_index import Edge, Indices, VertexIndex, show
from strongbridge._kernels.base.arrays import Vec, check_count
from strongbridge._kernels.base.keys import distinct
from strongbridge._kernels.base.sorting import mark, renumber
from strongbridge._kernels.base.threads import both
from strongbridge.errors import ArgumentTypeError, FormatError

_LONG = np.iinfo(np.int64)


class Numbered(NamedTuple):
    """Edges whose vertices have been given indices.

    Edge i runs from the vertex at `tails[i]` to the vertex at `heads[i]`.
    """

    vertex_index: VertexIndex
    tails: Indices
    heads: Indices

    def take(self, rows: NDArray[Any]) -> "Numbered":
        """Return the edges at some positions, or those that are flagged."""
        return Numbered(self.vertex_index, self.tails[rows], self.heads[rows])

    def shown(self, i: int) -> str:
        """Return an edge as a message shows it."""
        return show(tuple(self.vertex_index.take([self.tails[i], self.heads[i]])))


def collection(values: Any, what: str) -> Iterable[Any]:
    """Return `values`, unless it is one lone value or text."""
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise ArgumentTypeError(f"{what} must be a collection, not {show(values)}")
    return values


def edge_collection(edges: Any, what: str = "edges") -> Iterable[Any]:
    """Return `edges`, unless iterating over it would give anything but edges."""
    if (view := edge_view(edges)) is not None:
        return view.pairs()
    if isinstance(edges, Mapping) or any(
        hasattr(edges, name) for name in ("adj", "columns", "tocoo")
    ):
        raise ArgumentTypeError(
            f"{what} must list (source, target) pairs; use as_graph() for a "
            f"{type(edges).__name__}"
        )
    return collection(edges, what)


def checked_edges(edges: Any, what: str = "edges") -> list[Edge]:
    """Return a caller's edges as a list of pairs, or raise."""
    return [*map(checked_edge, edge_collection(edges, what))]


def number_pairs(
    edges: Iterable[Any], first: Iterable[Any] = (), known: Iterable[Any] = ()
) -> Numbered:
    """Number any vertices: `first` as given, then `known` and the ends of the edges."""
    numbering, tails, heads = Numbering(), Vec(), Vec()
    numbering.add_vertices(first.tolist() if isinstance(first, np.ndarray) else first)
    n_first = len(numbering.vertices)
    numbering.add_vertices(known)
    if type(edges) is list and not numbering.vertices:
        names = number_list(edges, tails, heads)
    else:
        numbering.add_edges(edges, tails, heads)
        names = numbering.finish(n_first, tails, heads)
    return Numbered(names, np.array(tails.view()), np.array(heads.view()))


def number_columns(sources: NDArray[Any], targets: NDArray[Any]) -> Numbered:
    """Number two equally long arrays of vertices; integers stay unboxed."""
    check_count(len(sources), "edges")
    if len(sources) and sources.dtype.kind in "iu" and targets.dtype.kind in "iu":
        low = min(int(sources.min()), int(targets.min()))
        high = max(int(sources.max()), int(targets.max()))
        if high <= _LONG.max:
            dense = high - low < min(4 * len(sources) + 1024, 2**31 - 1)
            if dense:
                return number_dense(_less(sources, low), _less(targets, low), low, high)
            return _number_sparse(sources, targets)
    return number_pairs(zip(sources.tolist(), targets.tolist(), strict=True))


def _less(column: NDArray[Any], low: int) -> Indices:
    out = column.astype(np.int32)  # both wrap round, and the difference fits
    out -= np.int64(low).astype(np.int32)
    return out


def number_dense(tails: Indices, heads: Indices, low: int, high: int) -> Numbered:
    """Number integers from `low` to `high`, in place. `low` has been subtracted."""
    present = np.zeros(high - low + 1, np.uint8)
    mark(tails.data, present.data)
    mark(heads.data, present.data)
    names = VertexIndex(np.flatnonzero(present.view(bool)) + low)
    if names.size == len(present):
        return Numbered(names, tails, heads)
    moved = np.cumsum(present, dtype=np.int32)
    moved -= 1
    return renumbered(names, tails, heads, moved)


def renumbered(
    names: VertexIndex, tails: Indices, heads: Indices, moved: Indices
) -> Numbered:
    """Return the edges with each end v changed, in place, to `moved[v]`."""
    both(
        lambda: renumber(tails.data, moved.data),
        lambda: renumber(heads.data, moved.data),
        len(tails) // 8,  # each edge takes little work, so a thread pays off later
    )
    return Numbered(names, tails, heads)


def _number_sparse(sources: NDArray[Any], targets: NDArray[Any]) -> Numbered:
    columns = sources, targets
    numbers = distinct(np.concatenate([distinct(column) for column in columns]))
    ends = (numbers.searchsorted(c.astype(np.int64, copy=False)) for c in columns)
    return Numbered(VertexIndex(numbers), *(end.astype(np.int32) for end in ends))


def whole_numbers(floats: NDArray[Any], what: str) -> NDArray[np.int64]:
    """Return the integers that an array of floats holds exactly, or raise."""
    whole = (np.abs(floats, dtype=np.float64) <= 2**53) & (floats == np.floor(floats))
    if not whole.all():
        raise FormatError(
            f"{what} holds {floats[~whole][0]}, which is not a whole number"
        )
    return floats.astype(np.int64)


def checked_array(edges: NDArray[Any]) -> NDArray[Any]:
    """Return an (m, 2) array of integers or names, or raise."""
    if np.ma.is_masked(edges):
        raise FormatError("the edge array has masked entries")
    edges = np.asarray(edges)
    if edges.shape == (0,):
        edges = edges.reshape(0, 2)
    if edges.ndim != 2 or edges.shape[1] != 2:
        raise FormatError(
            f"an edge array has the shape (m, 2), not {edges.shape}; "
            "give an adjacency matrix as a SciPy sparse array"
        )
    if edges.dtype.kind == "f":  # as np.loadtxt gives
        edges = whole_numbers(edges, "the edge array")
    if edges.dtype.kind not in "iuUSOT":
        raise FormatError(f"an edge array holds integers or names, not {edges.dtype}")
    return edges


def number_array(edges: NDArray[Any], first: Iterable[Any] = ()) -> Numbered:
    """Number an (m, 2) array, after the vertices in `first`."""
    numbered = number_columns(*checked_array(edges).T)
    first = first if isinstance(first, range | np.ndarray) else list(first)
    if not len(first):
        return numbered
    numbers = _as_integers(first)
    if numbers is not None and not numbered.vertex_index.others:
        return _with_first(numbered, numbers)
    found = numbered.vertex_index.take(np.arange(numbered.vertex_index.size))
    names = number_pairs((), first, found).vertex_index
    return renumbered(names, numbered.tails, numbered.heads, names.indices(found))


def _as_integers(vertices: Any) -> NDArray[np.int64] | None:
    """Return the vertices as an array, if they are all integers that fit one."""
    check_count(len(vertices), "vertices")
    if isinstance(vertices, range):
        if max(map(abs, (vertices.start, vertices.stop, vertices.step))) < 2**62:
            array = np.arange(len(vertices), dtype=np.int64)
            return array * vertices.step + vertices.start
    elif type(vertices) is np.ndarray or set(map(type, vertices)) == {int}:
        array = np.asarray(vertices)
        if array.ndim == 1 and array.dtype.kind in "iu" and array.max() <= _LONG.max:
            return array.astype(np.int64, copy=False)
    return None


def _with_first(edges: Numbered, first: NDArray[np.int64]) -> Numbered:
    """Number edges between integers again, so that `first` come first."""
    found = np.asarray(edges.vertex_index.numbers)
    if np.array_equal(first, found):
        return edges
    if _ascends(first):
        moved = first.searchsorted(found).astype(np.int32)
        if np.array_equal(first.take(moved, mode="clip"), found):
            return renumbered(VertexIndex(first), edges.tails, edges.heads, moved)
    listed = np.append(first, found)
    union, ranks, _ = number_columns(listed, listed[:1])
    rank = ranks.astype(np.intp)
    positions = np.arange(len(rank), dtype=np.int32)
    earliest = np.full(union.size, len(rank), np.int32)
    np.minimum.at(earliest, rank, positions)
    is_new = earliest[rank] == positions
    moved = (np.cumsum(is_new, dtype=np.int32) - 1).take(earliest[rank[len(first) :]])
    numbers = listed[is_new]
    is_unboxed = _ascends(numbers)
    names = VertexIndex(numbers) if is_unboxed else VertexIndex((), numbers.tolist())
    return renumbered(names, edges.tails, edges.heads, moved)


def _ascends(numbers: NDArray[np.int64]) -> bool:
    return bool(np.all(numbers[:-1] < numbers[1:]))


def restrict(edges: Numbered, keep: NDArray[np.bool_]) -> Numbered:
    """Return the vertices whose flag is set, and the edges among them."""
    inside = keep.take(edges.tails) & keep.take(edges.heads)
    moved = np.cumsum(keep, dtype=np.int32) - np.int32(1)
    names = edges.vertex_index.subset(np.flatnonzero(keep).astype(np.int32))
    return renumbered(names, edges.tails[inside], edges.heads[inside], moved)
