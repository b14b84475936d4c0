"""Work out what keeps what alive in a V8 heap, by the rules of Chrome's DevTools."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import kept_names
from strongbridge._inputs.links import Flags, flags_at
from strongbridge._inputs.numbering import renumbered
from strongbridge._inputs.vertex_index import Indices, Vertex, VertexIndex
from strongbridge._inputs.vertex_values import VertexColumn
from strongbridge._kernels.base.adjacency import Adjacency, edge_ends
from strongbridge._kernels.heap.references import (
    UNREACHED,
    drop_inward,
    give_to_owners,
    kept_lists,
    search,
    spread,
)
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.software.heap_file import HeapFile, parse_snapshot
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import File, Source

_WEAK_MAP_END = re.compile(rb' pair in WeakMap \(table @(\d{1,18})\)"')
WEAK_MAP_EDGE = re.compile(r"\d+ / part of key \(")
_GLOBAL_MARK = re.compile(rb" \[JSGlobalObject\]")
_ATTACHED, _DETACHED, _NOT_NATIVE = 1, 2, 3


class Heap(NamedTuple):
    """A snapshot, with the references that keep its objects alive.

    Nodes and edges are numbered as in the snapshot.
    """

    snapshot: HeapFile
    retains: Adjacency  # the references that count, in which the root reaches all
    size: NDArray[np.int64]  # with the hidden parts that a node alone has
    via: Indices  # the last edge of each node's path; negative at a start, or UNREACHED


def load_heap(file: File) -> Heap:
    """Read a snapshot, and apply the rules of DevTools to it."""
    with open_source(file) as source:
        return _heap(parse_snapshot(source))


def _heap(snapshot: HeapFile) -> Heap:
    lists = Adjacency(snapshot.offsets.data, snapshot.head.data)
    strong = ~snapshot.edges_of("weak")
    counts = _counted_edges(snapshot, lists, strong)
    via = _search(lists, counts, [0])
    orphans = _orphans(lists, counts, via == UNREACHED)
    # A path in the program's own names says more than a shorter one in the engine's.
    starts = [v for v in _global_objects(snapshot).tolist() if via[v] != UNREACHED]
    in_program = _search(lists, counts, starts)
    np.copyto(via, in_program, where=in_program != UNREACHED)
    retains = kept_lists(lists, as_bytes(counts), orphans.data)
    sizes = _sizes(snapshot, lists, strong)
    return Heap(_with_detached_names(snapshot, lists), retains, sizes, via)


def as_bytes(flags: Flags) -> memoryview:
    """Return the same memory as the kernels take it."""
    return flags.view(np.uint8).data


def _search(lists: Adjacency, usable: Flags, starts: Any) -> Indices:
    starts = np.array(starts, np.int32)
    return np.asarray(search(lists, as_bytes(usable), starts.data))


def _global_objects(snapshot: HeapFile) -> Indices:
    """Return the root's shortcuts. Chrome's snapshots have none, but mark the names."""
    of_root = slice(0, snapshot.offsets[1])
    if len(found := snapshot.head[of_root][snapshot.edges_of("shortcut")[of_root]]):
        return np.array([_global_of(snapshot, v) for v in found.tolist()], np.int32)
    marked = [name for name, _ in _names_with(snapshot, _GLOBAL_MARK)]
    is_marked = flags_at(marked, len(snapshot.strings))
    is_global = is_marked.take(snapshot.name) & snapshot.nodes_of("object")
    return np.flatnonzero(is_global).astype(np.int32)


def _global_of(snapshot: HeapFile, v: int) -> int:
    """Newer versions of Node point to the context that has the global object."""
    if snapshot.strings[snapshot.name[v]].startswith("system / NativeContext"):
        for e in range(*snapshot.offsets[v : v + 2]):
            is_named = snapshot.edge_types[snapshot.edge_type[e]] == "internal"
            if is_named and snapshot.strings[snapshot.edge_name[e]] == "global_object":
                return int(snapshot.head[e])
    return v


def _with_detached_names(snapshot: HeapFile, lists: Adjacency) -> HeapFile:
    """Rename the native nodes that are out of their document.

    One that does not know is attached if an attached one holds it, or else detached
    if a detached one does.
    """
    state = snapshot.detachedness
    if state is None or not np.any(state == _DETACHED):
        return snapshot
    state = np.where(snapshot.nodes_of("native"), state, np.uint8(_NOT_NATIVE))
    usable = as_bytes(~snapshot.edges_of("hidden", "weak"))
    for known in _ATTACHED, _DETACHED:
        spread(lists, usable, state.data, known)
    names = snapshot.name.copy()
    names[state == _DETACHED] += len(snapshot.strings)
    return snapshot._replace(name=names)


def _names_with(
    snapshot: HeapFile, pattern: re.Pattern[bytes]
) -> Iterator[tuple[int, re.Match[bytes]]]:
    """Yield the number of the string that holds each match, without decoding any."""
    strings = snapshot.strings
    for found in pattern.finditer(strings.text, 0, strings.starts[-1]):
        yield int(strings.starts.searchsorted(found.start())) - 1, found


def _counted_edges(snapshot: HeapFile, lists: Adjacency, strong: Flags) -> Flags:
    """Flag the edges that keep their targets alive."""
    of_root = slice(0, snapshot.offsets[1])
    shortcuts, children = snapshot.edges_of("shortcut"), snapshot.head[of_root]
    counts = strong & ~shortcuts
    counts[of_root] = strong[of_root]
    counts[_edges_of_weak_maps(snapshot)] = False
    # What the program can reach is not also held by the debugger or the engine.
    is_start = shortcuts[of_root] | (
        snapshot.edges_of("element")[of_root] & _are_documents(snapshot, children)
    )
    in_program = _search(lists, strong, children[is_start]) != UNREACHED
    drop_inward(lists, as_bytes(in_program), as_bytes(counts))
    return counts


def _edges_of_weak_maps(snapshot: HeapFile) -> NDArray[Any]:
    """Return the edges from a WeakMap's table to its values, which their keys hold."""
    strings = snapshot.strings
    table_of = {}
    for name, found in _names_with(snapshot, _WEAK_MAP_END):
        if WEAK_MAP_EDGE.match(strings[name]):
            table_of[name] = int(found[1])
    is_pair = flags_at(list(table_of), len(strings))
    edges = np.flatnonzero(snapshot.edges_of("internal"))
    edges = edges[is_pair.take(snapshot.edge_name[edges])]
    tables = [table_of[name] for name in snapshot.edge_name[edges].tolist()]
    tails = snapshot.offsets.searchsorted(edges.astype(np.int32), "right") - 1
    return edges.compress(snapshot.id[tails] == np.array(tables, np.int64))


def _are_documents(snapshot: HeapFile, nodes: Indices) -> Flags:
    named = _have_name(snapshot, nodes, "(Document DOM trees)")
    return named & snapshot.nodes_of("synthetic").take(nodes)


def _have_name(snapshot: HeapFile, nodes: NDArray[Any], text: str) -> Flags:
    names, places = np.unique(snapshot.name.take(nodes), return_inverse=True)
    return np.array([snapshot.strings[i] == text for i in names.tolist()], bool)[places]


def _orphans(lists: Adjacency, counts: Flags, lost: Flags) -> Indices:
    """Return what hangs from the root for want of a path: first what nothing holds."""
    if lost.any():
        unheld = lost.copy()
        unheld.put(np.asarray(lists.head)[counts], False)
        is_left = _search(lists, counts, np.flatnonzero(unheld)) == UNREACHED
        lost = unheld | lost & is_left
    return np.flatnonzero(lost).astype(np.int32)


def _sizes(snapshot: HeapFile, lists: Adjacency, strong: Flags) -> NDArray[np.int64]:
    """Return each node's size, with that of the hidden parts that it alone has."""
    sizes, synthetic = snapshot.size.copy(), snapshot.nodes_of("synthetic")
    children = snapshot.head[: snapshot.offsets[1]]
    if np.all(synthetic.take(children) & ~_are_documents(snapshot, children)):
        return sizes  # a snapshot without the program's roots shows the engine as it is
    is_part = snapshot.nodes_of("hidden", "array")
    native = np.flatnonzero(snapshot.nodes_of("native"))
    is_part[native] = _have_name(snapshot, native, "system / ExternalStringData")
    synthetic[0] = True
    may_own = as_bytes(~synthetic)
    give_to_owners(lists, as_bytes(strong), as_bytes(is_part), may_own, sizes.data)
    return sizes


class _TextColumn(VertexColumn):
    """Numbers that stand for texts, of which only those in use are decoded."""

    def __init__(self, vertices: VertexIndex, codes: Any, texts: Any) -> None:
        self.vertex_index, self._codes, self._texts = vertices, codes, texts
        self.present = np.ones(vertices.size, bool)

    def __getitem__(self, v: Vertex) -> str:
        if (i := self.vertex_index.find(v)) < 0:
            raise KeyError(v)
        return str(self._texts[self._codes.item(i)])

    @cached_property
    def column(self) -> NDArray[Any]:  # type: ignore[override]
        codes, places = np.unique(self._codes, return_inverse=True)
        return np.fromiter((self._texts[k] for k in codes.tolist()), object)[places]


def read_heap(source: Source, options: Options) -> Parsed:
    """Read the objects of a snapshot, and the references that keep them alive."""
    kept_names((), options.edge_attributes, source.error)
    snapshot, retains, sizes, _ = _heap(parse_snapshot(source))
    order = np.argsort(snapshot.id)
    moved = np.empty(len(order), np.int32)
    moved.put(order, np.arange(len(order)))
    vertices, (tails, heads) = VertexIndex(snapshot.id[order]), edge_ends(retains)
    edges = renumbered(vertices, np.asarray(tails), np.asarray(heads), moved)
    values = {
        "label": _TextColumn(vertices, snapshot.name[order], snapshot.strings),
        "type": _TextColumn(vertices, snapshot.type[order], snapshot.node_types),
        "size": sizes[order],
    }
    return Parsed("heap", edges, True, attributes=values, roots=[snapshot.id.item(0)])
