"""The closures that lengthen trips most."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from strongbridge._analysis import check_order_is_known
from strongbridge._inputs.arguments import check_choice, checked_count
from strongbridge._inputs.hints import V
from strongbridge._inputs.lengths import Lengths, are_whole, length_array, with_lengths
from strongbridge._inputs.numbering import checked_edge
from strongbridge._inputs.roster import Indices, show
from strongbridge._inputs.trees import items_of
from strongbridge._inputs.weights import Weights, checked_number, real_weights
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.threads import in_order
from strongbridge._kernels.delays.trips import Floats, Trips
from strongbridge.convert import as_graph_with
from strongbridge.errors import ArgumentError
from strongbridge.graph import Graph, GraphLike
from strongbridge.results.loss import Detour
from strongbridge.results.ranking import Ranking, Table

Parts = Literal["edges", "streets", "vertices"]


def detours(
    g: GraphLike[V],
    *,
    lengths: Lengths = None,
    weights: Weights = None,
    trips: Mapping[tuple[V, V], float] | None = None,
    of: Parts = "edges",
    sample: int | None = None,
    default_weight: float = 1,
) -> Ranking[Detour[V]]:
    """Rank each edge, street or vertex that matters to some trip, by its `delay`.

    That is the extra distance if it alone fails, summed over the trips. Its `cut_off`
    counts the trips that become impossible. A street is an edge with its twin. Trips
    that start or end at a vertex do not count for that vertex.

    `trips` maps (origin, destination) to a number. By default each ordered pair has
    the product of its `weights`. Those, `default_weight` and `lengths` are as in
    `Access`. `sample` gives an estimate from that many origins, the same in every run.

    Each origin costs about as much as a ranking by delay. They run on all cores.

    >>> square = [(1, 2), (2, 3), (3, 4), (4, 1)]
    >>> worst = detours(square + [(v, u) for u, v in square], of="streets")[0]
    >>> worst.edges, worst.delay, worst.cut_off
    (((1, 2), (2, 1)), 4, 0)
    """
    study = Study(g, lengths, weights, trips, of, sample, default_weight)
    return study.ranking(in_order(study.trips.figures, study.trips.batches()))


class Study:
    """Checked trips on a graph, whose batches may be worked out anywhere."""

    def __init__(
        self,
        g: Any,
        lengths: Lengths,
        weights: Weights,
        trips: Any,
        of: str,
        sample: Any,
        default_weight: Any = 1,
    ) -> None:
        check_choice(of, get_args(Parts), "of")
        if sample is not None:
            sample = checked_count(sample, "sample", 1)
        default = checked_number(default_weight, "default_weight")
        if trips is not None and (weights is not None or default != 1):
            raise ArgumentError("give weights or trips, not both")
        check_order_is_known(g, weights, "weights")
        check_order_is_known(g, lengths, "lengths")
        self._graph = graph = as_graph_with(g, lengths)
        values, name = with_lengths(graph._edge_values, lengths, graph.n_edges)
        measured = length_array(values, name, graph._numbered())
        network = graph.n_vertices, *graph._ends(), measured, of != "vertices"
        if trips is None:
            amounts = real_weights(weights, default, graph._roster, graph._attributes)
            origins = np.flatnonzero(amounts).astype(np.int32)
            floats = amounts.astype(np.float64)
            self.trips = Trips(*network, origins, floats.take(origins), floats)
        else:
            origins, amounts, spans, destinations = _listed_trips(graph, trips)
            ones, floats = np.ones(len(origins)), amounts.astype(np.float64)
            self.trips = Trips(*network, origins, ones, floats, spans, destinations)
        self.n_origins = len(origins)
        self.is_estimate = sample is not None and sample < self.n_origins
        if self.is_estimate:
            self.trips = self.trips.sample(sample)
        self._of = of
        self._whole_trips = amounts.dtype.kind != "f" and not self.is_estimate
        self._whole_lengths = are_whole(measured)

    def ranking(self, batches: Iterable[Floats]) -> Ranking[Detour]:
        """Return the ranking, given the figures of `trips.batches()` in order."""
        graph = self._graph
        figures = np.zeros(
            (2, graph.n_edges if self.trips.of_edges else graph.n_vertices)
        )
        for batch in batches:
            figures += batch
        if self._of == "streets":  # one origin's routes never use both directions
            street = graph._links.street
            figures = np.array([np.bincount(street, row) for row in figures], float)
        rows = np.flatnonzero(figures.any(axis=0))
        ends: tuple[Indices, ...] = (rows.astype(np.int32),)
        if self.trips.of_edges:
            ends = self.trips.tails[rows], self.trips.heads[rows]
        figures = figures[:, rows]
        twins = np.full_like(rows, NONE)
        if self._of == "streets":
            twins = graph._links.twin[rows]
        delay = _as_integers(figures[0], self._whole_trips and self._whole_lengths)
        cut_off = _as_integers(figures[1], self._whole_trips)

        def make(row: int) -> Detour:
            failed = tuple(graph._roster.at(end[row]) for end in ends)
            numbers = delay.item(row), cut_off.item(row)
            if len(ends) == 1:
                return Detour(failed, (), *numbers, ())
            count = 1 if twins[row] == NONE else 2
            edges: Any = (failed, failed[::-1])[:count]
            street = rows.item(row), twins.item(row)
            return Detour((), edges, *numbers, street[:count])

        columns = {"delay": delay, "cut_off": cut_off}
        return Ranking(Table(graph._roster, ends, columns, make, None), "delay")


def _listed_trips(
    graph: Graph, trips: Any
) -> tuple[Indices, NDArray[Any], NDArray[Any], Indices]:
    """Return the origins, and the amounts, spans and destinations of `Trips`."""
    pairs, amounts = [], []
    for pair, amount in items_of(trips, "trips"):
        ends = [*map(graph._roster.index, checked_edge(pair))]
        if number := checked_number(amount, f"the number of trips for {show(pair)}"):
            pairs.append(ends)
            amounts.append(number)
    starts, destinations = np.array(pairs, np.int32).reshape(-1, 2).T
    order = np.lexsort((destinations, starts))
    origins, first = np.unique(starts[order], return_index=True)
    numbers = np.array(amounts or np.empty(0, np.int64))[order]
    spans = np.column_stack([first, np.append(first, len(order))[1:]])
    return origins, numbers, spans, destinations[order]


def _as_integers(figures: Floats, whole: bool) -> NDArray[Any]:
    exact = whole and figures.max(initial=0) < 2.0**53
    return figures.astype(np.int64) if exact else figures
