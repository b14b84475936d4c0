"""The `sparsify` command."""

import io
from itertools import permutations

import pytest

import strongbridge as sb
from tests.support.command import answer, edge_list, prose, refusal, run

COMPLETE = "".join(f"{u} {v}\n" for u, v in permutations("abcde", 2))
WITH_LEAF = COMPLETE + edge_list("az za")


@pytest.mark.parametrize("method", ["linear", "refined"])
def test_the_output_is_the_librarys_answer(method, tmp_path):
    out = tmp_path / "out.csv.gz"
    found = answer("sparsify", "-", "--output", out, "--method", method, stdin=COMPLETE)
    graph = sb.read(io.StringIO(COMPLETE))
    sparse = sb.two_vertex_spanning_subgraph(graph, method=method)
    assert sb.read(out) == sparse
    assert found == {
        "file": "-",
        "output": str(out),
        "method": method,
        "vertices": 5,
        "dropped_vertices": 0,
        "edges": 20,
        "kept_edges": sparse.n_edges,
        "lower_bound": 10,
    }


def test_a_weak_graph_gets_a_witness_and_an_offer(tmp_path):
    command = "sparsify", "-", "--output", tmp_path / "out.txt"
    message = refusal(*command, stdin=WITH_LEAF)
    assert "if 'a' fails, 'b' and 'z' do not reach each other" in message
    assert "--largest" in message
    assert "no subgraph" in refusal(*command, "--largest", stdin=edge_list("ab bc ca"))
    assert not list(tmp_path.iterdir())
    assert "has 5 of its 6 vertices" in prose(*command, "--largest", stdin=WITH_LEAF)
    assert set(sb.read(tmp_path / "out.txt").vertices) == set("abcde")


def test_standard_output_holds_the_graph_alone():
    command = "sparsify", "-", "--output", "-"
    assert sb.read(io.StringIO(run(*command, stdin=COMPLETE).stdout)).n_vertices == 5
    result = run(*command, "--output-format", "dot", stdin=COMPLETE)
    assert result.stdout.startswith("digraph")
    assert "cannot share" in refusal(*command, "--json", stdin=COMPLETE)


def test_bad_outputs_change_nothing(tmp_path):
    file = tmp_path / "in.txt"
    file.write_text(COMPLETE)
    for name, reason in [
        ("in.txt", "also an input"),
        ("out.gr", "DIMACS cannot hold the vertex 'a'"),
        ("out.png", "implies no format"),
        ("missing/out.csv", "folder does not exist"),
    ]:
        assert reason in refusal("sparsify", file, "--output", tmp_path / name)
    assert file.read_text() == COMPLETE
    assert list(tmp_path.iterdir()) == [file]
