"""The pieces that one failure leaves of its component, and their weights.

Sections 4.3 and 5.3 of Georgiadis, Hansen, Italiano, Krinninger and Parotsidis,
"Decremental Data Structures for Connectivity and Dominators in Directed Graphs". The
pieces without a strong bridge (u, v) are v's piece of G - u, and those pieces of
G - v that lie outside it.

The paper keeps lists and two heaps for every failure. Here a failure's pieces are
added up when it is asked about, and the sums are reused until those pieces change.
"""

import cython

from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.ctype import Ints, i32, i64
from strongbridge._kernels.decremental.joint import JointDecomposition
from strongbridge._kernels.failures.damage import Damage


@cython.final
@cython.cclass
class Sizes:
    """Adds up the pieces that one failure leaves, in the decomposition's numbers.

    `tail` and `head` are the ends of a strong bridge, or a vertex and NONE.
    """

    _joint: JointDecomposition
    _found: Vec  # a row and a label for each piece
    _sums: dict[int, tuple[int, Damage]]  # by failure, with its ends' revisions

    def __init__(self, joint: JointDecomposition) -> None:
        self._joint, self._found, self._sums = joint, Vec(), {}

    @cython.cfunc
    def _find(self, tail: i32, head: i32) -> None:
        joint, found = self._joint, self._found
        found.size = 0
        row = tail if head == NONE else head
        if head != NONE:
            found.push_pair(tail, joint.pieces.label(tail, head))
        piece = joint.next_piece(row, NONE)
        while piece != NONE:
            member = joint.pieces.first(row, piece)
            if head == NONE or not joint.together(tail, head, member):
                found.push_pair(row, piece)
            piece = joint.next_piece(row, piece)

    @cython.cfunc
    def _weight(self, i: i32) -> i64:
        return self._joint.pieces.weight(self._found.data[i], self._found.data[i + 1])

    @cython.cfunc
    def add_up(self, tail: i32, head: i32, damage: Damage) -> None:
        """Fill an empty `damage` with the sums over the failure's pieces."""
        joint = self._joint
        key: i64 = joint.pieces.n * (head + 1) + tail
        revision: i64 = joint.revision[tail]
        if head != NONE:
            revision += joint.revision[head]
        known = self._sums.get(key)
        if known is None or known[0] != revision:
            fresh: Damage = Damage()
            self._find(tail, head)
            for i in range(0, self._found.size, 2):
                fresh.add(self._weight(i))
            known = self._sums[key] = revision, fresh
        sums: Damage = known[1]
        damage.n_components, damage.total = sums.n_components, sums.total
        damage.largest, damage.smallest = sums.largest, sums.smallest
        damage.kept_pairs = sums.kept_pairs

    @cython.cfunc
    def detached(self, tail: i32, head: i32) -> Ints:
        """Return all pieces but the heaviest, as `Failures.pieces` does."""
        pieces, found = self._joint.pieces, self._found
        self._find(tail, head)
        heaviest: i32 = 0
        for i in range(0, found.size, 2):
            if self._weight(i) > self._weight(heaviest):
                heaviest = i
        listed: Vec = Vec()
        for i in range(0, found.size, 2):
            row = found.data[i]
            v = NONE if i == heaviest else pieces.first(row, found.data[i + 1])
            while v != NONE:
                listed.push_pair(self._joint.vertex[v], i)
                v = pieces.after(row, v)
        return listed.view()
