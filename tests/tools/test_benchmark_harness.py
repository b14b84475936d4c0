import random
import shutil
from functools import partial
from importlib.util import find_spec

import numpy as np
import pytest

import strongbridge as sb
from benchmarks import decremental, low_high, spanning
from benchmarks.harness import baselines, graphs, page, peers, streams
from benchmarks.harness.tables import Table, at_least, at_most, duration
from strongbridge.graph import indexed, with_edges


def test_a_table_shows_missed_targets_and_skipped_rows():
    table = Table("Graph", "Time", "Ratio", "Target")
    table.add("a", duration(0.0123), at_least(4.0, 4))
    assert not table.missed
    table.add("b", duration(5e-8), at_most(2.5, 2))
    with table.skipping():
        graphs.data_file("absent")
    assert table.missed
    assert str(table).splitlines() == [
        "| Graph |    Time | Ratio |         Target |",
        "| ----- | ------: | ----: | -------------: |",
        "| a     | 12.3 ms |  4.00 |            ≥ 4 |",
        "| b     | 50.0 ns |  2.50 | ≤ 2 **missed** |",
        "",
        "Skipped: absent is not in the data folder; set STRONGBRIDGE_DATA",
    ]


def test_writing_a_table_leaves_the_rest_of_the_page(tmp_path):
    path = tmp_path / "page.md"
    path.write_text("# Page\n")
    for name, text in (("a", "old"), ("b", "kept"), ("a", "new")):
        page.replace(name, name.upper(), text, path)
    assert path.read_text() == (
        "# Page\n"
        "\n## A\n\n<!-- bench a -->\n\nnew\n\n<!-- end a -->\n"
        "\n## B\n\n<!-- bench b -->\n\nkept\n\n<!-- end b -->\n"
    )


def test_a_wrong_answer_stops_the_run():
    ring = sb.Graph(np.array([[0, 1], [1, 2], [2, 0]]))
    peers.check_failure(ring, 0, None, (2, 1, 1))
    peers.check_failure(ring, None, (0, 1), (3, 1, 3))
    with pytest.raises(SystemExit, match="wrong answer"):
        peers.check_failure(ring, None, (0, 1), (3, 1, 2))


needs_compiler = pytest.mark.skipif(
    not (shutil.which("c++") and find_spec("Cython")), reason="needs c++ and Cython"
)


@needs_compiler
@pytest.mark.parametrize("seed", range(4))
def test_the_searches_agree_with_the_engines(seed):
    edges = graphs.uniform(12, 25 + 10 * seed)
    graph = sb.Graph(edges, vertices=range(12), multigraph=True)
    steps = streams.deletions(graph, graph.n_edges, seed)
    steps += [(True, *step[1:]) for step in steps]
    partner = dict(enumerate(random.Random(seed).sample(range(12), 12)))
    tree, roads = partial(sb.Dominators, graph, 0), partial(sb.Connectivity, graph)
    for make, ask, search, *given in (
        (tree, streams.idom, baselines.Idom, 0),
        (partial(sb.PostDominators, graph, 0), streams.idom, baselines.PostIdom, 0),
        (tree, decremental.dominance, baselines.Dominates, 0),
        (roads, streams.pair, baselines.Pair),
        (roads, streams.pair_and_failure, baselines.PairAndFailure),
        (roads, decremental.two_connected, baselines.TwoVertexConnected),
        (
            roads,
            partial(decremental.pair_after_failure, partner),
            baselines.PairAfterFailure,
            partner,
        ),
    ):
        right = streams.replay(make(), steps, ask)[1]
        assert streams.replay(search(graph, *given), steps, search.answer)[1] == right


@needs_compiler
def test_the_simple_low_high_algorithm_passes_its_check_at_every_step():
    edges = graphs.uniform(30, 100)
    experiment = low_high.Experiment(30, edges[:20], edges[20:].tolist())
    assert len(experiment.simple_times()) == 80


def test_fast_and_fast_ct_keep_few_edges_and_two_vertex_connectivity():
    edges = graphs.uniform(49, 600)
    graph = sb.Graph(edges[edges[:, 0] != edges[:, 1]])
    kept = {
        name: spanning.checked(
            graph, with_edges(graph, *method(indexed(graph).succ, indexed(graph).pred))
        ).n_edges
        for name, method in spanning.METHODS.items()
    }
    assert 2 * 49 <= kept["FAST-CT"] < kept["FAST"] < graph.n_edges
