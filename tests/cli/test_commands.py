"""The commands' answers, against the oracle and in words."""

import csv
import io
import json

import pytest

import strongbridge as sb
from tests.support import oracle
from tests.support.command import (
    RESIDENTS,
    TOWN,
    answer,
    edge_list,
    prose,
    refusal,
    run,
)
from tests.support.generators import FAMILIES, random_cases

KINDS = {
    "strong": "strong_components",
    "two-edge": "two_edge_components",
    "two-vertex": "two_vertex_components",
    "vertex-resilient": "vertex_resilient_components",
    "two-edge-subgraphs": "two_edge_subgraphs",
    "two-vertex-subgraphs": "two_vertex_subgraphs",
}


def numbers(failure):
    found = failure.numbers._asdict()
    del found["smallest"]
    return found


def edge_records(edges):
    return [{"source": u, "target": v} for u, v in edges]


@pytest.fixture(params=FAMILIES, ids=lambda family: family.__name__)
def networks(request, tmp_path):
    """Random files, each with its arguments, its oracle and a generator."""
    found = []
    for i, (case, rng) in enumerate(random_cases(request.param, 3)):
        position, name = case.model().position, rng.choice([int, "v{}".format])
        edges = [(name(position[u]), name(position[v])) for u, v in case.edges]
        if edges:
            path = tmp_path / f"{i}.csv"
            path.write_text("from,to\n" + "".join(f"{u},{v}\n" for u, v in edges))
            option = "--multigraph" if case.multigraph else "--no-multigraph"
            model = oracle.Digraph(edges, multigraph=case.multigraph)
            found.append(((path, option), oracle.Connectivity(model), rng))
    assert found
    return found


def test_analyze_agrees_with_the_oracle(networks):
    for arguments, expected, _ in networks:
        about_access = "access" in answer("analyze", *arguments)
        arguments = *arguments, "--by", "lost-pairs"
        found = answer("analyze", *arguments, "--top", "all")
        sizes = [len(component) for component in expected.strong_components()]
        assert found.pop("repeated_edges") >= 0
        for kind, key in ("vertex", "worst_vertices"), ("edge", "worst_edges"):
            spots = found.pop(f"{kind}_spots")
            assert sum(1 + spot.pop("lesser") for spot in spots) == len(found[key])
            assert all(spot.pop("inside", 0) <= k for k, spot in enumerate(spots))
            assert spots == [row for row in found[key] if row in spots]
        on_cycles = sum(size for size in sizes if size > 1)
        assert about_access == (2 * on_cycles < sum(sizes))
        assert found == {
            "file": str(arguments[0]),
            "vertices": len(expected.graph.vertices),
            "edges": len(expected.graph.edges),
            "self_loops": sum(u == v for u, v in expected.graph.edges),
            "components": len(sizes),
            "largest": sizes[0],
            "strong_bridges": len(expected.strong_bridges()),
            "strong_articulation_points": len(expected.strong_articulation_points()),
            "worst_vertices": [
                {"vertex": v, **numbers(expected.vertex_failures[v])}
                for v in expected.rank_vertices("lost_pairs")
            ],
            "worst_edges": [
                {"source": u, "target": v, **numbers(expected.edge_failures[u, v])}
                for u, v in expected.rank_edges("lost_pairs")
            ],
        }
        streets = {frozenset(edge) for edge in expected.strong_bridges()}
        text = run("analyze", *arguments, "--top", "all", "--every-failure").stdout
        rows = text.partition("Single points of failure")[2].splitlines()
        assert sum("-> " in row for row in rows if row[:2] == "  ") == len(streets)


def test_what_if_agrees_with_the_oracle(networks):
    for arguments, expected, rng in networks:
        graph = expected.graph
        vertices = rng.sample(graph.vertices, rng.randint(0, 1))
        edges = rng.sample(graph.edges, min(len(graph.edges), 2 - len(vertices)))
        options = [word for v in vertices for word in ("--vertex", v)]
        options += [word for edge in edges for word in ("--edge", *edge)]
        failure = expected.without(vertices=vertices, edges=edges)
        cut_off = failure.cut_off_vertices()
        found = answer("what-if", *arguments, *options)
        if "access" in found:
            access = sb.Access(sb.Graph(graph.edges, multigraph=graph.multigraph))
            loss = access.without(vertices=vertices, edges=edges)
            assert found["cut_off_vertices"] == loss.cut_off_vertices()
            assert "dependents" in found and "lost_pairs" not in found
            continue
        assert found == {
            "file": str(arguments[0]),
            "vertices": vertices,
            "edges": edge_records(edges),
            **numbers(failure),
            "cut_off_vertices": cut_off,
            "cut_off_components": [
                [v for v in cut_off if v in piece]
                for piece in failure.components()
                if piece <= set(cut_off)
            ],
        }
        said = "Nothing is cut off" in prose("what-if", *arguments, *options)
        assert said == (not cut_off)


def test_why_agrees_with_the_oracle(networks):
    for arguments, expected, rng in networks:
        u, v = rng.choices(expected.graph.vertices, k=2)
        connected = expected.strongly_connected(u, v)
        vertices = expected.separating_vertices(u, v) if connected else []
        edges = expected.separating_edges(u, v) if connected else []
        assert answer("why", *arguments, u, v) == {
            "file": str(arguments[0]),
            "vertices": [u, v],
            "strongly_connected": connected,
            "separating_vertices": vertices,
            "separating_edges": edge_records(edges),
        }
        assert prose("why", *arguments, u, v).count("->") == len(edges)


def test_components_agree_with_the_oracle(networks):
    for arguments, expected, _ in networks:
        for kind, call in KINDS.items():
            assert answer("components", *arguments, "--kind", kind)["components"] == [
                [v for v in expected.graph.vertices if v in group]
                for group in getattr(expected, call)()
            ]


def test_summary_says_what_was_read():
    table = "From,To\na,b\na,b\nb,a\nb,b\n"
    merged = prose("analyze", "-", stdin=table)
    assert merged.startswith("standard input: 2 vertices, 3 edges")
    for part in ("From", "To", "1 repeated edge merged", "1 self-loop", "2 strong br"):
        assert part in merged
    kept = prose("analyze", "-", "--multigraph", stdin=table)
    assert "1 repeated edge kept" in kept
    assert "1 strong bridge " in kept


def test_guesses_go_to_standard_error_beside_json():
    result = run("analyze", TOWN, "--json")
    assert len(result.stdout.splitlines()) == 1
    assert result.stderr.startswith("note: ")


@pytest.mark.parametrize("edges", ["ab bc ac", "ab bb"])
@pytest.mark.parametrize(
    "command",
    [
        "analyze - --by lost-pairs",
        "why - a b",
        "components - --kind two-vertex",
    ],
)
def test_graph_without_a_cycle_points_to_dominators(command, edges):
    text = prose(*command.split(), stdin=edge_list(edges))
    assert "no cycle" in text
    assert "strongbridge dominators FILE --root" in text
    assert "Lost pairs" not in text
    assert "no cycle" not in prose(*command.split(), stdin=edge_list(f"{edges} xy yx"))


def test_graph_without_a_weak_point_says_so():
    text = prose("analyze", "-", stdin=edge_list("ab ba bc cb ac ca"))
    assert "no single point of failure" in text
    assert "Lost pairs" not in text


def test_twin_bridges_share_the_row_of_the_worse():
    edges = edge_list("ab ba bc cb cd dc")
    text = prose("analyze", "-", "--top", "1", "--every-failure", stdin=edges)
    assert "b <-> c 4 2 c, d and 4 more" in text


def test_top_limits_the_lists_and_not_the_counts():
    found = answer("analyze", TOWN, "--top", "2")
    assert len(found["worst_vertices"]) == len(found["worst_edges"]) == 2
    assert found["strong_bridges"] > 2
    assert "Worst" not in prose("analyze", TOWN, "--top", "0")


def test_weights_change_the_ranking():
    with TOWN.open() as streets, RESIDENTS.open() as places:
        edges = [(row["from"], row["to"]) for row in csv.DictReader(streets)]
        weights = {r["place"]: int(r["residents"]) for r in csv.DictReader(places)}
    expected = oracle.Connectivity(oracle.Digraph(edges), weights)
    worst = expected.rank_vertices("lost_pairs")[:10]
    assert answer("analyze", TOWN, "--weights", RESIDENTS)["worst_vertices"] == [
        {"vertex": v, **numbers(expected.vertex_failures[v])} for v in worst
    ]
    assert worst != [f["vertex"] for f in answer("analyze", TOWN)["worst_vertices"]]
    text = prose("analyze", TOWN, "--weights", RESIDENTS)
    assert f"weights total {sum(weights.values()):,}" in text


def test_csv_holds_every_failure_of_the_json():
    found = answer("analyze", TOWN, "--top", "all")
    text = run("analyze", TOWN, "--top", "1", "--csv", "-").stdout
    rows = [
        {name: cell for name, cell in row.items() if cell and name != "spot"}
        for row in csv.DictReader(io.StringIO(text))
    ]
    assert rows == [
        {"file": str(TOWN), "kind": kind} | {k: str(v) for k, v in failure.items()}
        for kind, key in [("vertex", "worst_vertices"), ("edge", "worst_edges")]
        for failure in found[key]
    ]


def test_reading_options_reach_every_command():
    table = "1,x,y\n2,y,x\n"
    for columns in ("1,2", " 2, 1"):
        options = ["--format", "csv", "--no-header", "--columns", columns]
        assert answer("analyze", "-", *options, stdin=table)["largest"] == 2
        assert answer("why", "-", "x", "y", *options, stdin=table)["separating_edges"]
        assert answer("what-if", "-", "--edge", "x", "y", *options, stdin=table)[
            "cut_off"
        ]
        assert len(answer("components", "-", *options, stdin=table)["components"]) == 1
    named = ["--header", "--columns", "x,y"]
    assert answer("analyze", "-", *named, stdin=table)["edges"] == 1


def test_one_bad_file_leaves_the_rest_in_order(tmp_path):
    files = [tmp_path / f"{n}.txt" for n in (400, 3, 50, 2)]
    for file in files:
        n = int(file.stem)
        file.write_text("".join(f"v{i} v{(i + 1) % n}\n" for i in range(n)))
    bad, missing, out = (
        tmp_path / "bad.gr",
        tmp_path / "missing.txt",
        tmp_path / "o.csv",
    )
    bad.write_text("p sp 2 2\na 1 2 1\na 2 x 1\n")
    given = [files[0], bad, *files[1:3], missing, tmp_path, files[3]]
    result = run("analyze", *given, "--json", "--csv", out, status=2)
    found = [json.loads(line)["vertices"] for line in result.stdout.splitlines()]
    assert found == [400, 3, 50, 2]
    errors = [line for line in result.stderr.splitlines() if line.startswith("error")]
    for error, file in zip(errors, [bad, missing, tmp_path], strict=True):
        assert error.count(str(file)) == 1
    assert "line 3" in errors[0]
    assert len(out.read_text().splitlines()) == 1 + 2 * (400 + 3 + 50) + 2


def test_what_if_in_words():
    edges = edge_list("ab ba bc cb ac ca cd da")
    text = prose("what-if", "-", "--edge", "c", "d", stdin=edges)
    assert text.startswith("Without c -> d This cuts off 1 vertex, and 3 pairs")
    assert text.endswith("1 alone: d")


def test_what_if_takes_one_parallel_copy_at_a_time():
    edges, once = edge_list("ab ab ba"), ["--edge", "a", "b"]
    options = ["what-if", "-", "--multigraph"]
    assert answer(*options, *once, stdin=edges)["cut_off"] == 0
    assert answer(*options, *once * 2, stdin=edges)["cut_off"] == 1
    assert "'a'" in refusal(*options, *once * 3, stdin=edges)
    assert answer("what-if", "-", *once * 2, stdin=edges)["cut_off"] == 1


def test_why_in_words():
    edges = edge_list("ab ba bc cb ac ca cd da de")
    assert "No single failure parts a and b" in prose("why", "-", "a", "b", stdin=edges)
    assert "3 single failures can part" in prose("why", "-", "a", "d", stdin=edges)
    assert "apart already" in prose("why", "-", "a", "e", stdin=edges)


def test_components_in_words():
    text = prose("components", "-", stdin=edge_list("ab ba bc cd de ec ef fg"))
    assert text.startswith("Strongly connected components in standard input: 4 ")
    assert text.endswith("3 vertices: c, d, e 2 vertices: a, b 2 alone: f, g")


@pytest.mark.parametrize(
    ("arguments", "part"),
    [
        (["why", TOWN, "Hospitel", "Quay"], "did you mean 'Hospital'"),
        (["why", TOWN, "Quay", "town hall"], "did you mean 'Town Hall'?"),
        (["why", TOWN, "Quay", "Fish"], "did you mean 'Fish Market'?"),
        (["why", TOWN, "Quay", ""], "cannot be empty"),
        (["why", TOWN, "Quay", "9" * 5000], "no vertex '999"),
        (["why", TOWN, "Quay"], "Missing a second vertex"),
        (["what-if", TOWN], "--vertex"),
        (["what-if", TOWN, "--vertex", "Town", "Hall"], "(Hall). Quote a name"),
        (["what-if", TOWN, "--edge", "Town Hall", "Market"], "one way only"),
        (["what-if", TOWN, "--edge", "Lighthouse", "Quay"], "lead to Ferry"),
        (["components", TOWN, "--kind", "weak"], "two-edge"),
        (["analyze", "nowhere.csv"], "nowhere.csv"),
        (["analyze", TOWN, "--top", "-1"], "--top"),
        (["analyze", TOWN, "--columns", "from"], "--columns"),
        (["analyze", TOWN, "--columns", "from,where"], "where"),
        (["analyze", TOWN, "--format", "png"], "--format"),
        (["analyze", TOWN, "--weights", "nowhere.csv"], "nowhere.csv"),
        (["analyze", TOWN, "--csv", "-", "--json"], "standard output"),
        (["analyze", "-", "-"], "only once"),
        (["analyze", "-", "--weights", "-"], "only once"),
        (["analyse", TOWN], "analyse"),
        (["--verbose"], "--verbose"),
    ],
)
def test_bad_usage_gets_one_message(arguments, part):
    assert part in refusal(*arguments)


def test_choices_take_any_letter_case():
    assert answer("components", TOWN, "--kind", "Two-Edge")["kind"] == "two-edge"


def test_typed_vertices_are_matched_as_the_file_has_them():
    numbered, named = "-1 7\n7 -1\n7 20\n20 7\n", "007 7\n7 007\n"
    assert "can part -1 and 7" in prose("why", "-", "--", "-1", "7", stdin=numbered)
    assert "did you mean '20', '7'" in refusal("why", "-", "7", "19", stdin=numbered)
    assert "did you mean '7'" in refusal("why", "-", "007", "20", stdin=numbered)
    assert answer("why", "-", "007", "7", stdin=named)["vertices"] == ["007", "7"]


@pytest.mark.parametrize("v", [[0, 1], 1.5, 7, "Zoe\u0308"])
def test_any_vertex_is_named_as_it_is_shown(v, tmp_path):
    edges = [("a", v), (v, "a"), (v, "b"), ("b", v)]
    links = [{"source": u, "target": w} for u, w in edges]
    nodes = [{"id": name} for name in ("a", "b", v)]
    (file := tmp_path / "g.json").write_text(
        json.dumps({"nodes": nodes, "edges": links})
    )
    name = str(tuple(v) if isinstance(v, list) else v).replace("e\u0308", "\xeb")
    assert answer("what-if", file, "--vertex", name)["vertices"] == [v]
    weighed = answer("analyze", file, "--weights", "-", stdin=f'"{name}";10\n')
    assert weighed["worst_edges"][0]["lost_pairs"] == 11
    watched = run("watch", file, "--updates", "-", stdin=f'- "{name}" b\n')
    assert "is no longer a strong articulation point" in watched.stdout
