"""`dominators`: the dominator tree, and what each vertex retains."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from strongbridge._inputs.wording import count
from strongbridge._kernels.base.exact import exact_sums
from strongbridge._kernels.base.forest import ABSENT, forest_of, subtree_sums
from strongbridge.dominators import Dominators, PostDominators
from strongbridge.errors import ArgumentError
from strongbridge.formats.writing.dot_writer import dot_label
from strongbridge.questions.caller import title
from strongbridge.questions.findings import Column, Findings, Record, Row, Table
from strongbridge.questions.model import Model
from strongbridge.questions.words import (
    INDENT,
    Heading,
    amount,
    listing,
    printable,
    sample,
)

LINES = 100
_DEEPEST_INDENT = 12  # or the text of a long path would be quadratic


class Outline:
    """The dominator tree from some `roots`, or with `post` to them, as indented rows.

    Rows deeper than `depth` are left out, and only those that are shown become objects.
    """

    def __init__(
        self,
        model: Model,
        roots: Sequence[int],
        depth: int | None,
        *,
        post: bool,
        verify: bool,
    ) -> None:
        self._model, self._post, self._verify = model, post, verify
        if closed := [v for v in roots if not model.is_alive[v]]:
            raise ArgumentError(f"--close closes the root {model.names.ids(closed[0])}")
        graph, named = model.open_graph, model.names.vertices(sorted(set(roots)))
        tree: Dominators
        if post:
            tree = PostDominators(graph, exits=named or None)
            self._roots = tree.exits
        else:
            self._roots = named or _evident_roots(model)
            tree = Dominators(graph, roots=self._roots)
        if verify:
            tree.verify()
        idom = tree.to_array()
        self._unreachable = model.alive[idom == ABSENT]
        forest = forest_of(idom.data)  # the arrays below go by position in preorder
        self._vertex = model.alive.take(np.asarray(forest.vertex))
        self._parent, n = np.asarray(forest.parent), forest.size
        given = model.weights
        weights = np.ones(n, np.int64) if given is None else given.take(self._vertex)
        self._retained = exact_sums(partial(subtree_sums, forest), weights)
        ended = np.bincount(np.asarray(forest.end), minlength=n + 1).cumsum()
        self._depth = np.arange(n) - ended[:-1]
        self._shown = np.flatnonzero(self._depth <= (n if depth is None else depth))

    def rows(self, top: int | None) -> Iterator[Row]:
        """Yield the `top` that retain most, each before its children, by weight."""
        names, shown = self._model.names, self._shown
        keys = self._vertex[shown], self._depth[shown], -self._retained[shown]
        children: dict[int, list[int]] = {}
        for i in shown[np.lexsort(keys)[:top]].tolist():
            children.setdefault(self._parent.item(i), []).append(i)
        stack = children.get(-1, [])[::-1]
        while stack:
            v, parent = self._vertex.item(i := stack.pop()), self._parent.item(i)
            values = {
                "vertex": names.at(v),
                "idom": None if parent < 0 else names.at(self._vertex.item(parent)),
                "depth": self._depth.item(i),
                "retained": self._retained.item(i),
            }
            yield Row(names, "dominator", [v], values=values)
            stack += reversed(children.get(i, ()))

    def _table(self, top: int | None) -> Table:
        names, noun = self._model.names, "post-dominator" if self._post else "dominator"
        what = "the vertex itself and all"
        if self._model.weights is not None:
            what = "the weight of the vertex itself and of all"
        how = "can reach an exit" if self._post else "the roots can reach"

        def indented(row: Row) -> str:
            depth: int = min(row.depth, _DEEPEST_INDENT)
            return INDENT * depth + names.spelled(row.part)

        def above(row: Row) -> str:
            return "" if row.idom is None else names.spelled_by_name(row.idom)

        columns = [
            Column("vertex", "Vertex", show=indented),
            Column("retained", "Retains", f"{what} that {how} only through it"),
            Column("idom", f"Immediate {noun}", show=above),
            Column("depth"),
        ]
        rows, total = partial(self.rows, top), self._vertex.__len__
        return Table("", "", columns, rows, total, top=None, sheet=())

    def findings(self) -> Findings:
        """Return the tree as an answer."""

        def totals(top: int | None) -> Record:
            return {
                "post": self._post,
                "roots": self._roots,
                "verified": self._verify,
                "tree": [row.values for row in self.rows(top)],
                "unreachable": self._model.names.vertices(self._unreachable),
            }

        table, notes = self._table(None), self._model.network.bare_graph_warnings()
        return Findings(self._model, [table], self._story, totals, notes=notes)

    def _story(self, top: int | None) -> Iterator[str | Table]:
        names, post, top = self._model.names, self._post, LINES if top is None else top
        kind = "Post-dominator" if post else "Dominator"
        size = count(len(self._vertex), "vertex")
        yield Heading(f"{kind} tree of {title(self._model.network.file)}: {size}")
        if roots := self._roots:
            which = "to the exit" if post else "from the root"
            shown = sample(map(names.spelled_by_name, roots), len(roots), 60)
            yield f"Paths run {which}{'s' if len(roots) > 1 else ''} {shown}."
        if self._verify:
            yield "Verified against its low-high order."
        yield self._table(top)
        if top and len(lost := self._unreachable):
            state = "With no way to an exit" if post else "Not reachable from a root"
            yield from ("", Heading(f"{state}: {count(len(lost), 'vertex')}"))
            rest = ["..."] if len(lost) > top else []
            yield from listing([*map(names.spelled, lost[:top]), *rest])


def as_dot(rows: Iterable[Row]) -> Iterator[str]:
    """Yield a tree in DOT. Names are labels, since not every text can be an ID."""
    number: dict[object, int] = {}
    yield "digraph dominators {\n  node [shape=box];\n"
    for i, row in enumerate(rows):
        number[row.vertex], name = i, printable(row.names.spelled(row.part))
        label = dot_label(f"{name}\nretains {amount(row.retained)}")
        yield f"  {i} [label={label}];\n"
        if row.idom is not None:
            yield f"  {number[row.idom]} -> {i};\n"
    yield "}\n"


def _evident_roots(model: Model) -> list[object]:
    """Return the file's roots, or else those that no edge enters if they reach all."""
    whole, starts = model.network.graph, model.network.starts
    roots = model.names.vertices(starts)
    is_evident = whole.roots or all(set(whole.predecessors(v)) <= {v} for v in roots)
    if is_evident and (roots := model.names.vertices(starts[model.is_alive[starts]])):
        return roots
    raise ArgumentError("Say where paths start, with --root R.")
