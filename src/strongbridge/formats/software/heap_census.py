"""Count a heap: which objects and classes hold its memory, and what has grown."""

import json
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.links import Flags
from strongbridge._inputs.vertex_index import Indices
from strongbridge._inputs.wording import clipped
from strongbridge._kernels.base.adjacency import transpose
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.forest import subtree_sums
from strongbridge._kernels.base.keys import distinct
from strongbridge._kernels.dominance.static import solve_dominators
from strongbridge._kernels.heap.owners import (
    holders,
    nearest_flagged,
    outermost,
    shared_totals,
)
from strongbridge._kernels.heap.references import UNREACHED
from strongbridge.errors import ArgumentError
from strongbridge.formats.software.heap_rules import WEAK_MAP_EDGE, Heap, as_bytes

Record = dict[str, Any]
Sizes = NDArray[np.int64]

_CLASS_OF_TYPE = {
    "hidden": "(system)",
    "code": "(compiled code)",
    "closure": "Function",
    "regexp": "RegExp",
}
_ATTRIBUTES = re.compile(r"^((?:Detached )?<[^ ]*+) .*", re.DOTALL)  # of a DOM element
_SCOPE = re.compile(r"system / Context(?:$| /)")
_PART = re.compile(r"system / (?!Context(?:$| /)|JSArrayBufferData|ExternalString)")
_GLOBAL_MARK = re.compile(r" (?:\[JSGlobal|\(global\*?\)).*", re.DOTALL)
_MANY = 10  # objects, that make a collection
_END_STEPS = 8  # that are shown at each end of a long path


class HeapCensus:
    """The objects of one heap, with the memory that each keeps alive.

    Arrays go by *position* in the preorder of the heap's dominator tree.
    """

    def __init__(self, heap: Heap) -> None:
        self._snapshot, self._via = heap.snapshot, heap.via
        self._retains = heap.retains
        self.tree = solve_dominators(heap.retains, transpose(heap.retains), 0).forest()
        self._node = np.asarray(self.tree.vertex)
        self._parent = np.asarray(self.tree.parent)
        self.id = heap.snapshot.id.take(self._node)
        self.size = heap.size.take(self._node)
        self.type = heap.snapshot.type.take(self._node)
        self.retained = subtree_sums(self.tree, self.size)

    def holders(self, totals: Sizes, may_share: Flags, top: int) -> dict[int, int]:
        """Return the objects with the largest totals. Each stands for its owners.

        With each comes the total that it holds together with others, of the objects
        that `may_share`. That counts for its rank.
        """
        is_object = ~self._of_type("synthetic")
        is_object[0] = False
        with_shared = self._with_shared(totals, may_share)
        fields = self._fields().data, len(self._snapshot.strings) + 1
        found = holders(self.tree, with_shared.data, as_bytes(is_object), *fields)
        # A programmer cannot change a part or a scope, only its owner or a variable.
        rows = distinct(self._owner.take(np.asarray(found)))
        rows = rows[is_object[rows] & (with_shared[rows] > 0)]
        rows = rows[np.argsort(-with_shared[rows], kind="stable")]
        shown = (i for i in rows.tolist() if not self._is_explained(i, with_shared))
        first = islice(shown, min(top, len(rows)))
        return {i: with_shared.item(i) - totals.item(i) for i in first}

    def _is_explained(self, i: int, totals: Sizes) -> bool:
        """Return whether an object is a scope that is mostly a few large variables."""
        if not self._is_scope[i]:
            return False
        child, large = i + 1, 0
        while child < self.tree.end[i]:
            large += totals.item(child) * (100 * totals.item(child) >= totals.item(i))
            child = self.tree.end[child]
        return bool(2 * large > totals.item(i))

    def _with_shared(self, totals: Sizes, may_share: Flags) -> Sizes:
        """Add to each collection what it holds, but does not retain.

        Objects that are in two collections have neither as a dominator, and are many
        small children of a third. Those that make under a thousandth of all are left.
        """
        among = np.flatnonzero((may_share & (totals > 0))[1:]) + 1
        parents, own = self._parent.take(among), totals[among]
        siblings = np.bincount(parents, own.astype(np.float64)).take(parents)
        siblings = siblings.astype(np.int64)
        among = among[(_MANY * own <= siblings) & (siblings >= totals[0] // 1000)]
        if not len(among):
            return totals
        small = np.zeros_like(totals)
        small[among] = totals[among]
        shared = shared_totals(self.tree, self._retains, small.data, _MANY)
        np.add(totals, np.asarray(shared), out=small)
        return small

    def _fields(self) -> Indices:
        """Number the names of the references that lead to the objects."""
        snapshot, via = self._snapshot, self._via.take(self._node)
        field = np.full(len(via), len(snapshot.strings), np.int32)  # for any number
        is_named = np.append(~snapshot.edges_of("element", "hidden"), [False] * 2)
        named = is_named.take(via)
        field[named] = snapshot.edge_name.take(via[named]).astype(np.int32)
        return field

    def _of_type(self, *types: str) -> Flags:
        return np.isin(self._snapshot.node_types, types).take(self.type)

    def _of_class(self, pattern: re.Pattern[str]) -> Flags:
        names, kind = self._classes
        return np.array([bool(pattern.match(name)) for name in names]).take(kind)

    @cached_property
    def _is_scope(self) -> Flags:
        return self._of_class(_SCOPE)

    @cached_property
    def _owner(self) -> Indices:
        """The nearest dominator that is not a part of the engine's, itself included."""
        is_part = self._of_type("hidden", "array") | self._of_class(_PART)
        return np.asarray(nearest_flagged(self.tree, as_bytes(~is_part)))

    @cached_property
    def is_own(self) -> Flags:
        """Whether an object is the program's: not compiled code, a shape or a cache."""
        is_engine = self._of_type("code", "object shape", "synthetic")
        return ~is_engine.take(self._owner)

    @cached_property
    def is_native(self) -> Flags:
        """Whether an object is the browser's or the engine's, and not JavaScript's."""
        return self._of_type("native", "synthetic")

    def natives(self, among: Flags) -> Iterator[tuple[int, int, str]]:
        """Yield some objects that are not JavaScript's, each with owner and name."""
        snapshot = self._snapshot
        for i in np.flatnonzero(among & self.is_native).tolist():
            name = snapshot.strings[snapshot.name[self._node[i]]]
            yield i, self.tree.parent[i], name

    def record(self, i: int, shared: int) -> Record:
        """Return the row about one object, which holds `shared` bytes with others."""
        return {
            "id": self.id.item(i),
            "name": self._name(self._node.item(i)),
            "size": self.size.item(i),
            "retained": self.retained.item(i),
            "shared": shared,
            "path": self._path(self._node.item(i)),
        }

    def _name(self, v: int) -> str:
        snapshot = self._snapshot
        kind = snapshot.node_types[snapshot.type[v]]
        name = clipped(snapshot.strings[snapshot.name[v]])
        if kind == "string":
            return json.dumps(name, ensure_ascii=False)
        return f"{name}()" if kind == "closure" else name or f"({kind})"

    def _path(self, v: int) -> str:
        """Return a shortest retaining path, as a program would write it."""
        snapshot, edges = self._snapshot, []
        while self._via[v] >= 0:
            edges.append(self._via.item(v))
            v = self._holder.item(v)
        if self._via[v] == UNREACHED:
            return "(unreachable)"
        steps = edges[::-1]
        # A path starts at the last of the engine's own groups, such as "(Stack roots)".
        while steps and (not v or self._is_synthetic(snapshot.head[steps[0]])):
            v = snapshot.head.item(steps.pop(0))
        start = _GLOBAL_MARK.sub("", self._name(v))
        if (skipped := len(steps) - 2 * _END_STEPS) <= 1:
            return start + "".join(map(self._step, steps))
        first = "".join(map(self._step, steps[:_END_STEPS]))
        last = "".join(map(self._step, steps[-_END_STEPS:]))
        return f"{start}{first} ({skipped:,} more) {last}"

    @cached_property
    def _holder(self) -> Indices:
        """By node: the one before it on its shortest path."""
        degrees = np.diff(self._snapshot.offsets)
        tails = np.repeat(np.arange(len(degrees), dtype=np.int32), degrees)
        return tails.take(self._via, mode="clip")

    def _is_synthetic(self, v: int) -> bool:
        return bool(self._snapshot.node_types[self._snapshot.type[v]] == "synthetic")

    def _step(self, e: int) -> str:
        """Return one reference as a step of a path, such as `.name` or `[3]`."""
        snapshot = self._snapshot
        kind, name = snapshot.edge_types[snapshot.edge_type[e]], snapshot.edge_name[e]
        if kind in ("element", "hidden"):
            return f"[{name}]" if kind == "element" else f".<{name}>"
        text = snapshot.strings[int(name)]
        if kind == "internal":
            text = "WeakMap value" if WEAK_MAP_EDGE.match(text) else clipped(text)
            return f".<{text}>"
        if (text := clipped(text)).replace("$", "_").lstrip("#").isidentifier():
            return f".{text}"
        return f"[{json.dumps(text, ensure_ascii=False)}]"

    @cached_property
    def classes(self) -> dict[str, Record]:
        """The totals of each class. Objects that take no room are not counted."""
        names, kind = self._classes
        counted = self.size > 0
        kind = np.where(counted, kind, np.int32(NONE))
        outer = np.asarray(outermost(self.tree, kind.data, len(names))).view(bool)

        def sums(rows: NDArray[np.bool_], values: Sizes | None) -> list[int]:
            weights = None if values is None else values[rows].astype(np.float64)
            return [*map(int, np.bincount(kind[rows], weights, len(names)).tolist())]

        counts, sizes = sums(counted, None), sums(counted, self.size)
        rows = zip(names, counts, sizes, sums(outer, self.retained), strict=True)
        return {
            name: {"class": clipped(name), "count": n, "size": size, "retained": held}
            for name, n, size, held in rows
            if n
        }

    @cached_property
    def _classes(self) -> tuple[list[str], Indices]:
        """The names of the classes, and each object's class."""
        snapshot = self._snapshot
        codes: dict[str, int] = {}

        def code(name: str) -> int:
            return codes.setdefault(name, len(codes))

        of_type = [code(_CLASS_OF_TYPE.get(t, f"({t})")) for t in snapshot.node_types]
        kind = np.array(of_type, np.int32).take(self.type)
        named = self._of_type("object", "native")
        names = snapshot.name.take(self._node[named])
        of_name = np.zeros(2 * len(snapshot.strings), np.int32)
        for i in np.flatnonzero(np.bincount(names)).tolist():
            of_name[i] = code(_ATTRIBUTES.sub(r"\1>", snapshot.strings[i]))
        kind[named] = of_name.take(names)
        return list(codes), kind

    def report(self, top: int) -> Record:
        """Return the totals, and the `top` holders and classes."""
        classes = sorted(self.classes.values(), key=lambda row: -row["retained"])
        found = self.holders(self.retained, self._is_scope.take(self._parent), top)
        return {
            "objects": len(self.size),
            "size": self.retained.item(0),
            "holders": [self.record(i, shared) for i, shared in found.items()],
            "classes": classes[:top],
        }


class Growth:
    """The change from one heap to a later one of the same process.

    Objects are matched by their ids. Raises `ArgumentError` if `old` is the later one.
    """

    def __init__(self, old: HeapCensus, new: HeapCensus) -> None:
        self._old, self._new = old, new
        order, wanted = np.argsort(new.id), np.argsort(old.id)
        places = new.id[order].searchsorted(old.id[wanted])
        self._now = np.empty(len(old.id), np.intp)  # where each old object is, if kept
        self._now[wanted] = order.take(places, mode="clip")
        self._kept = new.id[self._now] == old.id
        self._now[0], self._kept[0] = 0, True
        self._match_natives()
        if self.ids_match and self._is_backwards():
            raise ArgumentError(
                "the snapshots are in the wrong order: the baseline is the later one"
            )

    def _is_backwards(self) -> bool:
        """Return whether what has gone is newer than all that is there. Ids rise."""
        old, new = self._old, self._new
        gone = old.id[~self._kept & ~old.is_native]
        highest = new.id[~new.is_native].max(initial=0)
        return bool(2 * np.count_nonzero(gone > highest) > len(gone))

    def _match_natives(self) -> None:
        """Match by name and owner the native objects whose ids have no match.

        V8 gives some of those a new id in each snapshot, which would pass for growth.
        """
        old, new, now, kept = self._old, self._new, self._now, self._kept
        unmatched = np.ones(len(new.id), bool)
        unmatched[now[kept]] = False
        waiting: dict[tuple[int, str], list[int]] = {}
        for i, owner, name in new.natives(unmatched):
            waiting.setdefault((owner, name), []).append(i)
        for alike in waiting.values():
            alike.reverse()
        for i, owner, name in old.natives(~kept):
            if kept[owner] and (alike := waiting.get((now.item(owner), name), [])):
                now[i], kept[i] = alike.pop(), True

    @property
    def ids_match(self) -> bool:
        """Whether one id means one object. Only a few change their type as they age."""
        same = self._new.type[self._now[self._kept]] == self._old.type[self._kept]
        return bool(same.mean() > 0.95)

    def report(self, top: int) -> Record:
        """Return the totals, and the `top` holders and classes by their growth.

        `size` is all growth; `own_size` and the holders' is only the program's.
        """
        old, new = self._old, self._new
        # What has gone is taken off its nearest old dominator that is still there.
        heir = nearest_flagged(old.tree, as_bytes(self._kept))
        change = np.where(new.is_own, new.size, 0)
        was = np.where(old.is_own, old.size, 0)
        np.subtract.at(change, self._now.take(np.asarray(heir)), was)
        is_new = new.is_own.copy()
        is_new[self._now[self._kept]] = False
        growth = subtree_sums(new.tree, change)
        arrivals = subtree_sums(new.tree, is_new.astype(np.int64))
        classes = sorted(self._classes(), key=lambda row: -row["size"])
        return {
            "objects": len(new.size) - len(old.size),
            "size": new.retained.item(0) - old.retained.item(0),
            "own_size": growth.item(0),
            "holders": [
                new.record(i, shared)
                | {"growth": growth.item(i) + shared, "new_objects": arrivals.item(i)}
                for i, shared in new.holders(growth, is_new, top).items()
            ],
            "classes": classes[:top],
        }

    def _classes(self) -> Iterator[Record]:
        for name, row in self._new.classes.items():
            was = self._old.classes.get(name, {})
            change = {key: row[key] - was.get(key, 0) for key in ("count", "size")}
            if change["size"] > 0:
                yield {"class": row["class"], **change}
