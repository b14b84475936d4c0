"""An analysis of a street graph, whose failures are the user's vertices and edges.

An edge fails at the one point where that cuts off most, and a junction with all its
parts.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import product
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.links import Flags, Numbers, flags_at, numbers_of
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import distinct, keys_of
from strongbridge.access import Access
from strongbridge.access.analysis import without_numbered
from strongbridge.connectivity import Connectivity
from strongbridge.graph import indexed
from strongbridge.multiple_failures.groups import try_groups
from strongbridge.questions.street_graph import END, Blocks, StreetGraph
from strongbridge.results.outage import edge_numbers
from strongbridge.results.ranking import FailureTable, table_of

_MOST_TRIED = 16  # ways to block some streets, of which all are tried
_MOST_SEARCHED = 100  # junctions with banned turns, in a ranking by late or delay


class Worst(NamedTuple):
    """A ranking of pieces, and the rows that stand for the user's parts."""

    table: FailureTable
    parts: Numbers  # of each row; NONE unless it is the worst of one that does harm


def worst_pieces(
    streets: StreetGraph, table: FailureTable, by: str, *, whole: bool
) -> Worst:
    """Choose the worst row of each vertex or edge, or with `whole` of each street."""
    if len(table.ends) == 1:
        parts = numbers_of(streets.junction.take(table.ends[0]))
    else:
        keys, known = keys_of(*table.ends), keys_of(*indexed(streets.graph).ends())
        pieces = known.searchsorted(keys)
        for row in np.flatnonzero(known.take(pieces + 1, mode="wrap") == keys).tolist():
            pieces[row] = edge_numbers(table.make(row))[0]  # of parallel ones
        parts = numbers_of(streets.edge[pieces])
    if whole:
        back = streets.opposite[parts]
        parts = np.where(
            (back == NONE) | (parts == NONE), parts, np.minimum(parts, back)
        )
    values, cut_off = table.columns[by], table.columns.get("cut_off", 0)
    rows = np.flatnonzero((parts != NONE) & ((values > 0) | (cut_off > 0)))
    rows = rows[np.argsort(-values[rows], kind="stable")]
    rows = rows[np.unique(parts[rows], return_index=True)[1]]
    return Worst(table, np.where(flags_at(rows, len(parts)), parts, NONE))


class Solver:
    """A street graph with its `Access`, or with no ends its `Connectivity`.

    `measures` gives the `lengths` and the `limit` of an access.
    """

    def __init__(self, streets: StreetGraph, **measures: Any) -> None:
        self.streets, self._measures = streets, measures
        self.is_access = bool(len(streets.sources) or len(streets.targets))
        self._worst: dict[tuple[str, str], Worst] = {}

    @cached_property
    def analysis(self) -> Any:
        streets = self.streets
        if not self.is_access:
            return Connectivity(streets.graph, weights=streets.weights)
        ends = streets.sources.tolist() or None, streets.targets.tolist() or None
        return Access(streets.graph, *ends, weights=streets.weights, **self._measures)

    @cached_property
    def served(self) -> Flags:
        """Flag the vertices that are served, or else in the heaviest component."""
        if self.is_access:
            return flags_at(self.analysis.served(), len(self.streets.weights))
        labels = self.analysis.strong_components().labels
        weights = self.streets.weights.astype(float)
        return np.asarray(labels == np.bincount(labels, weights).argmax())

    def junctions(self, vertices: Iterable[int]) -> Numbers:
        """Return those of some vertices that are the user's own."""
        found = numbers_of(list(vertices))
        return found.compress(self.streets.junction[found] == found)

    # Single failures.

    def worst(self, of: str, by: str) -> Worst:
        """Return the ranking of the "edges" or the "vertices"."""
        if (of, by) not in self._worst:
            table = table_of(getattr(self.analysis, f"rank_{of}")(by))
            if of == "vertices" and by in ("cut_off", "lost_pairs"):
                table = self._with_whole_junctions(table)
            elif of == "vertices":
                table = self._with_worst_junctions(table, by)
            self._worst[of, by] = worst_pieces(self.streets, table, by, whole=False)
        return self._worst[of, by]

    def _with_worst_junctions(self, table: FailureTable, by: str) -> FailureTable:
        """Rank the worst junctions with banned turns by the late or delay of all of it.

        Each takes a search, so the others keep the figure of their worst part.
        """
        junction = self.streets.junction[table.ends[0]]
        values = table.columns[by].copy()
        rows = np.flatnonzero(np.isin(junction, self.streets.opened[1]))
        worst = junction[rows[np.argsort(-values[rows], kind="stable")]].tolist()
        for v in list(dict.fromkeys(worst))[:_MOST_SEARCHED]:
            whole = self.fail([v], numbers_of([]))[1][0]
            values[rows[junction[rows] == v]] = getattr(whole, by)
        return table._replace(columns={**table.columns, by: values})

    def _with_whole_junctions(self, table: FailureTable) -> FailureTable:
        """Give each part of a junction with banned turns the numbers of all of it."""
        junction, nothing = self.streets.junction, numbers_of([])
        rows = np.flatnonzero(np.isin(junction[table.ends[0]], self.streets.opened[1]))
        if not len(rows):
            return table
        junctions, at = np.unique(junction[table.ends[0][rows]], return_inverse=True)
        parts = np.flatnonzero(np.isin(junction, junctions))
        groups = junctions.searchsorted(junction[parts]), parts
        tried = try_groups(self.analysis, len(junctions), groups, (nothing, nothing))
        for k in np.flatnonzero(~tried.known):
            whole = self.fail([junctions.item(k)], nothing)[1][0]
            for key, column in tried.numbers.items():
                column[k] = getattr(whole, key)
        columns = {key: column.copy() for key, column in table.columns.items()}
        for key in tried.numbers.keys() & {"cut_off", "lost_pairs"}:
            columns[key][rows] = tried.numbers[key][at]
        return table._replace(columns=columns)

    def cut_offs(self, of: str) -> NDArray[Any]:
        """Return what each of the user's "edges" or "vertices" cuts off."""
        return self._edge_cut_offs if of == "edges" else self._vertex_cut_offs

    @cached_property
    def _edge_cut_offs(self) -> NDArray[Any]:
        return self._cut_offs("edges", len(self.streets.opposite))

    @cached_property
    def _vertex_cut_offs(self) -> NDArray[Any]:
        return self._cut_offs("vertices", len(self.streets.junction))

    def _cut_offs(self, of: str, size: int) -> NDArray[Any]:
        table, parts = self.worst(of, "cut_off")
        found = np.zeros(size + 1, table.columns["cut_off"].dtype)
        found[parts] = table.columns["cut_off"]
        return found[:-1]

    # Any failure.

    def fail(
        self, junctions: Sequence[int], edges: Numbers
    ) -> tuple[Blocks, list[Any]]:
        """Return the worst points at which to block some edges, and their effect.

        More effects follow, of other points that cut off as much.
        """
        streets, vertices = self.streets, self.streets.copies_of(junctions).tolist()
        if not len(edges):
            return Blocks(), [self.without(vertices, edges)]
        edges = distinct(streets.edge[streets.pieces_of(edges)])
        back = streets.opposite[edges]
        is_turned = (back != NONE) & (back < edges) & np.isin(back, edges)
        firsts, street = np.unique(
            np.where(is_turned, back, edges), return_inverse=True
        )

        def blocks(ticks: Numbers) -> Blocks:
            return Blocks(
                edges, np.where(is_turned, END - 1 - ticks[street], ticks[street])
            )

        def effect(ticks: Numbers) -> Any:
            return self.without(vertices, streets.pieces_at(blocks(ticks)))

        tried = [(t, effect(t)) for t in self._worth_trying(firsts, effect)]
        most = max(found.cut_off for _, found in tried)
        tried = [(t, found) for t, found in tried if found.cut_off == most]
        return blocks(tried[0][0]), [found for _, found in tried]

    def _worth_trying(
        self, edges: Numbers, effect: Callable[[Numbers], Any]
    ) -> list[Numbers]:
        """Return ticks for some edges, among which are those that cut off most.

        Such a tick is beside a junction or a facility. Unless a street has a facility,
        its choice matters only to its own places.
        """
        streets, ticks = self.streets, np.zeros(len(edges), np.int64)
        pieces = streets.pieces_of(edges)
        inner = pieces[streets.start[pieces] > 0]  # each starts at a stop
        stops = indexed(streets.graph).links.tails[inner]
        owners = edges.searchsorted(streets.edge[inner])
        choices = {k: [0, END - 1] for k in owners.tolist()}
        at_facility = np.isin(stops, np.append(streets.sources, streets.targets))
        for k, tick in zip(
            owners[at_facility], streets.start[inner[at_facility]], strict=True
        ):
            choices[k] += tick - 1, tick

        def moved(at: Any, to: Any) -> Numbers:
            other = ticks.copy()
            other[at] = to
            return other

        if len(choices) < 9 and prod(map(len, choices.values())) <= _MOST_TRIED:
            return [moved(list(choices), to) for to in product(*choices.values())]
        is_plain = ~np.isin(owners, owners[at_facility])

        def settled(ticks: Numbers) -> Numbers:
            """Block a street at its end, unless its start cuts its places off."""
            ticks[owners[is_plain]] = 0
            is_spared = ~np.isin(stops, effect(ticks).cut_off_vertices())
            ticks[owners[is_plain & is_spared]] = END - 1
            return ticks

        for k in distinct(owners[at_facility]).tolist():
            tried = (settled(moved(k, tick)) for tick in choices[k])
            ticks = max(tried, key=lambda ticks: effect(ticks).cut_off)
        return [ticks if at_facility.any() else settled(ticks)]

    def without(self, vertices: list[int], pieces: Numbers) -> Any:
        """Return the effect of some of the street graph's own vertices and edges."""
        links, analysis = indexed(self.streets.graph).links, self.analysis
        if len(vertices) == 1 and not len(pieces):
            return analysis.without_vertex(vertices[0])
        columns = [links.tails[pieces].tolist(), links.heads[pieces].tolist()]
        if not vertices and len(pieces) == 1:
            (u,), (v,) = columns
            if len(links.copies(u, v)) == 1:
                return analysis.without_edge(u, v)
        if self.is_access:
            return without_numbered(analysis, vertices, pieces.tolist())
        return analysis.without(vertices=vertices, edges=[*zip(*columns, strict=True)])
