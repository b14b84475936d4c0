"""The *rows* of one first failure: what it strands with each second failure."""

from typing import Any

import cython
import numpy as np

from strongbridge._kernels.base.arrays import MAX_COUNT, NONE, Vec, unset_ints
from strongbridge._kernels.base.ctype import Ints, Longs, check_signals, i32, i64
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.pairs.branches import Branches
from strongbridge._kernels.pairs.intact import IntactTrees
from strongbridge._kernels.pairs.main_piece import MainPiece
from strongbridge._kernels.pairs.tally import Interval, ListedSpots, Tally


@cython.final
@cython.cclass
class _SecondCut:
    """What a second failure cuts off in one direction: now, and before the first."""

    branches: Branches
    now: Interval
    _before: Interval
    _top: Ints  # by part: its place in `branches`; stale unless that has the part there

    def __init__(self, intact: IntactTrees, tally: Tally, is_reverse: bool) -> None:
        self.branches = Branches(intact, is_reverse)
        self.now = Interval(tally, self.branches.vertex, bars=False)
        self._before = Interval(tally, self.branches.before.tree.vertex, bars=True)
        self._top = np.zeros(intact.n_parts, np.int32).data

    @cython.cfunc
    @cython.nogil
    def index(self) -> None:
        for i in range(self.branches.size):
            if self.branches.part[i] != NONE:
                self._top[self.branches.part[i]] = i

    @cython.cfunc
    @cython.nogil
    def _place(self, part: i32) -> i32:
        top = self._top[part]
        if top >= self.branches.size or self.branches.part[top] != part:
            return NONE
        return top

    @cython.cfunc
    @cython.nogil
    def load(self, part: i32) -> i64:
        """Return the bulk that a part now cuts off in the layout."""
        top = self._place(part)
        return 0 if top == NONE else self.branches.load[top]

    @cython.cfunc
    @cython.nogil
    def move_to(self, part: i32) -> None:
        self.now.move_to_subtree(self._place(part), self.branches.end)
        top = self.branches.before.top[part]
        self._before.move_to_subtree(top, self.branches.before.tree.end)

    @cython.cfunc
    @cython.nogil
    def clear(self) -> None:
        self.now.move(0, 0)
        self._before.move(0, 0)


@cython.final
@cython.cclass
class PairRows:
    """Finds what a first failure strands with each second one.

    It is one thread's work space. After an exception it must be thrown away.
    """

    seconds: Vec  # after `_fail`: the parts that may strand something with the first
    _intact: IntactTrees
    _tally: Tally
    _forward: _SecondCut
    _reverse: _SecondCut  # the same, if the question is symmetric
    _pieces: MainPiece
    _passed: Interval  # a row that a full pass has found
    _first: i32
    _root: i32  # inside the main piece; NONE if the question is who is served
    _is_solved: bool  # whether the branches are the whole main piece
    _kept: i64  # a lower bound on the bulk of the main piece
    _rival: i64  # an upper bound on the bulk of any other piece
    _is_second: Marks
    _worst: Vec  # after `_find_worst`: the vertices of the worst row not yet filed
    _partners: Vec  # and the second failures that give it
    _weight: i64
    _least: i32  # its first vertex
    _row: Vec
    _in_row: Marks
    _in_worst: Marks

    def __init__(self, intact: IntactTrees, listed: ListedSpots) -> None:
        n = len(intact.bulk)
        self._intact, self._pieces = intact, intact.new_pieces()
        self._tally = Tally(intact.weights, intact.bulk, listed)
        self._forward = _SecondCut(intact, self._tally, is_reverse=False)
        self._reverse = self._forward
        if not intact.is_symmetric:
            self._reverse = _SecondCut(intact, self._tally, is_reverse=True)
        self._passed = Interval(self._tally, unset_ints(n), bars=False)
        self.seconds, self._is_second = Vec(), Marks(intact.n_parts)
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
        """Return what each second failure strands, filed or not, for the tests."""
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
        self._first, self._root = a, self._intact.root_near(a)
        self.seconds.size, self._is_solved = 0, False
        if self._intact.forward.is_first[a]:
            self._forward.branches.fail(a)
        if self._intact.reverse.is_first[a]:
            self._reverse.branches.fail(a)
        if not (
            self._forward.branches.wanted.size
            or self._reverse.branches.wanted.size
            or self._intact.unseats[a]
        ):
            return  # any pair with a is found from its other part
        self._forward.branches.fail(a)
        self._reverse.branches.fail(a)
        if self._root != NONE:
            self._rival = self._intact.loss(a)
            self._kept = self._intact.whole(a) - self._rival
            self._is_solved = self._intact.may_unseat(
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
        if not self._intact.is_symmetric:
            self._add_seconds(self._reverse)

    @cython.cfunc
    @cython.nogil
    def _lay_out(self) -> None:
        self._forward.branches.lay_out(self._reverse.branches)
        if not self._intact.is_symmetric:
            self._reverse.branches.lay_out(self._forward.branches)

    @cython.cfunc
    @cython.nogil
    def _solve_from_centre(self) -> bool:
        """Root the trees where few second failures can leave the root behind.

        Returns whether the main piece is large enough to be split.
        """
        if self._intact.may_unseat(self._first, 0):
            self._pieces.find(self._root, self._first, self._first)
            if self._pieces.size < 2:
                return False
            self._rival = self._pieces.rival
            if self._intact.unseats[self._first]:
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
        if not self._intact.is_symmetric:
            self._reverse.branches.solve(self._root)
        self._lay_out()
        self._kept = self._forward.branches.load[0]

    @cython.cfunc
    @cython.nogil
    def _add_seconds(self, subtrees: _SecondCut) -> None:
        subtrees.index()
        for i in range(subtrees.branches.size):
            b = subtrees.branches.part[i]
            if b == NONE or self._is_second.has(b):
                continue
            kin = self._intact.kin[b]
            if kin == NONE or kin == self._intact.kin[self._first]:
                continue
            is_second: bool = subtrees.branches.has_gained(i)
            if self._intact.unseats[b]:  # as a first failure, b finds its own pairs
                is_second = self._first < b and self._intact.unseats[self._first] != 0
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
        self._tally.poll()
        self._passed.move(0, 0)
        if self._intact.unseats[b]:
            return self._measure_by_passes(b)
        self._forward.move_to(b)
        if not self._intact.is_symmetric:
            self._reverse.move_to(b)
        if not self._tally.count or self._root == NONE:
            return self._tally.count > 0
        if self._may_lose_root(b, self._tally.covered_bulk):
            return self._measure_by_passes(b)
        # The root is in the main piece, so that must lie inside the one without b.
        return not (
            self._intact.forward.cuts_off(b, self._root)
            or self._intact.reverse.cuts_off(b, self._root)
        )

    @cython.cfunc
    @cython.nogil
    def _may_lose_root(self, b: i32, parted: i64) -> bool:
        """Return whether the main piece may lack the root, if b cuts off this bulk."""
        if not self._is_solved:
            parted += self._intact.loss(b)
        return self._kept - parted <= max(parted, self._rival)

    @cython.cfunc
    @cython.nogil
    def _is_lighter(self, b: i32, weight: i64) -> bool:
        """Return whether b's subtrees alone show that its row is below a weight."""
        most: i64 = self._forward.load(b)
        if not self._intact.is_symmetric:
            most += self._reverse.load(b)
        if most >= weight or self._intact.unseats[b]:
            return False
        return self._root == NONE or not self._may_lose_root(b, most)

    @cython.cfunc
    @cython.nogil
    def _measure_by_passes(self, b: i32) -> bool:
        """Do as `_measure`, straight from the definition, in linear time."""
        root = self._intact.root_near(b)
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
        """Measure each row that may be the worst, and list those that tie for it."""
        self._fail(a)
        count: i32 = 0
        tied: i32 = 0
        self._weight = self._least = self._worst.size = self._partners.size = 0
        for k in range(self.seconds.size):
            b = self.seconds.data[k]
            if self._is_lighter(b, self._weight):
                continue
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
        """Break a tie: the row that has the least vertex not in both comes first."""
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
