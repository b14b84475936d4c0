"""The points at which to block closed streets, so that they cut off most.

Such a point is beside a junction or a facility. Unless a street has a facility, the
choice matters only to its own places, so it is *settled* for all such streets at once.
For the others, each choice has to be tried.
"""

from collections.abc import Callable, Iterator
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np

from strongbridge._inputs.links import Numbers, flags_at, numbers_of
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import keys_of
from strongbridge.multiple_failures.groups import Members
from strongbridge.questions.street_graph import END, Blocks, StreetGraph

Choices = dict[int, list[int]]  # for some leading edges, the ticks to try

_FEW_VARIANTS = 16  # ways to block some streets, of which all are always tried


class Blocking(NamedTuple):
    """The closed edges of one or many groups, and where each is blocked.

    The groups are in order. The two directions of a street are blocked at one point.
    """

    streets: StreetGraph
    groups: Numbers
    edges: Numbers
    leading: Numbers  # the direction along which the ticks count
    ticks: Numbers  # NONE where the point is still to be chosen

    @classmethod
    def of(cls, streets: StreetGraph, closed: Members) -> "Blocking":
        """Return some groups of the user's edges, with no point chosen yet."""
        groups, edges = (c[streets.piece_counts[closed[1]] > 0] for c in closed)
        street = streets.street_of(edges)
        is_closed_too = np.isin(keys_of(groups, street), keys_of(groups, edges))
        leading = np.where(is_closed_too, street, edges)
        return cls(streets, groups, edges, leading, np.full(len(edges), NONE))

    def blocks(self) -> Blocks:
        """Return the points, each along its own edge. All must be chosen."""
        is_leading = self.edges == self.leading
        ticks = np.where(is_leading, self.ticks, END - 1 - self.ticks)
        return Blocks(self.edges, ticks)

    def pieces(self) -> Numbers:
        """Return the piece that is blocked of each edge."""
        return self.streets.pieces_at(self.blocks())

    def stops(self) -> tuple[Numbers, Numbers, Numbers]:
        """Return the row, the vertex and the tick of each place along the edges."""
        streets = self.streets
        pieces = streets.pieces_of(self.leading)
        rows = np.arange(len(self.edges)).repeat(streets.piece_counts[self.leading])
        ticks, vertices = numbers_of(streets.start[pieces]), streets.links.tails[pieces]
        return rows[ticks > 0], vertices[ticks > 0], ticks[ticks > 0]

    def settled(self, lost: Callable[["Blocking"], Numbers]) -> "Blocking":
        """Block each street that is left at its end, unless its start cuts places off.

        `lost` gives the key of each group with each vertex that it cuts off.
        """
        at_start = self._replace(ticks=self.ticks.clip(0))
        if not (is_left := self.ticks == NONE).any():
            return at_start
        rows, vertices, _ = self.stops()
        rows, vertices = rows[is_left[rows]], vertices[is_left[rows]]
        if not len(rows):
            return at_start
        is_spared = ~np.isin(keys_of(self.groups[rows], vertices), lost(at_start))
        at_end = flags_at(rows[is_spared], len(self.edges))
        return self._replace(ticks=np.where(at_end, END - 1, at_start.ticks))

    def _choices(self, *, of_all: bool) -> dict[int, Choices]:
        """Return by group those of streets with a facility, or `of_all` with places."""
        rows, vertices, ticks = self.stops()
        ends = np.append(self.streets.sources, self.streets.targets)
        is_facility, found = np.isin(vertices, ends), dict[int, Choices]()
        is_leading = self.edges[rows] == self.leading[rows]
        for k in np.flatnonzero(is_leading & (is_facility | of_all)).tolist():
            of_group = found.setdefault(self.groups.item(rows[k]), {})
            choice = of_group.setdefault(self.edges.item(rows[k]), [0, END - 1])
            choice += [ticks.item(k) - 1, ticks.item(k)] if is_facility[k] else []
        return found

    def in_turns(self, most: int) -> list[Choices]:
        """Return the choices of the only group, in turns of about `most` variants.

        If a few cover all its streets, there is one turn, and nothing to settle.
        """
        if len(self.edges) <= 2 * _FEW_VARIANTS:
            every = self._choices(of_all=True).get(0, {})
            if _count(every) <= _FEW_VARIANTS:
                return [every]
        most = max(most, _FEW_VARIANTS)
        turns: list[Choices] = [{}]
        for edge, ticks in self._choices(of_all=False).get(0, {}).items():
            if turns[-1] and _count(turns[-1]) * len(ticks) > most:
                turns.append({})
            turns[-1][edge] = ticks
        return turns

    def variants(self, group: int, choices: Choices) -> Iterator["Blocking"]:
        """Yield one group alone, for each way to make some choices."""
        own = slice(*self.groups.searchsorted([group, group + 1]))
        alone = Blocking(self.streets, *(column[own] for column in self[1:]))
        for choice in product(*choices.values()):
            ticks = alone.ticks.copy()
            for edge, tick in zip(choices, choice, strict=True):
                ticks[alone.leading == edge] = tick
            yield alone._replace(ticks=ticks)

    def with_variants(
        self, count: int, most: int
    ) -> tuple["Blocking", Numbers, list[int]]:
        """Add, as further groups, each way to block the streets that have a facility.

        Also return which of the `count` groups each stands for, and those that have
        more than `most` ways.
        """
        every, origins, too_many = [self[1:]], [*range(count)], []
        for group, choices in self._choices(of_all=False).items():
            if _count(choices) > most:
                too_many.append(group)
                continue
            for variant in self.variants(group, choices):
                groups = np.full_like(variant.groups, len(origins))
                every.append((groups, *variant[2:]))
                origins.append(group)
        columns = (np.concatenate(column) for column in zip(*every, strict=True))
        return Blocking(self.streets, *columns), numbers_of(origins), too_many


def _count(choices: Choices) -> int:
    return prod(map(len, choices.values()))
