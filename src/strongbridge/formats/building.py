"""Make the graph of a file's entries, and count the loops and repeats among them."""

from typing import NamedTuple

import numpy as np

from strongbridge._inputs.numbering import Numbered
from strongbridge.formats.reader import Parsed
from strongbridge.graph import Graph, assemble


class Built(NamedTuple):
    graph: Graph
    self_loops: int
    repeated_edges: int


def build(parsed: Parsed, multigraph: bool | None) -> Built:
    labels, tails, heads = parsed.edges
    entries, is_loop = len(tails), tails == heads
    loops = np.sort(tails[is_loop])
    distinct_loops = len(loops) - int(np.count_nonzero(loops[1:] == loops[:-1]))
    if parsed.undirected:
        back = heads[~is_loop], tails[~is_loop]
        tails, heads = np.append(tails, back[0]), np.append(heads, back[1])
        del back
    del is_loop
    keep = parsed.multigraph if multigraph is None else multigraph
    edges = Numbered(labels, tails, heads)
    graph = assemble(edges, multigraph=keep, attributes=parsed.attributes)
    distinct = _count_distinct(graph) if keep else graph.n_edges
    if parsed.undirected:
        distinct = (distinct + distinct_loops) // 2
    self_loops = len(loops) if keep else distinct_loops
    return Built(graph, self_loops, entries - distinct)


def _count_distinct(graph: Graph) -> int:
    heads = np.asarray(graph._succ.head)  # sorted lists, end to end
    is_new = np.ones(len(heads) + 1, bool)
    np.not_equal(heads[1:], heads[:-1], out=is_new[1:-1])
    is_new[np.asarray(graph._succ.start)] = True
    return int(np.count_nonzero(is_new[:-1]))
