"""A *chart* is the part of a graph that one picture needs: some dots and lines."""

from base64 import b64encode
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from strongbridge._inputs.geometry import Points
from strongbridge._inputs.links import Numbers, flags_at, numbers_of, spans
from strongbridge._kernels.base.arrays import NONE
from strongbridge.errors import ArgumentError
from strongbridge.page.drawn_graph import DrawnGraph, shortened
from strongbridge.page.scenario import Scenario
from strongbridge.questions.findings import NOTHING, Record

_FINEST_GRID, _COARSEST_GRID = 1024, 4
_BENDS_PER_LINE = 6


def packed(numbers: Any) -> list[int] | str:
    """Return a set as the gaps between the ends of its runs, or as bits if shorter."""
    if len(numbers) < 2:
        return [int(numbers[0]), 1] if len(numbers) else []
    numbers = np.sort(numbers)
    breaks = np.flatnonzero(numbers[1:] - numbers[:-1] > 1)
    if len(breaks) > 100 + numbers[-1] // 30:
        bits = np.packbits(flags_at(numbers, numbers[-1] + 1), bitorder="little")
        return b64encode(bits.tobytes()).decode()
    ends = np.zeros(2 * len(breaks) + 3, np.int64)
    ends[1], ends[-1] = numbers[0], numbers[-1] + 1
    ends[2:-1:2], ends[3:-1:2] = numbers[breaks] + 1, numbers[breaks + 1]
    return [*(ends[1:] - ends[:-1]).tolist()]


class Chart(NamedTuple):
    """Some dots and lines. A *rough* one stands for all between two grid squares."""

    dots: Numbers = NOTHING  # besides the ends of the lines
    lines: Numbers = NOTHING
    rough: Numbers = np.zeros((0, 3), np.int64)  # rows of a line and two dots

    def record(self, drawn: DrawnGraph, *, live: bool = False) -> Record:
        """Return the chart as columns. A `live` one can name its parts in steps."""
        links, names, exact = drawn.links, drawn.names, self.lines
        lines = np.append(exact, self.rough[:, 0])
        tails = np.append(links.tails[exact], self.rough[:, 1])
        heads = np.append(links.heads[exact], self.rough[:, 2])
        dots = np.unique(np.concatenate([self.dots, tails, heads]))
        streets, street = np.unique(names.street[exact], return_inverse=True)
        ids = [drawn.ids[v] for v in dots.tolist()]
        labels = map(names.brief, dots.tolist() if names.labels else ())
        record = {
            "dots": np.diff(dots, prepend=0).tolist(),
            "ids": ids if live else [*map(shortened, ids)],
            "labels": [*map(shortened, labels)],
            "degrees": drawn.degrees[dots].tolist(),
            "lines": np.diff(lines, prepend=0).tolist(),
            "tails": dots.searchsorted(tails).tolist(),
            "heads": dots.searchsorted(heads).tolist(),
            "twoWay": numbers_of(drawn.twin[lines] != NONE).tolist(),
            "copies": drawn.copy_numbers[exact].tolist() if live else [],
            "grades": drawn.grade[lines].tolist(),
            "streets": [shortened(names.street_names[k]) for k in streets.tolist()],
            "street": street.tolist(),  # rough lines come last, and have none
        }
        if places := drawn.places:
            points = places.points[dots].astype(object)
            points[~places.known[dots]] = None
            bends = places.bends[spans(places.bend_offsets, exact)]
            record["x"], record["y"] = points.T.tolist()
            record["bendCounts"] = places.bend_counts(exact).tolist()
            record["bends"] = np.diff(bends, axis=0, prepend=0).ravel().tolist()
        return record


def chart_among(scenario: Scenario, groups: Sequence[Any], dots: Any = ()) -> Chart:
    """Return some small groups of vertices with the lines within each, and more `dots`.

    It also has the scenario's facilities and links, and all of a graph that is small.
    """
    drawn = scenario.drawn
    if drawn.is_small:
        return Chart(drawn.model.alive, drawn.lines)
    groups = [*groups, *(way[:2] for way in scenario.model.built)]
    dots = np.concatenate([*map(numbers_of, [dots, *scenario.sites.values(), *groups])])
    edges = np.concatenate([NOTHING, *map(drawn.links.among, groups)])
    lines = drawn.line[edges[drawn.model.is_open[edges]]]
    return Chart(np.unique(dots), np.unique(lines))


def map_chart(drawn: DrawnGraph, box: Any, detail: int, exact: Chart) -> Chart:
    """Return what lies in a box of the map, with at most about `detail` lines.

    If there are more, those that are not part of `exact` become rough.
    """
    if (places := drawn.places) is None:
        raise ArgumentError("the graph has no map")
    lines = places.placed(drawn.lines[places.meets(box)[drawn.lines]])
    alone = np.flatnonzero(places.known & drawn.model.is_alive & (drawn.degrees == 0))
    points = places.points[alone]
    alone = alone[((box[:2] <= points) & (points <= box[2:])).all(axis=1)]
    dots = np.append(exact.dots, alone[:: len(alone) // (detail + 1) + 1])
    bends = places.bend_counts(lines).sum()
    if len(lines) <= detail and bends <= _BENDS_PER_LINE * detail:
        return Chart(dots, np.union1d(lines, exact.lines))
    lines = lines[~flags_at(exact.lines, drawn.links.m)[lines]]
    shares = (places.points - box[:2]) / max(box[2] - box[0], box[3] - box[1], 1)
    rough = _roughened(drawn, lines, shares, detail, exact.dots)
    return Chart(dots, exact.lines, rough)


def _roughened(
    drawn: DrawnGraph, lines: Numbers, shares: Points, detail: int, kept: Numbers
) -> Numbers:
    """Let one vertex stand for each square of a grid, as fine as `detail` allows.

    `shares` place the vertices across the grid, from 0 to 1. Those `kept` stay.
    """
    links, grid = drawn.links, _FINEST_GRID
    lines = lines[np.argsort(-drawn.grade[lines], kind="stable")]
    ends = links.tails[lines], links.heads[lines]
    used = np.flatnonzero(flags_at(np.concatenate(ends), links.n))
    x, y = shares[used].T
    while True:
        column, row = (numbers_of((axis * grid).clip(-1, grid) + 1) for axis in (x, y))
        square = row * (grid + 2) + column
        holder = np.full((grid + 2) ** 2, NONE)
        holder[square] = used
        is_last = grid <= _COARSEST_GRID
        if is_last or np.count_nonzero(holder != NONE) <= 0.6 * detail:
            dot = np.zeros(links.n, np.int64)
            dot[used], dot[kept] = holder[square], kept
            tails, heads = dot[ends[0]], dot[ends[1]]
            apart = np.flatnonzero(tails != heads)
            keys = np.minimum(tails, heads) << 32 | np.maximum(tails, heads)
            rows = apart[np.unique(keys[apart], return_index=True)[1]]
            if is_last or len(rows) <= detail:
                rows = np.sort(rows)[:: len(rows) // (detail + 1) + 1]
                return np.column_stack([lines[rows], tails[rows], heads[rows]])
        grid = grid * 3 // 4
