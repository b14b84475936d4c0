"""Make the graph of a file's entries, and count the loops and repeats among them."""

from typing import NamedTuple

import numpy as np

from strongbridge._inputs.edge_values import BOTH, directed_edges
from strongbridge._inputs.parallels import settle_repeats
from strongbridge.formats.reader import Parsed
from strongbridge.graph import Graph, assemble, indexed


class Built(NamedTuple):
    graph: Graph
    self_loops: int
    repeated_edges: int


def build(parsed: Parsed, multigraph: bool | None) -> Built:
    ways, keep = parsed.ways, multigraph
    if keep is None and not (keep := parsed.multigraph):
        ways, keep = settle_repeats(parsed.edges, ways, parsed.identities)
    edges, values = directed_edges(parsed.edges, parsed.values, ways, parsed.time_back)
    graph = assemble(
        edges,
        multigraph=keep,
        attributes=parsed.attributes,
        edge_attributes=values,
        roots=parsed.roots,
    )
    loops = np.sort(edges.tails[edges.tails == edges.heads])
    distinct_loops = len(loops) - int(np.count_nonzero(loops[1:] == loops[:-1]))
    repeats = len(edges.tails) - (_count_distinct(graph) if keep else graph.n_edges)
    # Doubling has counted each repeat twice, except those of self-loops.
    if np.all(parsed.ways == BOTH):
        repeats = (repeats + len(loops) - distinct_loops) // 2
    return Built(graph, len(loops) if keep else distinct_loops, repeats)


def _count_distinct(graph: Graph) -> int:
    heads = np.asarray(indexed(graph).succ.head)  # sorted lists, end to end
    is_new = np.ones(len(heads) + 1, bool)
    np.not_equal(heads[1:], heads[:-1], out=is_new[1:-1])
    is_new[np.asarray(indexed(graph).succ.start)] = True
    return int(np.count_nonzero(is_new[:-1]))
