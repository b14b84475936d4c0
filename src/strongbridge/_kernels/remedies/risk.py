"""The risk of a graph and of the graph with new edges, for any weights."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.adjacency import Adjacency, SortedLists, edge_numbers
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.exact import Sums, comparable, exact_sums, is_small
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.base.threads import both, in_order
from strongbridge._kernels.remedies.exposed import ROOT, Exposed
from strongbridge._kernels.remedies.flow_graphs import FlowGraph, bridges, flow_graph
from strongbridge._kernels.remedies.gains import Scorer
from strongbridge._kernels.remedies.tree import RiskTree
from strongbridge.errors import TooLargeError

_BATCH = 200_000  # fewer arcs are not worth a thread
_SUM_BITS = 58  # the bound on a link's gain is up to four times the risk
_HALF_BITS = 29


class LegFlows(NamedTuple):
    """The flow graphs from the sources and to the targets; None for a missing leg."""

    sources: Indices
    targets: Indices
    forward: FlowGraph | None
    reverse: FlowGraph | None


def solve_legs(
    succ: Adjacency, pred: Adjacency, sources: Indices, targets: Indices
) -> LegFlows:
    """Return the dominators from the sources and to the targets."""
    forward, reverse = both(
        lambda: flow_graph(succ, pred, sources) if len(sources) else None,
        lambda: flow_graph(pred, succ, targets) if len(targets) else None,
        succ.m,
    )
    return LegFlows(sources, targets, forward, reverse)


class Arcs(NamedTuple):
    """Edges between nodes, with a row for each link."""

    tails: Indices
    heads: Indices

    def take(self, rows: Any) -> "Arcs":
        """Return the arcs of some of the links."""
        return Arcs(self.tails[rows], self.heads[rows])


NO_ARCS = Arcs(*np.empty((2, 0, 1), np.int32))


class Risk:
    """The risk of a graph: the weight that each failure cuts off, times its odds.

    It is summed over the legs. Each counts only the vertices that it served at first.

    `odds` go by edge or by vertex, and None gives each 1. The only source, or the only
    target, never fails.
    """

    def __init__(
        self,
        succ: SortedLists,
        multigraph: bool,
        legs: LegFlows,
        weights: NDArray[Any],
        odds: NDArray[Any] | None,
        of_vertices: bool,
    ) -> None:
        self.existing = None if multigraph else succ
        self.starts = np.append(legs.sources, legs.targets)
        self.weights, self._exposed = weights, Exposed(of_vertices)
        self.nodes = np.full((2, succ.n), ROOT, np.int32)  # forward, then reverse
        self._counted = [np.full(1, NONE)]  # by node: the vertex whose weight it has
        by_node = [np.zeros(1, np.int64)]
        for way, flow in enumerate((legs.forward, legs.reverse)):
            if flow is None:
                continue
            if of_vertices:
                own = _vertex_odds(succ.n, legs, odds)
            else:
                own = _bridge_odds(succ, flow, odds, reverse=way == 1)
            nodes = self._exposed.add_leg(
                flow.solver, flow.pred, (own > 0).astype(np.int64).data
            )
            self.nodes[way] = nodes[: succ.n]
            kept = np.flatnonzero(self.nodes[way])
            is_served = np.asarray(flow.solver.number)[kept] != NONE
            self._counted.append(np.where(is_served, kept, NONE))
            by_node.append(np.where(is_served, own[kept], 0))
        self._odds = np.concatenate(by_node)
        # The odds and the weights share the bits of the risk, which is their product.
        spare = max(_SUM_BITS - _bits_for(weights), _HALF_BITS)
        self._odds_bits = min(_bits_for(self._odds), spare)
        self._weight_bits = _SUM_BITS - self._odds_bits
        if max(len(self._odds), succ.n).bit_length() >= _HALF_BITS:
            raise TooLargeError("the graph has too many vertices to count its risk")
        if weights.dtype.kind == "f" and not is_small(self._odds, self._odds_bits):
            self._odds = self._odds.astype(np.float64)
        self._rough_odds = comparable(self._odds, self._odds_bits)

    def _is_new(self, tails: Indices, heads: Indices) -> NDArray[np.bool_]:
        """Flag all but self-loops, and copies in a graph that has none."""
        is_new: NDArray[np.bool_] = tails != heads
        if self.existing is not None:
            is_new &= edge_numbers(self.existing, tails, heads) == NONE
        return is_new

    def new_edges(
        self, tails: Indices, heads: Indices, two_way: Any
    ) -> tuple[Indices, Indices]:
        """Return the ends of the edges that some links add, link by link."""
        back = self._is_new(heads, tails) & two_way
        is_added = np.column_stack([self._is_new(tails, heads), back])
        ends = np.column_stack([tails, heads])
        return ends[is_added], ends[:, ::-1][is_added]

    def arcs(self, tails: Indices, heads: Indices, two_way: Any) -> Arcs:
        """Return the arcs of some links. One that changes nothing leads to ROOT.

        `two_way` is a flag for all, or one for each.
        """
        forward, reverse = self.nodes
        starts, ends = [], []
        ways = [(tails, heads, True), (heads, tails, two_way)]
        for x, y, is_wanted in ways[: 1 + bool(np.any(two_way))]:
            is_new = (self._is_new(x, y) & is_wanted).astype(np.int32)
            starts += [forward.take(x), reverse.take(y)]
            ends += [forward.take(y) * is_new, reverse.take(x) * is_new]
        return Arcs(np.column_stack(starts), np.column_stack(ends))

    def node_weights(self, weights: NDArray[Any]) -> NDArray[Any]:
        """Return weights by node, given them by vertex."""
        return np.take(np.append(weights, 0), np.concatenate(self._counted))

    def rough_weights(self) -> Sums:
        """Return weights by node to plan with. Those too large to sum are rounded."""
        return comparable(self.node_weights(self.weights), self._weight_bits)

    def tree(
        self, node_weights: Sums, added: Arcs, odds: Sums | None = None
    ) -> RiskTree:
        """Return the tree with some `odds` by node; by default, those to plan with."""
        exposed = self._exposed
        tails = np.concatenate((exposed.tails.view(), added.tails.ravel()))
        heads = np.concatenate((exposed.heads.view(), added.heads.ravel()))
        return RiskTree(
            tails.data,
            heads.data,
            node_weights.data,
            (self._rough_odds if odds is None else odds).data,
            exposed.of_vertices,
        )

    def total(self, added: Arcs = NO_ARCS) -> Any:
        """Return the exact risk once some arcs are added."""
        return self._exactly(lambda tree: np.array([tree.risk]), added).item()

    def gains(self, arcs: Arcs) -> NDArray[Any]:
        """Return the exact risk that each link removes on its own."""
        return self._exactly(partial(_gains, arcs), NO_ARCS)

    def odds_against(self, added: Arcs) -> Sums:
        """Return, by leg and vertex, the odds of being cut off; NONE if unreached.

        Odds that are not small integers are in some other unit.
        """
        tree = self.tree(np.zeros_like(self._rough_odds), added)
        return np.append(tree.cut, NONE).take(np.take(tree.forest.position, self.nodes))

    def _exactly(self, read: Callable[[RiskTree], Sums], added: Arcs) -> NDArray[Any]:
        """Add up the parts of the odds and of the weights; it is linear in both."""

        def add_up(odds: Sums, weights: Sums) -> Sums:
            return read(self.tree(self.node_weights(weights), added, odds))

        def with_odds(odds: Sums) -> NDArray[Any]:
            return exact_sums(partial(add_up, odds), self.weights, self._weight_bits)

        return exact_sums(with_odds, self._odds, self._odds_bits)


def _bits_for(numbers: NDArray[Any]) -> int:
    """Return the bits in which `exact_sums` takes some numbers in one part."""
    if not is_small(numbers, _SUM_BITS):
        return _SUM_BITS
    return int(numbers.sum(dtype=np.float64)).bit_length() + 1


def _bridge_odds(
    succ: SortedLists, flow: FlowGraph, odds: NDArray[Any] | None, *, reverse: bool
) -> NDArray[Any]:
    """Return for each vertex the odds of the bridge into it, or 0."""
    own = np.zeros(flow.pred.n, np.int64 if odds is None else odds.dtype)
    tails, heads = bridges(flow.solver)
    ends = (heads, tails) if reverse else (tails, heads)
    own.put(heads, 1 if odds is None else odds.take(edge_numbers(succ, *ends)))
    return own


def _vertex_odds(n: int, legs: LegFlows, odds: NDArray[Any] | None) -> NDArray[Any]:
    own = np.append(np.ones(n, np.int64) if odds is None else odds, 0)
    for starts in legs.sources, legs.targets:
        if len(starts) == 1:
            own[starts] = 0
    return own


def _gains(arcs: Arcs, tree: RiskTree) -> Sums:
    tails, heads = arcs.tails.ravel(), arcs.heads.ravel()
    step = max(_BATCH, tree.succ.n)

    def score(first: int) -> Sums:
        batch = slice(first, first + step)
        scorer = Scorer(tree.succ.n)
        return np.asarray(scorer.gains(tree, tails[batch].data, heads[batch].data))

    firsts = range(0, len(tails), step)
    gains = np.concatenate([*in_order(score, firsts)]) if len(firsts) > 1 else score(0)
    return np.asarray(sum(gains.reshape(arcs.tails.shape).T))
