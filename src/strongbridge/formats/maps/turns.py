"""Banned turns, which a graph keeps in its vertex attribute `banned_turns`.

A value such as "7>9 8>8" bans going on from an edge whose `id` is 7 to one whose
`id` is 9, and turning round on 8.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import BACKWARD, FORWARD
from strongbridge._inputs.wording import count
from strongbridge.formats.maps.extract import NODE, WAY, Extract
from strongbridge.formats.maps.profiles import Profile

Rows = NDArray[Any]

BANNED_TURNS = "banned_turns"


def banned_pairs(value: Any) -> set[tuple[str, str]]:
    """Return the ids, as text, of the edges before and after each banned turn."""
    return {turn.partition(">")[::2] for turn in str(value).split()}


class _Restriction(NamedTuple):
    id: int
    is_only: bool
    before: list[int]  # rows of ways
    node: int
    after: list[int]


class TurnReader:
    """Finds the turns that an extract's restrictions ban for one profile."""

    def __init__(self, extract: Extract, profile: Profile) -> None:
        self._extract, self._profile = extract, profile
        self._left_out: dict[str, list[int]] = defaultdict(list)

    def notes(self) -> list[str]:
        return [
            f"Left out: {count(len(ids), 'turn restriction')} {why} "
            f"(relation {ids[0]}{' and more' if len(ids) > 1 else ''})."
            for why, ids in self._left_out.items()
        ]

    def banned(
        self, tails: Rows, heads: Rows, ways: Rows, runs: Rows
    ) -> dict[int, str]:
        """Return the attribute's value for each node that has one, by its row.

        Segment i joins two nodes along the way `ways[i]`, and runs as `runs[i]`.
        """
        restrictions = list(self._restrictions())
        nodes = [restriction.node for restriction in restrictions]
        near = np.isin(tails, nodes) | np.isin(heads, nodes)
        entering: dict[int, Counter[int]] = defaultdict(Counter)
        leaving: dict[int, Counter[int]] = defaultdict(Counter)
        segments = (column[near].tolist() for column in (tails, heads, ways, runs))
        for tail, head, way, run in zip(*segments, strict=True):
            for u, v, direction in (tail, head, FORWARD), (head, tail, BACKWARD):
                if run & direction:
                    leaving[u][way] += 1
                    entering[v][way] += 1
        found: dict[int, set[tuple[int, int]]] = defaultdict(set)
        for number, is_only, from_ways, node, to_ways in restrictions:
            ins, outs = entering[node], leaving[node]
            before, after = ins.keys() & from_ways, outs.keys() & to_ways
            if any(ins[way] > 1 for way in before) or any(outs[w] > 1 for w in after):
                self._left_out["on a way that goes on past the turn"].append(number)
            elif after:
                found[node].update(
                    product(before, outs.keys() - after if is_only else after)
                )
        ids = self._extract.ways.ids
        return {
            node: " ".join(f"{ids[a]}>{ids[b]}" for a, b in sorted(turns))
            for node, turns in found.items()
            if turns
        }

    def _restrictions(self) -> Iterator[_Restriction]:
        relations, profile = self._extract.relations, self._profile
        rows = np.arange(len(relations))
        kinds = relations.classify(rows, profile.keys, profile.restriction)
        rows = rows[kinds != ""]
        roles = [defaultdict[tuple[str, int], list[int]](list) for _ in rows]
        members = (column.tolist() for column in self._extract.members_of(rows))
        for owner, kind, row, role in zip(*members, strict=True):
            roles[owner][role, kind].append(row)
        for row, found in zip(rows, roles, strict=True):
            number = relations.ids.item(row)
            before, via, after = (
                found["from", WAY],
                found["via", NODE],
                found["to", WAY],
            )
            if found["via", WAY]:
                self._left_out["over a way rather than at a node"].append(number)
            elif (
                not (before and len(via) == 1 and after)
                or min(before + via + after) < 0
            ):
                self._left_out["with a member that is missing"].append(number)
            else:
                yield _Restriction(number, kinds[row] == "only", before, via[0], after)
