"""An analysis of a street graph, whose failures are the user's vertices and edges.

An edge fails at the one point where that cuts off most, and a junction with all its
parts.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.links import Flags, Numbers, flags_at, numbers_of
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import distinct, keys_of
from strongbridge._kernels.delays.failures import CUT_OFF, DELAY, FIGURES
from strongbridge._kernels.delays.reroutes import Reroutes
from strongbridge._kernels.delays.routes import Roads
from strongbridge._kernels.delays.whole_groups import GroupDelays
from strongbridge.access import Access
from strongbridge.access.analysis import without_numbered
from strongbridge.connectivity import Connectivity
from strongbridge.graph import indexed
from strongbridge.multiple_failures.groups import Members, Tried, try_groups
from strongbridge.questions.findings import NOTHING
from strongbridge.questions.street_blocks import Blocking, Choices
from strongbridge.questions.street_graph import Blocks, StreetGraph
from strongbridge.results.outage import edge_numbers
from strongbridge.results.ranking import FailureTable, table_of

_MOST_AT_ONCE = 256  # ways to block some streets, of which all may be tried
_WORK_OF_A_TURN = 4_000_000  # those ways, times the edges of the graph


class Worst(NamedTuple):
    """A ranking of a street graph's own parts, and which rows stand for the user's."""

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
    parts = streets.street_of(parts) if whole else parts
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
        self._cut_offs: dict[str, NDArray[Any]] = {}

    @cached_property
    def analysis(self) -> Any:
        """The `Access` or the `Connectivity`."""
        streets, named = self.streets, indexed(self.streets.graph).vertex_index.take
        if not self.is_access:
            return Connectivity(streets.graph, weights=streets.weights)
        ends = named(streets.sources) or None, named(streets.targets) or None
        return Access(streets.graph, *ends, weights=streets.weights, **self._measures)

    @cached_property
    def served(self) -> Flags:
        """Flags of the vertices that are served, or else in the heaviest component."""
        if self.is_access:
            return flags_at(self.analysis.served(), len(self.streets.weights))
        labels = self.analysis.strong_components().labels
        weights = self.streets.weights.astype(float)
        return np.asarray(labels == np.bincount(labels, weights).argmax())

    # Single failures.

    def worst(self, of: str, by: str) -> Worst:
        """Return the ranking of the "edges" or the "vertices"."""
        if (of, by) not in self._worst:
            table = table_of(getattr(self.analysis, f"rank_{of}")(by))
            if of == "vertices" and len(self.streets.opened):
                table = self._with_whole_junctions(table, by)
            self._worst[of, by] = worst_pieces(self.streets, table, by, whole=False)
        return self._worst[of, by]

    def cut_offs(self, of: str) -> NDArray[Any]:
        """Return what each of the user's "edges" or "vertices" cuts off."""
        if of not in self._cut_offs:
            table, parts = self.worst(of, "cut_off")
            size = len(self.streets.opposite) if of == "edges" else self.streets.n_own
            found = np.zeros(size + 1, table.columns["cut_off"].dtype)
            found[parts] = table.columns["cut_off"]
            self._cut_offs[of] = found[:-1]
        return self._cut_offs[of]

    def _with_whole_junctions(self, table: FailureTable, by: str) -> FailureTable:
        """Give each part of a junction with banned turns the numbers of all of it."""
        opened, opened_of = self.streets.opened, self.streets.opened_of
        if by in ("cut_off", "lost_pairs"):
            numbers = self._cut_by_opened()
        else:
            numbers = {by: self._delayed_by_opened(by)}
            is_listed = np.isin(opened, opened_of[table.ends[0]])
            if by == "late" and numbers[by][~is_listed].any():
                table = self._listing_all_opened(table)
        rows = np.flatnonzero(opened_of[table.ends[0]] != NONE)
        at = opened.searchsorted(opened_of[table.ends[0][rows]])
        columns = {k: c.copy() for k, c in table.columns.items() if k in numbers}
        for key, column in columns.items():
            column[rows] = numbers[key][at]
        return table._replace(columns=columns)

    def _cut_by_opened(self) -> dict[str, NDArray[Any]]:
        opened = self.streets.opened
        groups = np.arange(len(opened)), opened
        tried = self.try_groups(len(opened), groups, (NOTHING, NOTHING))
        for k in np.flatnonzero(~tried.known):
            whole = self.without([opened.item(k)], NOTHING)
            for key, column in tried.numbers.items():
                column[k] = getattr(whole, key)
        return tried.numbers

    def _delayed_by_opened(self, by: str) -> NDArray[Any]:
        """Return the "delay" or the "late" of each junction with banned turns."""
        streets, lengths = self.streets, self._measures["lengths"]
        limit = self._measures["limit"] if by == "late" else np.inf
        weights, legs = streets.weights.astype(float), []
        for starts, tails, heads in streets.legs():
            roads = Roads(len(weights), tails.data, heads.data, lengths.data)
            (reroutes := Reroutes(roads, limit)).start_from(starts.astype("i4").data)
            weights *= np.isfinite(reroutes.routes.distance)
            closed_by = streets.opened_of.take(streets.links.heads)
            legs.append(GroupDelays(reroutes, closed_by, streets.opened_of))
        for leg in legs:
            leg.add(weights.data, 1)
        figure = CUT_OFF if by == "late" else DELAY
        each = np.array([leg.figures[figure::FIGURES] for leg in legs])
        found: NDArray[Any] = each.sum(axis=0)
        if by == "late":  # nobody counts twice for being late on both legs
            for k in np.flatnonzero((each > 0).sum(axis=0) > 1):
                found[k] = self.without([streets.opened.item(k)], NOTHING).late
        return found

    def _listing_all_opened(self, table: FailureTable) -> FailureTable:
        """Return a table by "late" that also has the junctions that matter only whole.

        They get their rows in a ranking in which their own parts have weight.
        """
        weights = self.streets.weights + (self.streets.opened_of != NONE)
        heavier = Solver(replace(self.streets, weights=weights), **self._measures)
        wider = table_of(heavier.analysis.rank_vertices("late"))
        vertices, late = wider.ends[0], np.zeros_like(weights)
        late[table.ends[0]] = table.columns["late"]
        return wider._replace(
            columns={"late": late[vertices]},
            make=lambda row: self.analysis.without_vertex(vertices.item(row)),
        )

    # Any failure.

    def fail(
        self, junctions: Sequence[int], edges: Numbers
    ) -> tuple[Blocks, list[Any]]:
        """Return the worst points at which to block some edges, and their effect.

        They make most late if there is a limit, and else cut off most. More effects
        follow, of other points that are as bad.
        """
        if not len(edges):
            return Blocks(), [self.without(junctions, edges)]

        edges = numbers_of(distinct(edges))
        blocking = Blocking.of(self.streets, (np.zeros_like(edges), edges))
        most = min(_WORK_OF_A_TURN // (self.streets.graph.n_edges + 1), _MOST_AT_ONCE)
        turns = blocking.in_turns(most)
        found = [self._block(junctions, blocking, turns, hopeful=False)]
        if len(turns) > 1:
            found.append(self._block(junctions, blocking, turns, hopeful=True))
        return max(found, key=lambda result: self._harm(result[1][0]))

    def _harm(self, effect: Any) -> Any:
        return effect.cut_off if self._measures.get("limit") is None else effect.late

    def _block(
        self,
        junctions: Sequence[int],
        chosen: Blocking,
        turns: list[Choices],
        *,
        hopeful: bool,
    ) -> tuple[Blocks, list[Any]]:
        """Choose the points turn by turn, and return them as `fail` does.

        Shutting one facility in may harm nobody until the others are shut in too. So if
        `hopeful`, the streets of the later turns count as closed all along.
        """

        def effect(blocking: Blocking) -> Any:
            return self.without(junctions, np.union1d(blocking.pieces(), all_along))

        def lost(blocking: Blocking) -> Numbers:
            return numbers_of(effect(blocking).cut_off_vertices())  # keys of group 0

        for k, choices in enumerate(turns):
            later = [e for turn in turns[k + 1 :] for e in turn] if hopeful else []
            waiting = chosen.edges[np.isin(chosen.leading, later)]
            all_along = self.streets.pieces_of(waiting)
            variants = [*chosen.variants(0, choices)]
            settled = [variant.settled(lost) for variant in variants]
            effects = [*map(effect, settled)]
            best = max(range(len(effects)), key=lambda i: self._harm(effects[i]))
            chosen = variants[best]
        most = self._harm(effects[best])
        return settled[best].blocks(), [e for e in effects if self._harm(e) == most]

    def without(self, junctions: Sequence[int], pieces: Numbers) -> Any:
        """Return the effect of some whole junctions, and some pieces of edges."""
        links, analysis = self.streets.links, self.analysis
        vertices = [*junctions]
        if vertices and len(self.streets.opened):
            own = numbers_of(vertices)
            vertices = self.streets.whole((own, own))[1].tolist()
        if len(vertices) == 1 and not len(pieces):
            return analysis.without_vertex(vertices[0])
        tails, heads = links.tails[pieces].tolist(), links.heads[pieces].tolist()
        edges = [*zip(tails, heads, strict=True)]
        if not vertices and len(edges) == 1 and len(links.copies(*edges[0])) == 1:
            return analysis.without_edge(*edges[0])
        if self.is_access:
            return without_numbered(analysis, vertices, pieces.tolist())
        return analysis.without(vertices=vertices, edges=edges)

    def try_groups(self, count: int, vertices: Members, edges: Members) -> Tried:
        """Find the numbers of `fail` for many groups of vertices, or else of edges."""
        if not len(edges[0]):
            return try_groups(self.analysis, count, self.streets.whole(vertices), edges)
        blocking = Blocking.of(self.streets, edges)
        blocking, origins, too_many = blocking.with_variants(count, _MOST_AT_ONCE)
        is_known = np.ones(len(origins), bool)

        def attempt(blocking: Blocking) -> Tried:
            pieces = blocking.groups, blocking.pieces()
            tried = try_groups(self.analysis, len(origins), vertices, pieces)
            is_known[~tried.known] = False
            return tried

        def lost(blocking: Blocking) -> Numbers:
            tried = attempt(blocking)
            groups = np.arange(len(origins)).repeat(np.diff(tried.offsets))
            return keys_of(groups, tried.cut_off)

        tried = attempt(blocking.settled(lost))
        if not self.is_access:
            is_known[self._may_turn_round(blocking, tried.numbers["cut_off"])] = False
        known = ~flags_at([*too_many, *origins[~is_known]], count)
        order = np.lexsort((-tried.numbers["cut_off"], origins))
        worst = order[origins[order].searchsorted(np.arange(count))]
        numbers = {key: column[worst] for key, column in tried.numbers.items()}
        return tried._replace(known=known, numbers=numbers)

    def _may_turn_round(self, blocking: Blocking, cut_off: NDArray[Any]) -> Numbers:
        """Return the groups whose points may decide which piece is the main one."""
        labels, weights = self.analysis.strong_components().labels, self.streets.weights
        rows, stops, _ = blocking.stops()
        groups = blocking.groups[rows]
        moving = np.bincount(groups, weights[stops].astype(float), len(cut_off))
        whole = np.bincount(labels, weights.astype(float))[labels[stops]]
        is_close = 2 * (moving + cut_off)[groups] >= whole
        return groups.compress(is_close & (whole > weights[stops]))
