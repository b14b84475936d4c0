"""The faults that updates may have turned into or out of single points of failure.

A vertex other than a root is such a point if it has a child in either tree. An edge
is if it leads from a vertex's parent, and all other edges into that vertex come from
its subtree. So only the surroundings of a vertex whose dominators change can differ.
"""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.ctype import i32
from strongbridge._kernels.dominance.deletion import MendedTree


@cython.cfunc
@cython.nogil
def note_changes(
    journal: Vec, tree: MendedTree, succ: Adjacency, reverse: bool, head: i32
) -> None:
    """Push the faults of one side, after an update of an edge into `head`.

    `succ` is the whole graph in that side's direction. Empties `tree.touched`.
    """
    if tree.touched is None:
        return
    _note_edge(journal, reverse, tree.idom[head], head)
    for k in range(0, tree.touched.size, 2):
        v, old = tree.touched.data[k], tree.touched.data[k + 1]
        journal.push_pair(v, NONE)
        for again in range(2):
            parent = tree.idom[v] if again else old
            if parent >= 0:
                journal.push_pair(parent, NONE)
                _note_edge(journal, reverse, parent, v)
        for e in range(succ.start[v], succ.stop[v]):
            _note_edge(journal, reverse, tree.idom[succ.head[e]], succ.head[e])
    tree.touched.size = 0


@cython.cfunc
@cython.nogil
def _note_edge(journal: Vec, reverse: bool, tail: i32, head: i32) -> None:
    if tail >= 0:
        journal.push_pair(head if reverse else tail, tail if reverse else head)
