"""A *chart* is the part of a graph that one picture needs: some dots and lines."""

from base64 import b64encode
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from strongbridge._inputs.links import Numbers, flags_at, numbers_of, spans
from strongbridge._kernels.base.arrays import NONE
from strongbridge.page.atlas import Atlas, shortened
from strongbridge.questions.findings import NOTHING

_FINEST_GRID, _COARSEST_GRID = 1024, 4
_BENDS_PER_LINE = 6
_SMALL_VERTICES, _SMALL_EDGES = 80, 240


def is_small(atlas: Atlas) -> bool:
    """Return whether one diagram can show the whole graph."""
    return atlas.links.n <= _SMALL_VERTICES and atlas.links.m <= _SMALL_EDGES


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
    """A rough line stands for all the lines between two squares of a grid."""

    dots: Numbers = NOTHING  # besides the ends of the lines
    lines: Numbers = NOTHING
    rough: Numbers = np.zeros((0, 3), np.int64)  # rows of a line and two dots

    def record(self, atlas: Atlas, *, live: bool = False) -> dict[str, Any]:
        """Return the chart as columns. A `live` one can name its parts in steps."""
        links, exact = atlas.links, self.lines
        lines = np.append(exact, self.rough[:, 0])
        tails = np.append(links.tails[exact], self.rough[:, 1])
        heads = np.append(links.heads[exact], self.rough[:, 2])
        dots = np.unique(np.concatenate([self.dots, tails, heads]))
        streets, street = np.unique(atlas.names.street[exact], return_inverse=True)
        ids = [atlas.ids[v] for v in dots.tolist()]
        record: dict[str, Any] = {
            "dots": np.diff(dots, prepend=0).tolist(),
            "ids": ids if live else [*map(shortened, ids)],
            "labels": [shortened(atlas.names.brief(v)) for v in dots.tolist()]
            if atlas.names.labels
            else [],
            "degrees": atlas.degrees[dots].tolist(),
            "lines": np.diff(lines, prepend=0).tolist(),
            "tails": dots.searchsorted(tails).tolist(),
            "heads": dots.searchsorted(heads).tolist(),
            "twoWay": numbers_of(atlas.twin[lines] != NONE).tolist(),
            "copies": atlas.copy_numbers[exact].tolist() if live else [],
            "grades": atlas.grade[lines].tolist(),
            "streets": [
                shortened(atlas.names.street_names[k]) for k in streets.tolist()
            ],
            "street": street.tolist(),  # rough lines come last, and have none
        }
        if (places := atlas.places) is not None:
            points = places.points[dots].astype(object)
            points[~places.known[dots]] = None
            bends = atlas.bends[spans(atlas.bend_offsets, exact)]
            record["x"], record["y"] = points.T.tolist()
            offsets = atlas.bend_offsets
            record["bendCounts"] = (offsets[exact + 1] - offsets[exact]).tolist()
            record["bends"] = np.diff(bends, axis=0, prepend=0).ravel().tolist()
        return record


def chart_among(atlas: Atlas, groups: Sequence[Sequence[int]]) -> Chart:
    """Return some small groups of vertices, with the lines within each."""
    dots = np.concatenate([NOTHING, *map(numbers_of, groups)])
    edges = np.concatenate([NOTHING, *map(atlas.links.among, groups)])
    return Chart(
        np.unique(dots), np.unique(atlas.line[edges[atlas.model.is_open[edges]]])
    )


def map_chart(
    atlas: Atlas, box: Sequence[float], detail: int, exact: Chart | None = None
) -> Chart:
    """Return what lies in a box, with at most about `detail` lines.

    If there are more, those that are not part of `exact` become rough.
    """
    assert atlas.places is not None
    links, places, exact = atlas.links, atlas.places, exact or Chart()
    left, top, right, bottom = atlas.boxes
    seen = (left <= box[2]) & (top <= box[3]) & (right >= box[0]) & (bottom >= box[1])
    lines = atlas.lines[seen[atlas.lines]]
    lines = lines[places.known[links.tails[lines]] & places.known[links.heads[lines]]]
    x, y = places.points.T
    inside = (box[0] <= x) & (x <= box[2]) & (box[1] <= y) & (y <= box[3])
    alone = np.flatnonzero(
        inside & places.known & atlas.model.is_alive & (atlas.degrees == 0)
    )
    dots = np.append(exact.dots, alone[:: len(alone) // (detail + 1) + 1])
    bends = (atlas.bend_offsets[lines + 1] - atlas.bend_offsets[lines]).sum()
    if len(lines) <= detail and bends <= _BENDS_PER_LINE * detail:
        return Chart(dots, np.union1d(lines, exact.lines))
    lines = lines[~flags_at(exact.lines, links.m)[lines]]
    return Chart(dots, exact.lines, _roughened(atlas, lines, box, detail, exact.dots))


def _roughened(
    atlas: Atlas, lines: Numbers, box: Sequence[float], detail: int, kept: Numbers
) -> Numbers:
    """Let one vertex stand for each square of a grid, as fine as `detail` allows."""
    assert atlas.places is not None
    links, grid = atlas.links, _FINEST_GRID
    lines = lines[np.argsort(-atlas.grade[lines], kind="stable")]
    ends = links.tails[lines], links.heads[lines]
    used = np.flatnonzero(flags_at(np.concatenate(ends), links.n))
    side = max(box[2] - box[0], box[3] - box[1], 1)
    x, y = (atlas.places.points[used] - box[:2]).T / side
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
