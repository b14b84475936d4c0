"""Plans of a few links: greedy steps with chains, and then swaps.

Gains can rise as links are added, so each step looks at all links afresh. A *step* is
one link or a chain, and a plan is a list of steps.
"""

from collections.abc import Iterator
from itertools import chain
from math import inf
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.arrays import MAX_COUNT
from strongbridge._kernels.base.keys import Indices, ends_of
from strongbridge._kernels.remedies.any_edge import AnyEdge
from strongbridge._kernels.remedies.moves import ChainFinder, LinkFinder
from strongbridge._kernels.remedies.risk import NO_ARCS, Arcs, Risk
from strongbridge._kernels.remedies.tree import RiskTree

Step = tuple[int, ...]
Floats = NDArray[np.float64]

_TURNS = 4  # of swaps, at most


class Choice(Protocol):
    """The links that a plan may take, each known by an integer."""

    def arcs(self, links: list[int]) -> Arcs:
        """Return the arcs that some links add."""

    def cost(self, links: list[int]) -> float:
        """Return what some links cost together."""

    def best(self, tree: RiskTree, room: int, money: float) -> tuple[Step, int | None]:
        """Return the best step, or none, and its exact gain if that is known."""


class ListedLinks:
    """The `Choice` among links that the caller lists.

    They are known by their row, and compared by their gain for each unit of price.
    """

    def __init__(
        self, first: RiskTree, arcs: Arcs, costs: Floats, prices: Floats
    ) -> None:
        self._arcs, self._costs, self._prices = arcs, costs, prices
        tails, heads = arcs.tails.ravel(), arcs.heads.ravel()
        self._singles = LinkFinder(
            first, tails.data, heads.data, costs.data, prices.data
        )
        self._chains = ChainFinder(first, self._singles)

    def arcs(self, links: list[int]) -> Arcs:
        return self._arcs.take(np.array(links, np.intp))

    def cost(self, links: list[int]) -> float:
        return sum(map(self._costs.item, sorted(links)))

    def best(self, tree: RiskTree, room: int, money: float) -> tuple[Step, int | None]:
        link, gain = self._singles.best(tree, money)
        rate = gain / self._prices.item(link)
        if room > 1 and (links := self._chains.best(tree, rate, room, money)):
            return tuple(links), None
        return (link,) if gain else (), gain


class AllLinks:
    """The `Choice` among links between any two vertices.

    They are known by the keys of their ends. Each costs 1.
    """

    def __init__(self, first: RiskTree, risk: Risk, two_way: bool) -> None:
        self._risk, self._two_way = risk, two_way
        forward, reverse = risk.nodes
        self._search = AnyEdge(
            first, forward.data, reverse.data, risk.existing, risk.starts.data, two_way
        )

    def arcs(self, links: list[int]) -> Arcs:
        return self._risk.arcs(*ends_of(np.array(links, np.int64)), self._two_way)

    def cost(self, links: list[int]) -> float:
        return len(links)

    def best(self, tree: RiskTree, room: int, money: float) -> tuple[Step, int | None]:
        if money < 1:
            return (), 0
        tail, head, gain = self._search.best(tree)
        return (tail << 32 | head,) if gain else (), gain


class _DraftPlan(NamedTuple):
    """A plan that may still be bettered. Plans compare by risk, and then by cost."""

    risk: int
    cost: float
    n_links: int
    steps: list[Step]


class Planner:
    """Makes plans of at most `count` links that cost at most `budget`."""

    def __init__(self, risk: Risk, count: int | None, budget: float | None) -> None:
        self._risk, self._weights = risk, risk.rough_weights()
        self._count = MAX_COUNT if count is None else min(int(count), MAX_COUNT)
        # The slack lets costs of 0.1 and 0.2 fit a budget of 0.3.
        self._budget = inf if budget is None else float(budget) * (1 + 1e-12)
        self._first = risk.tree(self._weights, NO_ARCS)

    def among_all(self, two_way: bool) -> tuple[Indices, Indices]:
        """Return the tails and the heads of the chosen links."""
        draft = self._plan(AllLinks(self._first, self._risk, two_way))
        return ends_of(np.fromiter(chain(*draft.steps), np.int64))

    def among(self, arcs: Arcs, costs: Floats) -> list[int]:
        """Return the rows of the chosen links."""
        if not len(costs):
            return []
        prices = [np.ones(len(costs))]
        if self._budget < inf and costs.min() < costs.max():
            # Gain for cost is usually better, but can miss one costly link.
            prices.append(np.maximum(costs, costs[costs > 0].min() / 1024))
        choices = (ListedLinks(self._first, arcs, costs, price) for price in prices)
        return [*chain(*min(map(self._plan, choices)).steps)]

    def _plan(self, choice: Choice) -> _DraftPlan:
        draft = self._filled(choice, [])[0]
        for _ in range(_TURNS):
            before, draft = draft, self._swapped(choice, draft)
            if draft[:3] == before[:3]:
                break
        return draft

    def _swapped(self, choice: Choice, draft: _DraftPlan) -> _DraftPlan:
        """Give up each part of a plan in turn for the best that then fits.

        The steps of the result are in falling order of what each link is worth.
        """
        worth: dict[Step, float] = {}

        def give_up(links: set[int]) -> int:
            nonlocal draft
            kept = [tuple(k for k in step if k not in links) for step in draft.steps]
            other, risk_without = self._filled(choice, [*filter(None, kept)])
            loss = risk_without - draft.risk
            if other[:3] < draft[:3]:
                draft = other
            return loss

        for step in draft.steps:
            worth[step] = give_up(set(step)) / len(step)
            for link in step if len(step) > 1 else ():
                give_up({link})
        for links in _weakest(draft.steps, worth):
            give_up(links)
        steps = sorted(draft.steps, key=lambda step: -worth.get(step, 0))
        return draft._replace(steps=steps)

    def _filled(self, choice: Choice, steps: list[Step]) -> tuple[_DraftPlan, int]:
        """Add the best steps while they fit. Also return the risk before them."""
        risks: list[int] = []
        while True:
            links = [*chain(*steps)]
            room, money = self._count - len(links), self._budget - choice.cost(links)
            tree = self._risk.tree(self._weights, choice.arcs(links))
            risks.append(tree.risk)
            step, gain = choice.best(tree, room, money) if room else ((), 0)
            if step:
                steps, links = [*steps, step], [*links, *step]
            if gain is not None and (not step or room == 1):
                draft = _DraftPlan(
                    tree.risk - gain, choice.cost(links), len(links), steps
                )
                return draft, risks[0]


def _weakest(steps: list[Step], worth: dict[Step, float]) -> Iterator[set[int]]:
    """Yield the links of the steps that are worth least, to make room for a chain."""
    ordered = sorted(steps, key=lambda step: worth.get(step, inf))
    for count in range(2, min(len(ordered), 3) + 1):
        yield set(chain(*ordered[:count]))
