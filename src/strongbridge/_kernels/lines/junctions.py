"""Find where lines meet, and cut them there into the edges of a network."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.components import weak_labels
from strongbridge._kernels.base.groups import first_of_each
from strongbridge._kernels.base.keys import keys_of
from strongbridge._kernels.lines.contacts import Boxes, first_equal

Rows = NDArray[np.intp]
Floats = NDArray[np.float64]
Points = NDArray[np.float64]  # rows of x and y

HEADROOM = 2  # metres; a line that is higher than another by more passes over it
_RARE = 10  # junctions at shared points, for each end between two points of a line


class LinePieces(NamedTuple):
    """The edges that lines are cut into. Vertices are numbered from 0."""

    lines: Rows  # that each is a piece of
    tails: Rows
    heads: Rows
    course: tuple[Points, Rows, Rows]  # points, and each piece's first and last row
    lengths: Floats
    places: Points  # of the vertices


class Junctions:
    """The points at which lines are cut, and the junction that each belongs to.

    Line i has the `points` from row `offsets[i]` on, and `steps` has the metres from
    each point to the next. A `degree` is so many metres, or None in a plane.

    Each point may have a height and a layer. Heights, where they are known, keep
    any points apart. Layers keep only inner points apart, since a bridge ends on
    the ground.
    """

    def __init__(
        self,
        points: Points,
        offsets: Rows,
        steps: Floats,
        degree: float | None,
        heights: Floats | None,
        layers: Floats | None,
    ) -> None:
        self._points, self._steps, self._degree = points, steps, degree
        self._heights, self._layers = heights, layers
        steps[offsets[1:] - 1] = 0
        # Positions along the lines, as if all were laid end to end.
        self._along = np.zeros(len(points))
        steps[:-1].cumsum(out=self._along[1:])
        self._line = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
        self._is_end = np.zeros(len(points), bool)
        self._is_end[offsets[:-1]] = self._is_end[offsets[1:] - 1] = True
        self._cuts, self._junction = self._shared_points()

    def _shared_points(self) -> tuple[Rows, Rows]:
        place = first_equal(self._points)
        is_shared = place != np.arange(len(place), dtype=np.int32)
        is_shared.put(place[is_shared], True)
        cuts = np.flatnonzero(self._is_end | is_shared)
        junction, is_end = _renumbered(place[cuts].astype(np.intp)), self._is_end[cuts]
        n_places = junction.max()
        if self._heights is not None:
            junction = _set_apart(junction, self._heights[cuts], HEADROOM)
        if self._layers is not None:
            # An end joins a line that passes in its own layer, or else any other.
            layers = self._layers[cuts]
            alike = _set_apart(junction, layers, 0)
            is_passed = np.bincount(alike, ~is_end)[alike] > 0
            junction = _set_apart(junction, np.where(is_passed, layers, np.nan), 0)
        self.n_overpasses = int(junction.max() - n_places)
        # Lines that come from one point and go on to one point only run together.
        inner, at = cuts[~is_end], junction[~is_end]
        sides = place[inner - 1], place[inner + 1]
        course = keys_of(np.minimum(*sides), np.maximum(*sides))
        one_course, is_real = np.zeros(len(cuts), np.int64), np.zeros(len(cuts), bool)
        one_course[at] = course
        is_real[junction[is_end]] = is_real[at[course != one_course[at]]] = True
        keep = is_real[junction]
        return cuts[keep], junction[keep]

    def snap(
        self, tolerance: float, reach: float, *, may_pass_over: bool
    ) -> tuple[int, Points, Points]:
        """Join the ends of lines to what lies within `tolerance`. Call it once.

        Return how many were joined, the dead ends that missed by up to `reach`, and
        the ends that pass over a line. With `may_pass_over`, those are the ends that
        go on in another line, on a stretch that has no point there, in a layer whose
        junctions nearly all do have one.
        """
        cuts, junction = self._cuts, self._junction
        tolerance = max(tolerance, reach * 1e-6)  # for the rounding of floats
        is_dead_end = np.bincount(junction)[junction] == 1
        cut, segment, share, gap = self._contacts(max(tolerance, reach))
        along = _between(self._along, segment, share)
        piece = cuts.searchsorted(segment, "right") - 1
        # The nearer end of the piece that is touched, and how far away that is.
        before, after = (abs(along - self._along[cuts[piece + k]]) for k in (0, 1))
        nearer, away = piece + (after < before), np.minimum(before, after)

        # A line is close to its own end, and to that of a short line before it.
        is_short = np.diff(self._along[cuts]) <= 2 * max(tolerance, reach)
        short = np.flatnonzero(is_short & (np.diff(self._line[cuts]) == 0))
        cluster = _merged(junction, short, short + 1)
        fits = (cluster[cut] != cluster[nearer]) | (away > 3 * gap.clip(tolerance))
        if self._heights is not None:
            rise = _between(self._heights, segment, share) - self._heights[cuts[cut]]
            fits &= ~(abs(rise) > HEADROOM)
        if self._layers is not None:
            own = self._layers[cuts[cut]]
            meets_end = (away <= tolerance) & self._is_end[cuts[nearer]]
            lands = is_dead_end[cut] & (own != 0)
            fits &= (own == self._layers[segment]) | meets_end | lands

        touches = fits & (gap <= tolerance)
        from_a_point = np.minimum(share, 1 - share) * self._steps[segment]
        is_midway = touches & (from_a_point > reach)
        arms = np.bincount(junction, 2 - self._is_end[cuts])
        are_rare = _RARE * len(np.unique(cut[is_midway])) < np.count_nonzero(arms > 2)
        passes = is_midway & ~is_dead_end[cut] & (may_pass_over and are_rare)
        passing = self._points[cuts[np.unique(cut[passes])]]

        joins = np.flatnonzero(touches & ~passes)
        joined = np.unique(cut[joins])
        missed = np.setdiff1d(cut[fits & is_dead_end[cut]], joined)
        misses = self._points[cuts[missed]]
        # Of the contacts between an end and a piece, the closest counts.
        joins = joins[gap[joins].argsort(kind="stable")]
        joins = joins[np.unique(keys_of(cut[joins], piece[joins]), True)[1]]
        joins = joins[np.lexsort((share[joins], segment[joins]))]
        at_end, inside = joins[away[joins] <= tolerance], joins[away[joins] > tolerance]
        is_new = np.diff(along[inside], prepend=-np.inf) > tolerance
        repeats, new = np.flatnonzero(~is_new), inside[is_new]
        self._junction = _merged(
            junction,
            np.append(cut[at_end], cut[inside[repeats]]),
            np.append(nearer[at_end], cut[inside[repeats - 1]]),
        )
        if len(new):
            self._add_cuts(segment[new], share[new], self._junction[cut[new]])
        return len(joined), misses, passing

    def _contacts(self, reach: float) -> tuple[Rows, Rows, Floats, Floats]:
        """Return each end, as a cut, with each segment within `reach` of it.

        Also return at which share of the segment it is closest, and the gap there.
        """
        points, ends = self._points, np.flatnonzero(self._is_end[self._cuts])
        ends = ends[_firsts(self._junction[ends])]
        rows, lengths = self._cuts[ends], self._steps
        metres = np.ones((len(ends), 2))  # in a unit of x and of y, at each end
        if self._degree:
            metres[:, 0] = np.cos(np.radians(points[rows, 1])).clip(0.01)
            metres *= self._degree
        if (
            self._degree and np.ptp(points[:, 0]) > 180
        ):  # a step may cross the date line
            lengths = np.where(abs(np.diff(points[:, 0], append=0)) > 180, 0, lengths)
        box = reach / metres[:, 0].min(), reach / metres[0, 1]
        cell = 2 * lengths.mean() / metres[0, 1]
        end, segment = Boxes(points, rows, box, cell).crossed(lengths.data).T
        start = (points[segment] - points[rows[end]]) * metres[end]
        step = (points[segment + 1] - points[segment]) * metres[end]
        share = (-(start * step).sum(axis=1) / (step * step).sum(axis=1)).clip(0, 1)
        gap = np.hypot(*(start + share[:, None] * step).T)
        near = gap <= reach
        return ends[end[near]], segment[near], share[near], gap[near]

    def _add_cuts(self, segment: Rows, share: Floats, junction: Rows) -> None:
        """Cut these segments, which are in order, at a new point each."""
        rows = segment + 1
        points = _between(self._points.T, segment, share).T
        self._points = np.insert(self._points, rows, points, axis=0)
        self._along = np.insert(
            self._along, rows, _between(self._along, segment, share)
        )
        self._line = np.insert(self._line, rows, self._line[segment])
        self._is_end = np.insert(self._is_end, rows, False)
        among = self._cuts.searchsorted(rows)
        moved = self._cuts + rows.searchsorted(self._cuts, "right")
        self._cuts = np.insert(moved, among, rows + np.arange(len(rows)))
        self._junction = np.insert(self._junction, among, junction)

    def pieces(self) -> LinePieces:
        """Return the edges that the lines are cut into."""
        # The ends of lines are numbered first, in order of appearance, so that their
        # numbers depend neither on the projection nor on what meets in between.
        order = np.argsort(~self._is_end[self._cuts], kind="stable")
        vertex = np.empty(len(order), np.intp)
        vertex[order] = _renumbered(self._junction[order])
        places = self._points.take(self._cuts[order[_firsts(vertex[order])]], axis=0)
        k = np.flatnonzero(np.diff(self._line[self._cuts]) == 0)
        first, last = self._cuts[k], self._cuts[k + 1]
        course = self._points, first, last
        lengths = self._along[last] - self._along[first]
        return LinePieces(
            self._line[first], vertex[k], vertex[k + 1], course, lengths, places
        )


def _between(values: Floats, segment: Rows, share: Floats) -> Floats:
    start = values[..., segment]
    return start + share * (values[..., segment + 1] - start)


def _firsts(labels: Rows) -> Rows:
    """Return where each label first stands, in order."""
    positions = np.arange(len(labels))
    return np.flatnonzero(first_of_each(labels, positions)[labels] == positions)


def _renumbered(labels: Rows) -> Rows:
    """Return labels that count from 0, in order of appearance."""
    used, number = labels[_firsts(labels)], np.empty(labels.max() + 1, np.intp)
    number[used] = np.arange(len(used))
    return number[labels]


def _set_apart(junction: Rows, levels: Floats, most: float) -> Rows:
    """Split junctions where their levels differ by more than `most`.

    A level that is NaN goes with the highest.
    """
    order = np.lexsort((levels, junction))
    is_new = (np.diff(junction[order]) > 0) | (np.diff(levels[order]) > most)
    split = np.zeros(len(order), np.intp)
    split[order[1:]] = is_new.cumsum()
    return split


def _merged(junction: Rows, these: Rows, those: Rows) -> Rows:
    """Return the junction of each cut, once those of these pairs of cuts are one."""
    if not len(these):
        return junction
    ends = junction[these].astype(np.int32), junction[those].astype(np.int32)
    return weak_labels(junction.max() + 1, *ends).astype(np.intp)[junction]
