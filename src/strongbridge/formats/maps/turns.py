"""Banned turns, which a graph keeps in its vertex attribute `banned_turns`.

A value such as "7>9 8>8" bans going on from an edge whose `id` is 7 to one whose
`id` is 9, and turning round on 8.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from strongbridge._inputs.edge_values import BACKWARD, FORWARD
from strongbridge._inputs.wording import count
from strongbridge.formats.maps.extract import NODE, WAY, Extract, Rows
from strongbridge.formats.maps.profiles import Profile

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


def read_turns(
    extract: Extract, profile: Profile, segments: Iterable[Rows], notes: list[str]
) -> dict[int, str]:
    """Return the turns that an extract's restrictions ban, by the row of their node.

    `segments` are four columns about the stretches of road between junctions: the two
    nodes, the way, and the directions. `notes` gains a count of those left out.
    """
    left_out: dict[str, list[int]] = defaultdict(list)
    restrictions = list(_restrictions(extract, profile, left_out))
    nodes = [restriction.node for restriction in restrictions]
    tails, heads, ways, runs = segments
    near = np.isin(tails, nodes) | np.isin(heads, nodes)
    entering: dict[int, Counter[int]] = defaultdict(Counter)
    leaving: dict[int, Counter[int]] = defaultdict(Counter)
    columns = (column[near].tolist() for column in (tails, heads, ways, runs))
    for tail, head, way, run in zip(*columns, strict=True):
        for u, v, direction in (tail, head, FORWARD), (head, tail, BACKWARD):
            if run & direction:
                leaving[u][way] += 1
                entering[v][way] += 1
    found: dict[int, set[tuple[int, int]]] = defaultdict(set)
    for number, is_only, from_ways, node, to_ways in restrictions:
        ins, outs = entering[node], leaving[node]
        before, after = ins.keys() & from_ways, outs.keys() & to_ways
        if any(ins[way] > 1 for way in before) or any(outs[way] > 1 for way in after):
            left_out["on a way that goes on past the turn"].append(number)
        elif after:
            found[node] |= {*product(before, outs.keys() - after if is_only else after)}
    for why, numbers in left_out.items():
        which = f"relation {numbers[0]}{' and more' if len(numbers) > 1 else ''}"
        some = count(len(numbers), "turn restriction")
        notes.append(f"Left out: {some} {why} ({which}).")
    ids = extract.ways.ids
    return {
        node: " ".join(f"{ids[a]}>{ids[b]}" for a, b in sorted(turns))
        for node, turns in found.items()
        if turns
    }


def _restrictions(
    extract: Extract, profile: Profile, left_out: dict[str, list[int]]
) -> Iterator[_Restriction]:
    """Yield the restrictions at nodes that bind a profile, and list any others."""
    relations, rows = extract.relations, np.arange(len(extract.relations))
    kinds = relations.classify(rows, profile.keys, profile.restriction)
    rows = rows[kinds != ""]
    roles = [defaultdict[tuple[str, int], list[int]](list) for _ in rows]
    members = (column.tolist() for column in extract.members_of(rows))
    for owner, kind, row, role in zip(*members, strict=True):
        roles[owner][role, kind].append(row)
    for row, found in zip(rows, roles, strict=True):
        number = relations.ids.item(row)
        before, via, after = found["from", WAY], found["via", NODE], found["to", WAY]
        if found["via", WAY]:
            left_out["over a way rather than at a node"].append(number)
        elif not (before and len(via) == 1 and after) or min(before + via + after) < 0:
            left_out["with a member that is missing"].append(number)
        else:
            yield _Restriction(number, kinds[row] == "only", before, via[0], after)
