"""What `heap` says: who holds the memory, of which classes, and what has grown."""

import json
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.roster import Indices
from strongbridge._inputs.wording import clipped
from strongbridge._kernels.base.adjacency import transpose
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.dominance.static import solve_dominators
from strongbridge._kernels.dominance.subtrees import subtree_sums
from strongbridge._kernels.heap.owners import holders, nearest_flagged, outermost
from strongbridge._kernels.heap.references import UNREACHED
from strongbridge.formats.software.heap import WEAK_MAP_EDGE, Heap, as_bytes

Record = dict[str, Any]
Sizes = NDArray[np.int64]

_CLASS_OF_TYPE = {
    "hidden": "(system)",
    "code": "(compiled code)",
    "closure": "Function",
    "regexp": "RegExp",
}
_ATTRIBUTES = re.compile(r"^((?:Detached )?<[^ ]*+) .*", re.DOTALL)  # of a DOM element
_END_STEPS = 8  # that are shown at each end of a long path


class Census:
    """One heap. Arrays go by *position* in the preorder of its dominator tree."""

    def __init__(self, heap: Heap) -> None:
        self._snapshot, self._via = heap.snapshot, heap.via
        self.tree = solve_dominators(heap.retains, transpose(heap.retains), 0).forest()
        self._node = np.asarray(self.tree.vertex)
        self.id, self.size = (
            heap.snapshot.id.take(self._node),
            heap.size.take(self._node),
        )
        self.type = heap.snapshot.type.take(self._node)
        self.retained = subtree_sums(self.tree, self.size)

    def holders(self, totals: Sizes, top: int) -> list[int]:
        """Return the objects with the largest totals. Each stands for its owners."""
        snapshot, via = self._snapshot, self._via.take(self._node)
        is_object = ~snapshot.nodes_of("synthetic").take(self._node)
        is_object[0] = False
        index = len(snapshot.strings)  # stands for every field that is a number
        field = np.full(len(via), index, np.int32)
        named = np.append(~snapshot.edges_of("element", "hidden"), [False] * 2).take(
            via
        )
        field[named] = snapshot.edge_name.take(via[named]).astype(np.int32)
        flags = as_bytes(is_object)
        found = np.asarray(
            holders(self.tree, totals.data, flags, field.data, index + 1)
        )
        order = np.argsort(-totals.take(found), kind="stable")
        return list(found[order[:top]].tolist())

    def natives(self, among: NDArray[np.bool_]) -> Iterator[tuple[int, int, str]]:
        """Yield some objects that are not JavaScript's, each with owner and name."""
        snapshot = self._snapshot
        is_native = snapshot.nodes_of("native", "synthetic").take(self._node)
        for i in np.flatnonzero(among & is_native).tolist():
            name = snapshot.strings[snapshot.name[self._node[i]]]
            yield i, self.tree.parent[i], name

    def record(self, i: int) -> Record:
        return {
            "id": self.id.item(i),
            "name": self._name(self._node.item(i)),
            "size": self.size.item(i),
            "retained": self.retained.item(i),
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
        if (skipped := len(steps) - 2 * _END_STEPS) > 1:
            ends = steps[:_END_STEPS], steps[-_END_STEPS:]
            rest = f" ({skipped:,} more) ".join(
                "".join(map(self._step, e)) for e in ends
            )
        else:
            rest = "".join(map(self._step, steps))
        return self._name(v).partition(" [JSGlobal")[0] + rest

    @cached_property
    def _holder(self) -> Indices:
        """By node: the one before it on its shortest path."""
        degrees = np.diff(self._snapshot.offsets)
        tails = np.repeat(np.arange(len(degrees), dtype=np.int32), degrees)
        return tails.take(self._via, mode="clip")

    def _is_synthetic(self, v: int) -> bool:
        return bool(self._snapshot.node_types[self._snapshot.type[v]] == "synthetic")

    def _step(self, e: int) -> str:
        snapshot = self._snapshot
        kind, name = snapshot.edge_types[snapshot.edge_type[e]], snapshot.edge_name[e]
        if kind in ("element", "hidden"):
            return f"[{name}]" if kind == "element" else f".<{name}>"
        text = snapshot.strings[int(name)]
        if kind == "internal":
            return (
                ".<WeakMap value>"
                if WEAK_MAP_EDGE.match(text)
                else f".<{clipped(text)}>"
            )
        if (text := clipped(text)).replace("$", "_").lstrip("#").isidentifier():
            return f".{text}"
        return f"[{json.dumps(text, ensure_ascii=False)}]"

    @cached_property
    def classes(self) -> dict[str, Record]:
        """The totals of each class. Objects that take no room are not counted."""
        names, kind = self._classes()
        counted = self.size > 0
        kind[~counted] = NONE
        outer = np.asarray(outermost(self.tree, kind.data, len(names))).view(bool)

        def sums(rows: NDArray[np.bool_], values: Sizes | None) -> list[int]:
            weights = None if values is None else values[rows].astype(np.float64)
            return [*map(int, np.bincount(kind[rows], weights, len(names)).tolist())]

        columns = (
            sums(counted, None),
            sums(counted, self.size),
            sums(outer, self.retained),
        )
        return {
            name: {
                "class": clipped(name),
                "count": n,
                "size": size,
                "retained": retained,
            }
            for name, n, size, retained in zip(names, *columns, strict=True)
            if n
        }

    def _classes(self) -> tuple[list[str], Indices]:
        """Return the names of the classes, and each object's class."""
        snapshot = self._snapshot
        codes: dict[str, int] = {}

        def code(name: str) -> int:
            return codes.setdefault(name, len(codes))

        of_type = [code(_CLASS_OF_TYPE.get(t, f"({t})")) for t in snapshot.node_types]
        kind = np.array(of_type, np.int32).take(self.type)
        named = snapshot.nodes_of("object", "native").take(self._node)
        names = snapshot.name.take(self._node[named])
        of_name = np.zeros(len(snapshot.strings), np.int32)
        for i in np.flatnonzero(np.bincount(names)).tolist():
            of_name[i] = code(_ATTRIBUTES.sub(r"\1>", snapshot.strings[i]))
        kind[named] = of_name.take(names)
        return list(codes), kind

    def report(self, top: int) -> Record:
        classes = sorted(self.classes.values(), key=lambda row: -row["retained"])
        return {
            "objects": len(self.size),
            "size": self.retained.item(0),
            "holders": [*map(self.record, self.holders(self.retained, top))],
            "classes": classes[:top],
        }


class Growth:
    """From one heap to a later one of the same process, where ids stay the same."""

    def __init__(self, old: Census, new: Census) -> None:
        self._old, self._new = old, new
        order, wanted = np.argsort(new.id), np.argsort(old.id)
        places = new.id[order].searchsorted(old.id[wanted])
        self._now = np.empty(len(old.id), np.intp)  # where each old object is, if kept
        self._now[wanted] = order.take(places, mode="clip")
        self._kept = new.id[self._now] == old.id
        self._now[0], self._kept[0] = 0, True
        self._match_natives()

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
        old, new = self._old, self._new
        # What has gone is taken off its nearest old dominator that is still there.
        heir = nearest_flagged(old.tree, as_bytes(self._kept))
        change = new.size.copy()
        np.subtract.at(change, self._now.take(np.asarray(heir)), old.size)
        is_new = np.ones(len(change), np.int64)
        is_new[self._now[self._kept]] = 0
        growth, arrivals = (
            subtree_sums(new.tree, change),
            subtree_sums(new.tree, is_new),
        )
        classes = sorted(self._classes(), key=lambda row: -row["size"])
        return {
            "objects": len(new.size) - len(old.size),
            "size": growth.item(0),
            "holders": [
                new.record(i)
                | {"growth": growth.item(i), "new_objects": arrivals.item(i)}
                for i in new.holders(growth, top)
            ],
            "classes": classes[:top],
        }

    def _classes(self) -> Iterator[Record]:
        for name, row in self._new.classes.items():
            was = self._old.classes.get(name, {})
            change = {key: row[key] - was.get(key, 0) for key in ("count", "size")}
            if change["size"] > 0:
                yield {"class": row["class"], **change}
