"""Many groups on a map, each failing as in `Solver.fail`, tried locally at once."""

from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np

from strongbridge._inputs.links import Flags, Numbers, flags_at, numbers_of, spans
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import keys_of
from strongbridge.graph import indexed
from strongbridge.multiple_failures.groups import Members, Tried, try_groups
from strongbridge.questions.street_graph import END, Blocks, StreetGraph
from strongbridge.questions.street_solver import Solver

_MOST_CHOICES = 256  # of the points at which to block one group's streets


class _Closed(NamedTuple):
    """The edges of all groups. The two directions of a street are blocked alike."""

    groups: Numbers
    edges: Numbers
    leading: Numbers  # the direction along which the ticks count
    ticks: Numbers  # NONE where the choice matters only to the street's own places


def try_street_groups(
    solver: Solver, count: int, vertices: Members, edges: Members
) -> Tried:
    """Return the numbers of some groups of vertices, or else of edges."""
    streets = solver.streets
    if not len(edges[0]):
        return try_groups(solver.analysis, count, _whole(streets, vertices), edges)
    groups, own = (column[streets.piece_counts[edges[1]] > 0] for column in edges)
    back = streets.opposite[own]
    is_turned = (back != NONE) & (back < own)
    is_turned &= np.isin(keys_of(groups, back.clip(0)), keys_of(groups, own))
    leading = np.where(is_turned, back, own)
    closed = _Closed(groups, own, leading, np.full(len(own), NONE))
    closed, origins, too_many = _with_choices(streets, closed, count)
    tried = _settled(solver, closed, len(origins), vertices)
    known = ~flags_at([*too_many, *origins[~tried.known]], count)
    if not known.any():
        return tried._replace(known=known)
    order = np.lexsort((-tried.numbers["cut_off"], origins))
    worst = order[origins[order].searchsorted(np.arange(count))]
    numbers = {key: column[worst] for key, column in tried.numbers.items()}
    return tried._replace(known=known, numbers=numbers)


def _whole(streets: StreetGraph, vertices: Members) -> Members:
    """Add the vertices that fail with each junction."""
    (groups, own), (added, owners) = vertices, streets.opened
    order = np.argsort(owners, kind="stable")
    offsets = owners[order].searchsorted(np.arange(len(streets.junction) + 1))
    return (
        np.append(groups, groups.repeat(np.diff(offsets)[own])),
        np.append(own, added[order[spans(offsets, own)]]),
    )


def _stops(streets: StreetGraph, closed: _Closed) -> tuple[Numbers, Numbers, Numbers]:
    """Return the row, the vertex and the tick of each stop along the closed streets."""
    pieces = streets.pieces_of(closed.leading)
    rows = np.arange(len(closed.edges)).repeat(streets.piece_counts[closed.leading])
    ticks = numbers_of(streets.start[pieces])
    stops = indexed(streets.graph).links.tails[pieces]
    return rows[ticks > 0], stops[ticks > 0], ticks[ticks > 0]


def _with_choices(
    streets: StreetGraph, closed: _Closed, count: int
) -> tuple[_Closed, Numbers, list[int]]:
    """Add a copy of a group for each way to block its streets that have a facility.

    Also return the group that each stands for, and those with too many ways.
    """
    rows, stops, ticks = _stops(streets, closed)
    found = np.isin(stops, np.append(streets.sources, streets.targets))
    choices: dict[int, dict[int, set[int]]] = {}
    for row, tick in zip(rows[found].tolist(), ticks[found].tolist(), strict=True):
        of_group = choices.setdefault(closed.groups.item(row), {})
        street = of_group.setdefault(closed.leading.item(row), {0, END - 1})
        street.update((tick - 1, tick))
    copies, origins, too_many = [closed], [*range(count)], []
    for group, of_group in choices.items():
        if prod(map(len, of_group.values())) > _MOST_CHOICES:
            too_many.append(group)
            continue
        own = slice(*closed.groups.searchsorted([group, group + 1]))
        edges, leading = closed.edges[own], closed.leading[own]
        for choice in product(*of_group.values()):
            tick_of = dict(zip(of_group, choice, strict=True))
            ticks = numbers_of([tick_of.get(e, NONE) for e in leading.tolist()])
            copies.append(
                _Closed(np.full(len(edges), len(origins)), edges, leading, ticks)
            )
            origins.append(group)
    columns = (np.concatenate(column) for column in zip(*copies, strict=True))
    return _Closed(*columns), numbers_of(origins), too_many


def _settled(solver: Solver, closed: _Closed, count: int, vertices: Members) -> Tried:
    """Block a street at its end, unless blocking its start cuts its places off."""
    streets, groups = solver.streets, closed.groups

    def tried(at_end: Flags) -> Tried:
        ticks = np.where(closed.ticks == NONE, (END - 1) * at_end, closed.ticks)
        ticks = np.where(closed.edges == closed.leading, ticks, END - 1 - ticks)
        pieces = streets.pieces_at(Blocks(closed.edges, ticks))
        return try_groups(solver.analysis, count, vertices, (groups, pieces))

    first = tried(np.zeros(len(groups), bool))
    rows, stops, _ = _stops(streets, closed)
    if not len(stops) or not first.known.any():
        return first
    lost = keys_of(np.arange(count).repeat(np.diff(first.offsets)), first.cut_off)
    is_spared = ~np.isin(keys_of(groups[rows], stops), lost)
    second = tried(flags_at(rows[is_spared], len(groups)))
    known = first.known & second.known
    if not solver.is_access:  # nor may the points decide which piece is the main one
        labels, weights = solver.analysis.strong_components().labels, streets.weights
        moving = np.bincount(groups[rows], weights[stops].astype(float), count)
        at_stake = (moving + second.numbers["cut_off"])[groups[rows]]
        whole = np.bincount(labels, weights.astype(float))[labels[stops]]
        is_close = (2 * at_stake >= whole) & (whole > weights[stops])
        known &= ~flags_at(groups[rows[is_close]], count)
    return second._replace(known=known)
