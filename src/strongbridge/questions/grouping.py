"""Whole groups that fail: the edges, or the vertices, that share some value."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from strongbridge._inputs.edge_values import as_list, parts_of
from strongbridge._inputs.links import Numbers, numbers_of, spans
from strongbridge._inputs.wording import no_such
from strongbridge._kernels.base.components import weak_labels
from strongbridge._kernels.base.keys import keys_of
from strongbridge.errors import ArgumentError
from strongbridge.formats.side_files.conditions import find_key
from strongbridge.graph import indexed
from strongbridge.multiple_failures.groups import Members
from strongbridge.questions.caller import argument, report
from strongbridge.questions.findings import NOTHING, Layers, Record, Row, Table
from strongbridge.questions.model import Model
from strongbridge.questions.names import one_line
from strongbridge.questions.selecting import Selection
from strongbridge.questions.singles import BY_DISTANCE, SHEET, failure_table
from strongbridge.questions.words import counts


class Groups(NamedTuple):
    """Named groups of edges or of vertices.

    Group k has the name `names[k]`, and `parts[offsets[k] : offsets[k + 1]]`.
    """

    names: list[str]
    offsets: Numbers
    parts: Numbers
    of_edges: bool

    def of(self, k: int) -> tuple[list[int], list[int]]:
        """Return the vertices and the edges of one group."""
        parts = self.parts[self.offsets[k] : self.offsets[k + 1]].tolist()
        return ([], parts) if self.of_edges else (parts, [])

    def members(self) -> tuple[Members, Members]:
        """Return the vertices and the edges of all."""
        owners = np.repeat(np.arange(len(self.names)), np.diff(self.offsets))
        found, none = (owners, self.parts), (NOTHING, NOTHING)
        return (none, found) if self.of_edges else (found, none)

    def touching(self, area: Selection) -> "Groups":
        """Return only the groups that have some part in an area."""
        owners = self.members()[self.of_edges][0]
        inside = np.isin(self.parts, area.edges if self.of_edges else area.vertices)
        kept = np.unique(owners[inside])
        return Groups(
            [self.names[k] for k in kept.tolist()],
            np.append(0, np.diff(self.offsets)[kept].cumsum()),
            self.parts[spans(self.offsets, kept)],
            self.of_edges,
        )


def group_table(model: Model, key: str, by: str, area: Selection | None) -> Table:
    """Return the groups that share an attribute, and do any harm by failing whole."""
    groups, names = groups_by(model, key), model.names
    groups = groups if area is None else groups.touching(area)
    columns = [*model.columns(delay=by == "delay"), *model.marks]
    harmful = cache(lambda: _harmful(model, groups, by, [c.key for c in columns]))

    def region(k: int) -> Numbers:
        row = _failed(model, groups, k)
        return model.late_vertices(row) if by == "late" else row.region()

    def rows() -> Iterator[Row]:
        for k, numbers in harmful():
            vertices, edges = groups.of(k)
            ways, values = [*map(names.way, edges)], {"name": groups.names[k]} | numbers
            row = Row(names, "group", vertices, ways, values, region=partial(region, k))
            at = f" at {names.ids(ways[0].tail)}" if ways else ""  # names repeat
            row.extent = counts(len(vertices), len(ways)) + at
            yield row

    layers = ("groups", "") if groups.of_edges else ("", "groups")
    return replace(
        failure_table("edges", columns, rows, by),
        key="groups",
        title="Worst groups",
        total=lambda: len(harmful()),
        by=by,
        label="Group",
        sheet=SHEET,
        layers=Layers(*layers, "groups_cut_off"),
        tab="groups",
        facts=lambda: {"groups": len(groups.names), "harmful": len(harmful())},
    )


def _failed(model: Model, groups: Groups, k: int) -> Row:
    vertices, edges = groups.of(k)
    return model.without(vertices, [*map(model.names.way, edges)], "group")


def _harmful(
    model: Model, groups: Groups, by: str, keys: Sequence[str]
) -> list[tuple[int, Record]]:
    """Return the groups that do harm, worst first, each with only its numbers.

    A whole failure would hold on to the arrays of a pass over the graph.
    """
    found, left = dict[int, Record](), list(range(len(groups.names)))
    if by not in BY_DISTANCE and model.limit is None:
        tried = model.try_groups(len(left), *groups.members())
        hits = np.flatnonzero(tried.known & (tried.numbers.get("cut_off", 0) > 0))
        numbers = {key: column[hits].tolist() for key, column in tried.numbers.items()}
        for i, k in enumerate(hits.tolist()):
            found[k] = {key: numbers[key][i] for key in keys}
        left = np.flatnonzero(~tried.known).tolist()
    for done, k in enumerate(left):
        report("Failing each group", done, len(left))
        row = _failed(model, groups, k)
        if row.get(by if by in BY_DISTANCE else "cut_off"):
            found[k] = {key: row.get(key) for key in keys}
    return sorted(found.items(), key=lambda item: (-item[1][by], item[0]))


def groups_by(model: Model, key: str) -> Groups:
    """Return the open edges, or else the vertices, grouped by an attribute.

    Edges with one value that lie apart are separate groups, and vertices are not.
    """
    model.network.keep([key])
    graph = model.network.graph
    if (found := find_key(key, graph.edge_attributes)) is not None:
        return _edge_groups(model, found)
    if (found := find_key(key, graph.attributes)) is None:
        known = [*graph.edge_attributes, *graph.attributes]
        problem = no_such("attribute", key, known)
        raise ArgumentError(f"{argument('group_by')}: {problem}")
    values = indexed(graph).attributes[found]
    vertices = np.flatnonzero(values.present & model.is_alive)
    names, rows, codes = _coded([*map(one_line, as_list(values.column[vertices]))])
    return _gathered(names, codes, vertices[rows], codes, of_edges=False)


def _edge_groups(model: Model, key: str) -> Groups:
    graph, edges = model.network.graph, np.flatnonzero(model.is_open)
    names, rows, codes = _coded(as_list(indexed(graph).edge_values[key][edges]))
    edges = edges[rows]
    # Each value gets its own copy of every vertex, so that only equal values join.
    keys = np.concatenate([keys_of(codes, end[edges]) for end in indexed(graph).ends()])
    copies, ends = np.unique(keys, return_inverse=True)
    tails, heads = ends.astype(np.int32).reshape(2, -1)
    piece = weak_labels(len(copies), tails, heads).take(tails)
    return _gathered(names, codes, edges, piece, of_edges=True)


def _coded(values: Sequence[Any]) -> tuple[list[str], Numbers, Numbers]:
    """Return the distinct names, and each row beside the code of each of its names."""
    if set(map(type, values)) - {str, type(None)}:
        values = [v if v is None or type(v) is list else str(v) for v in values]
        values = [tuple(v) if type(v) is list else v for v in values]
    position = {value: k for k, value in enumerate(dict.fromkeys(values))}
    names, codes, offsets = dict[str, int](), [], [0]
    for value in position:
        parts = value if type(value) is tuple else parts_of(value)
        for name in filter(None, dict.fromkeys(map(one_line, parts))):
            codes.append(names.setdefault(name, len(names)))
        offsets.append(len(codes))
    which = np.fromiter(map(position.get, values), np.int64, len(values))
    rows = np.repeat(np.arange(len(values)), np.diff(offsets)[which])
    return [*names], rows, numbers_of(codes)[spans(numbers_of(offsets), which)]


def _gathered(
    names: list[str], codes: Numbers, parts: Numbers, labels: Any, *, of_edges: bool
) -> Groups:
    """Return a group for each label, in the order of their first parts."""
    _, first, label = np.unique(labels, return_index=True, return_inverse=True)
    order = np.argsort(first[label], kind="stable")
    first.sort()
    offsets = np.append(np.flatnonzero(np.isin(order, first)), len(order))
    return Groups(
        [names[k] for k in codes[first].tolist()], offsets, parts[order], of_edges
    )
