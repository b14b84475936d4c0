"""`detours`: the closures that lengthen all trips most."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.arguments import check_choice, checked_count, items_of
from strongbridge._inputs.hints import PartKind, V
from strongbridge._inputs.numbering import checked_edge
from strongbridge._inputs.vertex_index import Indices, VertexIndex, show
from strongbridge._inputs.weights import Lengths, Weights, checked_number, real_weights
from strongbridge._kernels.access.listed import TripRegions
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.exact import comparable
from strongbridge._kernels.base.threads import in_order
from strongbridge._kernels.delays.failures import CUT_OFF, DELAY, DELAYED, WORST
from strongbridge._kernels.delays.spread import Streets
from strongbridge._kernels.delays.trips import (
    VARIANCE,
    Demand,
    Floats,
    Trips,
    WholeGroups,
    grouped_figures,
    some_routes,
)
from strongbridge._kernels.spots.filing import Filing
from strongbridge.convert import check_order_is_known, measured_graph
from strongbridge.errors import ArgumentError
from strongbridge.graph import GraphLike, indexed
from strongbridge.results.loss import Detour, Wait
from strongbridge.results.ranking import FailureTable, Ranking

_DEVIATIONS = 2.5  # in a stated error
_ROUTED_ORIGINS = 256  # this and the next: of the sample by which corridors are told
_FEWEST_TRIPS = 8


def detours(
    g: GraphLike[V],
    *,
    lengths: Lengths = None,
    weights: Weights = None,
    trips: Mapping[tuple[V, V], float] | None = None,
    of: PartKind = "edges",
    sample: int | None = None,
    default_weight: float = 1,
) -> Ranking[Detour[V]]:
    """Rank each edge, street or vertex by how much its closure lengthens all trips.

    Parameters
    ----------
    g : graph-like
        Anything that `as_graph` takes.
    lengths : str or array, optional
        What routes are measured in, as in `Access`.
    weights, default_weight : optional
        As in `Connectivity`. Each ordered pair of vertices has as many trips as the
        product of its two weights.
    trips : mapping, optional
        `{(origin, destination): number}`, in place of `weights`.
    of : {"edges", "streets", "vertices"}, default "edges"
        What fails. A street is an edge with its twin, if it has one. Trips that start
        or end at a vertex do not count for that vertex.
    sample : int, optional
        Estimate from this many searches, which are the same in every run.

    Returns
    -------
    Ranking
        Every part that matters to some trip, by `delay`: the extra distance over the
        trips that are still possible. An item's `cut_off` counts those that are not,
        and its `error` says how far off an estimated `delay` may be. It has `vertices`,
        `edges`, `vertex` and `edge` as a `Loss` does. The ranking's `weak_spots()` are
        corridors: failures that share most of their trips.

    Notes
    -----
    Each origin costs about as much as a ranking by delay. They run on all cores.

    Examples
    --------
    >>> import strongbridge as sb
    >>> square = [(1, 2), (2, 3), (3, 4), (4, 1)]
    >>> worst = sb.detours(square + [(v, u) for u, v in square], of="streets")[0]
    >>> worst.edges, worst.delay, worst.cut_off
    (((1, 2), (2, 1)), 4, 0)
    """
    study = Study(g, lengths, weights, trips, of, sample, default_weight)
    return study.ranking(in_order(study.trips.figures, study.trips.batches()))


class Study:
    """The work behind `detours`, in batches of origins that may be done anywhere.

    It checks the arguments. `trips` lists the batches and works each out, and
    `ranking` puts their figures together.
    """

    def __init__(
        self,
        g: Any,
        lengths: Lengths,
        weights: Weights,
        trips: Any,
        of: str,
        sample: Any,
        default_weight: Any = 1,
        seed: int = 0,
        arrivals: Indices | None = None,
        groups: WholeGroups | None = None,
    ) -> None:
        """A trip to vertex v ends at `arrivals[v]`, if that is given.

        Each of the `groups` fails whole, and is ranked as its leader.
        """
        check_choice(of, get_args(PartKind), "of")
        if sample is not None:
            sample = checked_count(sample, "sample", 1)
        default = checked_number(default_weight, "default_weight")
        if trips is not None and (weights is not None or default != 1):
            raise ArgumentError("give weights or trips, not both")
        check_order_is_known(g, weights, "weights")
        graph, name = measured_graph(g, lengths)
        self._graph = own = indexed(graph)
        measured = own.lengths(name)
        if trips is None:
            amounts = real_weights(weights, default, own.vertex_index, own.attributes)
            leaving = arriving = amounts.astype(np.float64)
            if arrivals is not None:
                arriving = np.bincount(arrivals, leaving, len(leaving)).astype(float)
            self._demand = Demand.product(leaving, arriving)
        else:
            starts, ends, amounts = _listed_trips(own.vertex_index, trips)
            ends = ends if arrivals is None else arrivals.take(ends)
            self._demand = Demand.listed(starts, ends, amounts.astype(np.float64))
        self._streets = Streets(graph.n_vertices, *own.ends(), measured)
        self.trips = Trips(self._streets, of != "vertices", self._demand, groups)
        if sample is not None:
            self.trips.draw(sample, seed)
        self.trips.funnel()
        self.is_estimate = len(self.trips.parts) > 1
        self.n_origins = len(self._demand.starts)
        self.n_searches: int = sample if self.is_estimate else self.n_origins
        self._of = of
        self._whole_trips = amounts.dtype.kind != "f" and not self.is_estimate
        self._whole_lengths = bool(np.all(measured == np.floor(measured)))

    def ranking(self, batches: Iterable[Floats]) -> Ranking[Detour]:
        """Return the ranking, given the figures of `trips.batches()` in order."""
        graph, figures = self._graph, self.trips.total(batches)
        if self._of == "streets":  # one origin's routes never use both directions
            figures = grouped_figures(figures, graph.links.street, graph.succ.m)
        rows = np.flatnonzero(figures[[DELAY, CUT_OFF]].any(axis=0))
        ends: tuple[Indices, ...] = (rows.astype(np.int32),)
        if self.trips.of_edges:
            ends = self._streets.tails[rows], self._streets.heads[rows]
        figures = figures[:, rows]
        twins = np.full_like(rows, NONE)
        if self._of == "streets":
            twins = graph.links.twin[rows]
        delay = _as_integers(figures[DELAY], self._whole_trips and self._whole_lengths)
        cut_off = _as_integers(figures[CUT_OFF], self._whole_trips)
        delayed = _as_integers(figures[DELAYED], self._whole_trips)
        error = _DEVIATIONS * np.sqrt(figures[VARIANCE])
        mean = np.asarray(delay / np.where(delayed == 0, 1, delayed), float)
        waits = {"delayed": delayed, "mean_wait": mean, "worst_wait": figures[WORST]}

        def make(row: int) -> Detour:
            failed = tuple(graph.vertex_index.at(end[row]) for end in ends)
            wait = Wait(*(column.item(row) for column in waits.values()))
            numbers = delay.item(row), cut_off.item(row), error.item(row), wait
            if len(ends) == 1:
                return Detour(failed, (), (), numbers)
            count = 1 if twins[row] == NONE else 2
            edges: Any = (failed, failed[::-1])[:count]
            return Detour((), edges, (rows.item(row), twins.item(row))[:count], numbers)

        columns = {"delay": delay, "cut_off": cut_off}
        if self.is_estimate:
            columns["error"] = error
        file = partial(self._corridors, rows)
        table = FailureTable(graph.vertex_index, ends, columns, make, file, waits)
        return Ranking(table, "delay")

    def _corridors(self, failed: NDArray[Any]) -> Filing:
        """File these failures by the trips that they share, in a sample of routes."""
        graph, origins = self._graph, min(self.n_searches, _ROUTED_ORIGINS)
        routes, amounts, is_all = some_routes(self._streets, self._demand, origins)
        if self._of == "vertices":  # a trip's own ends do not count
            routes = [route[1:] for route in routes]
        used = np.concatenate([np.empty(0, np.int32), *routes])
        trips = np.repeat(np.arange(len(routes), dtype=np.int32), [*map(len, routes)])
        if self._of != "edges":
            links = graph.links
            used = (links.street if self._of == "streets" else links.tails).take(used)
        if self.trips.groups is not None:
            leaders = self.trips.groups.leader_of.take(used)
            used = np.where(leaders == NONE, used, leaders)
        row_of = np.full(max(graph.succ.n, graph.succ.m), NONE, np.int32)
        row_of[failed] = np.arange(len(failed))
        rows = row_of.take(used)
        is_kept = rows != NONE
        if not is_all:  # a few trips may share any two failures by chance
            is_kept &= np.bincount(used).take(used) >= _FEWEST_TRIPS
        uses = rows[is_kept].data, trips[is_kept].data
        regions = TripRegions(len(failed), len(routes), *uses)
        return Filing(regions, comparable(amounts).data)


def _listed_trips(
    names: VertexIndex, trips: Any
) -> tuple[Indices, Indices, NDArray[Any]]:
    """Return the origin, the destination and the number of each kind of trip."""
    pairs, amounts = [], []
    for pair, amount in items_of(trips, "trips"):
        ends = [*map(names.index, checked_edge(pair))]
        if number := checked_number(amount, f"the number of trips for {show(pair)}"):
            pairs.append(ends)
            amounts.append(number)
    starts, destinations = np.array(pairs, np.int32).reshape(-1, 2).T
    return starts, destinations, np.array(amounts or np.empty(0, np.int64))


def _as_integers(figures: Floats, whole: bool) -> NDArray[Any]:
    exact = whole and figures.max(initial=0) < 2.0**53
    return figures.astype(np.int64) if exact else figures
