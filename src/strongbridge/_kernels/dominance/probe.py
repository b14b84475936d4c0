"""Decide by two local searches whether a deletion has made one vertex need another.

docs/internals/local-updates.md describes the method. The edge (x, y) is gone, and the
tree is still the old one, in which c was the immediate dominator of a head of the
deletion.
"""

import cython

from strongbridge._kernels.base.arrays import NONE, Vec, grown, unset_ints
from strongbridge._kernels.base.budget import Budget
from strongbridge._kernels.base.ctype import Ints, i32, i64
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.dominance.tree import DominatorTree


@cython.final
@cython.cclass
class Probe:
    """The two searches that tell whether all paths to a vertex pass another.

    The trees on one set of vertices may share one.
    """

    lost: Marks  # set by the caller: vertices that are known to need w
    behind: Vec  # after a yes: vertices that need w, v among them
    witness: Vec  # after a no: every new dominator of v is among these
    on_witness: Marks
    _budget: Budget
    # The backward search, whose queue is `behind`.
    _reaches_v: Marks  # the vertices in `behind`
    _towards_v: Ints  # the next vertex on the way to v
    _scanned: i32  # how many vertices of `behind` have been scanned
    # The forward searches, one for each start.
    _ahead: Vec  # the queue of the current one
    _is_ahead: Marks
    _towards_start: Ints
    _trapped: Marks  # what earlier ones saw without meeting the backward search
    _starts: Vec
    _is_start: Marks
    _lead: i64  # the forward searches' work less the backward search's

    def __init__(self, n: i32, budget: Budget) -> None:
        self._budget = budget
        self.behind, self.witness = Vec(), Vec()
        self._ahead, self._starts = Vec(), Vec()
        self.lost, self.on_witness, self._reaches_v = Marks(n), Marks(n), Marks(n)
        self._is_ahead, self._trapped, self._is_start = Marks(n), Marks(n), Marks(n)
        self._towards_v, self._towards_start = unset_ints(n), unset_ints(n)

    @cython.cfunc
    def reserve(self, n: i32) -> None:
        """Make room for n vertices."""
        self._towards_v = grown(self._towards_v, n, NONE)
        self._towards_start = grown(self._towards_start, n, NONE)
        self.lost.reserve(n)
        self.on_witness.reserve(n)
        self._reaches_v.reserve(n)
        self._is_ahead.reserve(n)
        self._trapped.reserve(n)
        self._is_start.reserve(n)

    @cython.cfunc
    @cython.nogil
    def needs(self, tree: DominatorTree, x: i32, c: i32, v: i32, w: i32) -> bool:
        """Return whether every path to v now passes w, which may be NONE.

        One search runs back from v. Others run forwards from x, and, where one of
        those is trapped, from the in-neighbours of its start: some old path to x
        avoids w, so these starts include a vertex that still has such a path.
        The answer is False, and means nothing, if the budget runs out.
        """
        self.behind.size = self.witness.size = self._starts.size = 0
        self._scanned = self._lead = 0
        self._reaches_v.clear()
        self.on_witness.clear()
        self._trapped.clear()
        self._is_start.clear()
        self._go_back(v, NONE)
        self._starts.push(x)
        self._is_start.add(x)
        if w != NONE:
            self._trapped.add(w)
        k: i32 = 0
        while k < self._starts.size:
            start = self._starts.data[k]
            k += 1
            meeting = self._meet(tree, start, c, w)
            if self._budget.must_stop():
                return False
            if meeting == c:
                self.witness.size = 0
                self.on_witness.clear()
                self._add_path_to_v(c)
                return False
            if meeting != NONE:
                self._add_path_to_v(meeting)
                while meeting != start:
                    meeting = self._towards_start[meeting]
                    self._add_to_witness(meeting)
            elif self._scanned == self.behind.size:
                return True
            else:
                self._step_back_from(tree, start)
        return False

    @cython.cfunc
    @cython.nogil
    def _meet(self, tree: DominatorTree, start: i32, c: i32, w: i32) -> i32:
        """Advance the cheaper search until they meet, or either one runs out."""
        self._ahead.size = 0
        self._is_ahead.clear()
        if self._reaches_v.has(start):
            return start
        self._is_ahead.add(start)
        if not self._trapped.has(start):
            self._ahead.push(start)
        done: i32 = 0
        meeting: i32 = NONE
        while meeting == NONE and self._scanned < self.behind.size:
            back = tree.pred.degree(self.behind.data[self._scanned])
            if (done == self._ahead.size and start != c) or self._budget.must_stop():
                break
            if (
                done < self._ahead.size
                and self._lead + tree.succ.degree(self._ahead.data[done]) < back
            ):
                meeting = self._scan_forwards(tree, self._ahead.data[done], c)
                done += 1
            else:
                meeting = self._scan_backwards(tree, c, w)
        return meeting

    @cython.cfunc
    @cython.nogil
    def _scan_forwards(self, tree: DominatorTree, u: i32, c: i32) -> i32:
        self._lead += tree.succ.degree(u)
        tree.stats.edges_scanned += 1 + tree.succ.degree(u)
        size, top = self._ahead.size, tree.depth[c]
        if size + tree.succ.degree(u) > len(self._ahead.data):
            self._ahead.reserve(size + tree.succ.degree(u))
        # Whether a vertex is new cannot be predicted, so a mask stands for the branch.
        for e in range(tree.succ.start[u], tree.succ.stop[u]):
            t = tree.succ.head[e]
            is_new: bool = (
                (tree.depth[t] > top)
                & (not self._is_ahead.has(t))
                & (not self._trapped.has(t))
            )
            mask: i32 = -is_new
            self._towards_start[t] ^= (self._towards_start[t] ^ u) & mask
            if is_new & self._reaches_v.has(t):
                self._ahead.size = size
                return t
            stamp = self._is_ahead.stamp[t]
            self._is_ahead.stamp[t] = stamp ^ (stamp ^ self._is_ahead.now) & mask
            self._ahead.data[size] = t
            size += is_new
        self._ahead.size = size
        return NONE

    @cython.cfunc
    @cython.nogil
    def _scan_backwards(self, tree: DominatorTree, c: i32, w: i32) -> i32:
        u = self.behind.data[self._scanned]
        meeting: i32 = NONE
        self._scanned += 1
        self._lead -= tree.pred.degree(u)
        tree.stats.edges_scanned += 1 + tree.pred.degree(u)
        size = self.behind.size
        if size + tree.pred.degree(u) > len(self.behind.data):
            self.behind.reserve(size + tree.pred.degree(u))
        for e in range(tree.pred.start[u], tree.pred.stop[u]):
            t = tree.pred.head[e]
            if t == c:
                self._towards_v[c], meeting = u, c
                break
            is_new: bool = (
                (not self._reaches_v.has(t))
                & (tree.depth[t] != NONE)
                & (tree.idom[t] != u)  # no way to u leads through its child
            )
            if w != NONE:
                is_new &= (t != w) & (not self.lost.has(t))
                if is_new & (tree.depth[t] > tree.depth[w]):
                    is_new = not self._is_barred(tree, t, u, w)
            mask: i32 = -is_new
            self._towards_v[t] ^= (self._towards_v[t] ^ u) & mask
            stamp = self._reaches_v.stamp[t]
            self._reaches_v.stamp[t] = stamp ^ (stamp ^ self._reaches_v.now) & mask
            self.behind.data[size] = t
            size += is_new
            if is_new & self._is_ahead.has(t):
                meeting = t
        self.behind.size = size
        return meeting

    @cython.cfunc
    @cython.nogil
    def _is_barred(self, tree: DominatorTree, t: i32, u: i32, w: i32) -> bool:
        """Return whether t, which has an edge to u, lies in w's subtree.

        u is outside w's subtree. So if t is u's parent, and is not w, it is outside
        too.
        """
        if tree.idom[u] == t:
            return False
        return self._budget.must_stop() or tree.is_above(w, t)

    @cython.cfunc
    @cython.nogil
    def _go_back(self, t: i32, u: i32) -> None:
        self._reaches_v.add(t)
        self._towards_v[t] = u
        self.behind.push(t)

    @cython.cfunc
    @cython.nogil
    def _step_back_from(self, tree: DominatorTree, start: i32) -> None:
        """Mark a search that ran out as trapped, and add its start's in-neighbours."""
        for k in range(self._ahead.size):
            self._trapped.add(self._ahead.data[k])
        tree.stats.edges_scanned += tree.pred.degree(start)
        for e in range(tree.pred.start[start], tree.pred.stop[start]):
            t = tree.pred.head[e]
            if not self._is_start.has(t) and tree.depth[t] != NONE:
                self._is_start.add(t)
                self._starts.push(t)

    @cython.cfunc
    @cython.nogil
    def _add_path_to_v(self, u: i32) -> None:
        """Add a path of the backward search to the witness, v's end first."""
        first = self.witness.size
        while u != NONE:
            self._add_to_witness(u)
            u = self._towards_v[u]
        last = self.witness.size - 1
        while first < last:
            u = self.witness.data[first]
            self.witness.data[first] = self.witness.data[last]
            self.witness.data[last] = u
            first, last = first + 1, last - 1

    @cython.cfunc
    @cython.nogil
    def _add_to_witness(self, u: i32) -> None:
        self._budget.stats.edges_scanned += 1
        if not self.on_witness.has(u):
            self.on_witness.add(u)
            self.witness.push(u)
