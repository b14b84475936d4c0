"""The plain searches that the kernels share, against NetworkX."""

import networkx as nx
import numpy as np
import pytest

from strongbridge._kernels.base.adjacency import group_by
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.components import weak_labels
from strongbridge._kernels.base.forest import ABSENT, nearest_marked
from strongbridge._kernels.base.searches import breadth_first


def random_graph(seed):
    g = nx.gnm_random_graph(20, 2 + seed * 2, seed, directed=True)
    return g, *np.array(g.edges, np.int32).T.copy()


@pytest.mark.parametrize("seed", range(20))
def test_breadth_first_finds_shortest_paths(seed):
    g, tails, heads = random_graph(seed)
    starts = np.array([3, 7, 3], np.int32)
    parent, depth = breadth_first(group_by(20, tails.data, heads.data), starts.data)
    steps = nx.multi_source_dijkstra_path_length(g, {3, 7})
    assert list(depth) == [steps.get(v, 20) for v in g]
    for v, above in enumerate(parent):
        if steps.get(v):
            assert g.has_edge(above, v) and steps[above] == steps[v] - 1
        else:
            assert above == (NONE if v in steps else ABSENT)


@pytest.mark.parametrize("seed", range(20))
def test_weak_labels_ignore_directions(seed):
    g, tails, heads = random_graph(seed)
    label = weak_labels(20, tails, heads)
    found = sorted(np.flatnonzero(label == k).tolist() for k in set(label))
    assert found == sorted(map(sorted, nx.weakly_connected_components(g)))


def test_the_nearest_marked_ancestor_may_be_the_node_itself_or_none():
    parent = np.array([NONE, 0, 1, 2, 0, NONE, 5], np.int32)
    marked = np.array([0, 1, 0, 1, 0, 1, 0], np.uint8)
    assert list(nearest_marked(parent.data, marked.data)) == [NONE, 1, 1, 3, NONE, 5, 5]
