"""The *rows* of one first failure: what it strands with each second failure."""

from typing import Any

import cython
import numpy as np

from strongbridge._kernels.base.arrays import MAX_COUNT, NONE, Vec, unset_ints
from strongbridge._kernels.base.ctype import Ints, Longs, check_signals, i32, i64
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.pairs.branches import Branches
from strongbridge._kernels.pairs.pieces import Pieces
from strongbridge._kernels.pairs.planting import Planting
from strongbridge._kernels.pairs.tally import Interval, Listed, Tally


@cython.final
@cython.cclass
class _Subtrees:
    """What a second failure cuts off in one direction: now, and before the first."""

    branches: Branches
    now: Interval
    _before: Interval
    _top: Ints  # by part: its place in `branches`, if that agrees

    def __init__(self, planting: Planting, is_reverse: bool, tally: Tally) -> None:
        self.branches = Branches(planting, is_reverse)
        self.now = Interval(tally, self.branches.vertex, False)
        self._before = Interval(tally, self.branches.before.tree.vertex, True)
        self._top = np.zeros(planting.n_parts, np.int32).data

    @cython.cfunc
    @cython.nogil
    def index(self) -> None:
        for i in range(self.branches.size):
            if self.branches.part[i] != NONE:
                self._top[self.branches.part[i]] = i

    @cython.cfunc
    @cython.nogil
    def move_to(self, part: i32) -> None:
        top = self._top[part]
        if top >= self.branches.size or self.branches.part[top] != part:
            top = NONE
        self.now.move_to_subtree(top, self.branches.end)
        top = self.branches.before.top[part]
        self._before.move_to_subtree(top, self.branches.before.tree.end)

    @cython.cfunc
    @cython.nogil
    def clear(self) -> None:
        self.now.move(0, 0)
        self._before.move(0, 0)


@cython.final
@cython.cclass
class Rows:
    """One thread's work space. After an exception it must be thrown away."""

    seconds: Vec  # after `fail`: among these are all that strand something with it
    _planting: Planting
    _tally: Tally
    _forward: _Subtrees
    _reverse: _Subtrees
    _pieces: Pieces
    _passed: Interval  # a row that a full pass has found
    _first: i32
    _root: i32  # inside the main piece; NONE if the question is who is served
    _is_solved: bool  # whether the branches are the whole main piece
    _kept: i64  # at most the bulk of the main piece
    _rival: i64  # at least the bulk of any other
    _is_second: Marks
    _worst: Vec  # after `_find_worst`: the vertices of the worst open row
    _partners: Vec  # and the second failures that give it
    _weight: i64
    _least: i32  # its first vertex
    _row: Vec
    _in_row: Marks
    _in_worst: Marks

    def __init__(self, planting: Planting, listed: Listed) -> None:
        n = len(planting.bulk)
        self._planting, self._pieces = planting, planting.new_pieces()
        self._tally = Tally(planting.weights, planting.bulk, listed)
        self._forward = _Subtrees(planting, False, self._tally)
        self._reverse = _Subtrees(planting, True, self._tally)
        self._passed = Interval(self._tally, unset_ints(n), False)
        self.seconds, self._is_second = Vec(), Marks(planting.n_parts)
        self._worst, self._partners, self._row = Vec(), Vec(), Vec()
        self._in_row, self._in_worst = Marks(n), Marks(n)

    def keys(self, firsts: Ints) -> Any:
        """Return for each first failure the key of its worst row, as in `worst_row`."""
        found = np.zeros((len(firsts), 3), np.int64)
        key: Longs = found.reshape(-1).data
        self._tally.forget_spots()
        with cython.nogil:
            for k in range(len(firsts)):
                self._find_worst(firsts[k])
                key[3 * k], key[3 * k + 1] = -self._weight, -self._worst.size
                key[3 * k + 2] = self._least
                if k & 63 == 63 or self._is_solved:
                    check_signals()
        return found

    def worst_row(self, first: i32) -> tuple[tuple[int, int, int], Any, Any]:
        """Return the worst row that is not filed under a listed spot; it may be empty.

        That is a key, its sorted vertices, and the second failures that give it. The
        key, which sorts the worst first, is -weight, -count and the first vertex.
        """
        self._tally.forget_spots()
        with cython.nogil:
            self._find_worst(first)
            check_signals()
        key = -self._weight, -self._worst.size, self._least
        return key, np.sort(self._worst.view()), np.sort(self._partners.view())

    def every_row(self, first: i32) -> dict[int, list[int]]:
        """Return the vertices that each second failure strands, if it strands any."""
        rows = {}
        self._tally.forget_spots()
        self._fail(first)
        for k in range(self.seconds.size):
            if self._measure(self.seconds.data[k]):
                self._list_row()
                rows[self.seconds.data[k]] = np.sort(self._row.view()).tolist()
        self._undo()
        return rows

    # The first failure.

    @cython.cfunc
    @cython.nogil
    def _fail(self, a: i32) -> None:
        self._first, self._root = a, self._planting.root_near(a)
        self.seconds.size, self._is_solved = 0, False
        if self._planting.forward.is_first[a]:
            self._forward.branches.fail(a)
        if self._planting.reverse.is_first[a]:
            self._reverse.branches.fail(a)
        if not (
            self._forward.branches.wanted.size
            or self._reverse.branches.wanted.size
            or self._planting.unseats[a]
        ):
            return  # any pair with a is found from its other part
        self._forward.branches.fail(a)
        self._reverse.branches.fail(a)
        if self._root != NONE:
            self._rival = self._planting.loss(a)
            self._kept = self._planting.whole(a) - self._rival
            self._is_solved = self._planting.may_unseat(
                a,
                self._forward.branches.wanted_bulk()
                + self._reverse.branches.wanted_bulk(),
            )
        if not self._is_solved:
            self._lay_out()
        elif not self._solve_from_centre():
            return
        self._is_second.clear()
        self._add_seconds(self._forward)
        self._add_seconds(self._reverse)

    @cython.cfunc
    @cython.nogil
    def _lay_out(self) -> None:
        self._forward.branches.lay_out(self._reverse.branches)
        self._reverse.branches.lay_out(self._forward.branches)

    @cython.cfunc
    @cython.nogil
    def _solve_from_centre(self) -> bool:
        """Root the trees where few second failures can leave the root behind.

        Returns whether the main piece is large enough to be split.
        """
        if self._planting.may_unseat(self._first, 0):
            self._pieces.find(self._root, self._first, self._first)
            if self._pieces.size < 2:
                return False
            self._rival = self._pieces.rival
            if self._planting.unseats[self._first]:
                self._root = self._pieces.first
            self._solve()
        else:
            self._lay_out()
        centre = self._forward.branches.centre(self._root, self._kept)
        if centre == self._root:
            centre = self._reverse.branches.centre(self._root, self._kept)
        self._root = centre
        self._solve()
        return True

    @cython.cfunc
    @cython.nogil
    def _solve(self) -> None:
        self._forward.branches.solve(self._root)
        self._reverse.branches.solve(self._root)
        self._lay_out()
        self._kept = self._forward.branches.load[0]

    @cython.cfunc
    @cython.nogil
    def _add_seconds(self, subtrees: _Subtrees) -> None:
        subtrees.index()
        for i in range(subtrees.branches.size):
            b = subtrees.branches.part[i]
            if b == NONE or self._is_second.has(b):
                continue
            is_second: bool = subtrees.branches.has_gained(i)
            if self._planting.unseats[
                b
            ]:  # it is a first failure, and finds all its pairs
                is_second = self._first < b and self._planting.unseats[self._first] != 0
            if is_second:
                self._is_second.add(b)
                self.seconds.push(b)

    @cython.cfunc
    @cython.nogil
    def _undo(self) -> None:
        self._passed.move(0, 0)
        self._forward.clear()
        self._reverse.clear()
        self._forward.branches.undo()
        self._reverse.branches.undo()

    # The second failure.

    @cython.cfunc
    @cython.nogil
    def _measure(self, b: i32) -> bool:
        """Put what the pair strands in the tally, and return whether there is any."""
        self._passed.move(0, 0)
        if self._planting.unseats[b]:
            return self._measure_by_passes(b)
        self._forward.move_to(b)
        self._reverse.move_to(b)
        if not self._tally.count or self._root == NONE:
            return self._tally.count > 0
        parted: i64 = self._tally.covered_bulk
        if not self._is_solved:
            parted += self._planting.loss(b)
        if self._kept - parted <= max(parted, self._rival):
            return self._measure_by_passes(b)
        # The root is in the main piece, so that must lie inside the one without b.
        return not (
            self._planting.forward.cuts_off(b, self._root)
            or self._planting.reverse.cuts_off(b, self._root)
        )

    @cython.cfunc
    @cython.nogil
    def _measure_by_passes(self, b: i32) -> bool:
        """Follow the definition."""
        root = self._planting.root_near(b)
        shared: i32 = 0
        stranded: i32 = 0
        self._forward.clear()
        self._reverse.clear()
        self._pieces.find(root, b, b)
        for i in range(self._pieces.left.vertices.size):
            v = self._pieces.left.vertices.data[i]
            if (
                self._pieces.in_main(v)
                and self._forward.branches.keeps(v)
                and self._reverse.branches.keeps(v)
            ):
                self._passed.vertex[shared] = v
                shared += 1
        if shared < 2:
            return False
        self._pieces.find(root, self._first, b)
        for i in range(shared):
            v = self._passed.vertex[i]
            if not self._pieces.in_main(v):
                self._passed.vertex[stranded] = v
                stranded += 1
        if shared - stranded == self._pieces.size:
            self._passed.move(0, stranded)
        return self._tally.count > 0

    @cython.cfunc
    @cython.nogil
    def _list_row(self) -> None:
        self._row.size = 0
        self._in_row.clear()
        self._list_from(self._forward.now)
        self._list_from(self._reverse.now)
        self._list_from(self._passed)

    @cython.cfunc
    @cython.nogil
    def _list_from(self, interval: Interval) -> None:
        for i in range(interval.low, interval.high):
            v = interval.vertex[i]
            if self._tally.has(v) and not self._in_row.has(v):
                self._in_row.add(v)
                self._row.push(v)

    # The worst row.

    @cython.cfunc
    @cython.nogil
    def _find_worst(self, a: i32) -> None:
        """Measure every row, and list only those that tie for the worst."""
        self._fail(a)
        count: i32 = 0
        tied: i32 = 0
        self._weight = self._least = self._worst.size = self._partners.size = 0
        for k in range(self.seconds.size):
            b = self.seconds.data[k]
            if not self._measure(b) or self._tally.is_filed():
                continue
            lead: i64 = self._tally.weight - self._weight
            if not lead:
                lead = self._tally.count - count
            if lead > 0:
                self._weight, count, tied = self._tally.weight, self._tally.count, 0
            if lead >= 0:
                self.seconds.data[tied] = b
                tied += 1
        self._in_worst.clear()
        for k in range(tied):
            self._measure(self.seconds.data[k])
            self._list_row()
            self._keep_if_first(self.seconds.data[k])
        self._undo()

    @cython.cfunc
    @cython.nogil
    def _keep_if_first(self, b: i32) -> None:
        """Of two rows of one size, the first has the least vertex not in both."""
        ours = _least_outside(self._row, self._in_worst)
        theirs = _least_outside(self._worst, self._in_row)
        if ours < theirs:
            self._worst.size = self._partners.size = 0
            self._in_worst.clear()
            self._least = _least_outside(self._row, self._in_worst)
            for k in range(self._row.size):
                self._worst.push(self._row.data[k])
                self._in_worst.add(self._row.data[k])
        if ours <= theirs:
            self._partners.push(b)


@cython.cfunc
@cython.nogil
def _least_outside(vertices: Vec, others: Marks) -> i32:
    least: i32 = MAX_COUNT
    for k in range(vertices.size):
        if not others.has(vertices.data[k]):
            least = min(least, vertices.data[k])
    return least
