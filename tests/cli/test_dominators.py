"""The `dominators` command: its answers, its words and its DOT."""

import os
import re
import shutil
import subprocess
from itertools import pairwise
from xml.etree import ElementTree

import pytest

import strongbridge as sb
from strongbridge import formats
from tests.support import oracle
from tests.support.command import EXAMPLES, TOWN, answer, edge_list, prose, refusal, run
from tests.support.generators import FAMILIES, random_cases

FLOW = edge_list("ra rb ac bc cd ce ef xr")
AWKWARD = ['a" -> "b', "c\\", r"\N\G\n", "&lt;", "<b>d</b>", "node", "東京", "e\x1b[2J"]


@pytest.fixture
def read_as(monkeypatch):
    """Make any file name read as a path through names that a table would refuse."""

    def patch(names):
        reading = formats.Reading(sb.Graph(pairwise(names)), "csv", (), 0, 0)
        monkeypatch.setattr(formats, "load", lambda *_, **options: reading)

    return patch


@pytest.mark.parametrize("post", [False, True])
@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_agrees_with_the_oracle(family, post):
    for case, rng in random_cases(family, 4):
        position = case.model().position
        edges = [(0, 0), *((position[u], position[v]) for u, v in case.edges)]
        model = oracle.Digraph([e[::-1] if post else e for e in edges])
        roots = rng.choices(model.vertices, k=rng.randint(1, 3))
        options = [word for v in roots for word in ("--root", v)] + ["--post"] * post
        text = "".join(f"{u} {v}\n" for u, v in edges)
        found = answer("dominators", "-", *options, "--verify", stdin=text)
        tree = oracle.Dominators(model, set(roots))
        size = {
            u: sum(tree.dominates(u, v) for v in position.values())
            for u in position.values()
        }
        order = sorted(
            tree.reachable,
            key=lambda v: [(-size[u], u) for u in reversed(tree.dominators(v))],
        )
        assert found == {
            "file": "-",
            "post": post,
            "roots": sorted(set(roots)),
            "verified": True,
            "tree": [
                {
                    "vertex": v,
                    "idom": tree.idom(v),
                    "depth": tree.depth(v),
                    "retained": size[v],
                }
                for v in order
            ],
            "unreachable": [v for v in model.vertices if not tree.is_reachable(v)],
        }


def test_in_words():
    text = prose("dominators", "-", "--root", "r", stdin=FLOW)
    assert "r 7 c 4 r e 2 c f 1 e d 1 c a 1 r b 1 r" in text
    assert "Not reachable from a root: 1 vertex x" in text
    assert "Verified" not in text
    text = prose("dominators", "-", "--post", "--root", "f", "--verify", stdin=FLOW)
    assert "Paths run to the exit f. Verified" in text
    assert "With no way to an exit: 1 vertex d" in text


def test_exits_are_found_when_none_is_named():
    found = answer("dominators", "-", "--post", stdin=edge_list("ra rb bc cb"))
    assert (found["roots"], found["unreachable"]) == (["a", "c"], [])


def test_graph_without_vertices(read_as):
    read_as([])
    assert "0 vertices" in prose("dominators", "empty", "--post")
    assert answer("dominators", "empty", "--post")["tree"] == []


def test_text_of_a_long_path_is_linear():
    path = "".join(f"{v} {v + 1}\n" for v in range(3000))
    lines = run("dominators", "-", "--top", "all", stdin=path).stdout.splitlines()
    assert len(lines) > 3000
    assert max(map(len, lines)) < 89


def test_top_and_depth_keep_a_tree():
    def shown(*options):
        rows = answer("dominators", "-", *options, stdin=FLOW)["tree"]
        return "".join(row["vertex"] for row in rows)

    assert [shown(), shown("--top", 4), shown("--depth", 2)] == [
        "xrcefdab",
        "xrce",
        "xrcab",
    ]
    path = "".join(f"{v} {v + 1}\n" for v in range(3000))
    assert "and 2,901 more" in prose("dominators", "-", stdin=path)


def test_weights_may_be_large_or_fractions(tmp_path):
    (file := tmp_path / "sizes.csv").write_text(f"vertex,weight\na,{2**40}\nf,0.5\n")
    rows = answer("dominators", "-", "--weights", file, stdin=FLOW)["tree"]
    found = [(row["vertex"], row["retained"]) for row in rows]
    assert found[1:4] == [("r", 2**40 + 5.5), ("a", 2**40), ("c", 3.5)]


def test_the_roots_of_a_file():
    found = answer(
        "dominators", EXAMPLES / "shop-after.heapsnapshot", "--weights", "size"
    )
    assert found["roots"] == [1]
    assert found["tree"][0]["retained"] == answer("heap", found["file"])["size"]


def test_failed_check_gives_no_answer(tmp_path, monkeypatch):
    class Wrong(sb.Dominators):
        def verify(self):
            raise sb.CertificateError("'Quay' is out of place")

    monkeypatch.setattr("strongbridge.questions.dominator_tree.Dominators", Wrong)
    options = ["--root", "Mill", "--verify", "--dot", tmp_path / "tree.dot"]
    assert "out of place" in refusal("dominators", TOWN, *options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "part"),
    [
        ([], "--root"),
        (["--root", "Staton"], "did you mean 'Station'"),
        (["--post", "--root", "Staton"], "did you mean 'Station'"),
        (["--post", "--dot", "-", "--json"], "standard output"),
        (["--post", "--dot", ""], "cannot be empty"),
    ],
)
def test_bad_usage_gets_one_message(options, part):
    assert part in refusal("dominators", TOWN, *options)


def test_dot_holds_the_tree(tmp_path):
    arguments, out = ["dominators", TOWN, "--root", "Mill"], tmp_path / "tree.dot"
    rows = answer(*arguments, "--dot", out)["tree"]
    dot = out.read_text("utf-8")
    assert run(*arguments, "--dot", "-").stdout == dot
    nodes = re.findall(r'(\d+) \[label="(.*)\\nretains (\d+)"', dot)
    name = {node: label for node, label, _ in nodes}
    idom = {name[v]: name[u] for u, v in re.findall(r"(\d+) -> (\d+)", dot)}
    assert [(v, idom.get(v), int(size)) for _, v, size in nodes] == [
        (row["vertex"], row["idom"], row["retained"]) for row in rows
    ]


def test_dot_is_whole_and_never_replaces_the_input(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    file, out = tmp_path / "flow.txt", tmp_path / "tree.dot"
    file.write_text(FLOW)
    out.write_text("old")
    assert "input" in refusal("dominators", file, "--post", "--dot", file)
    refusal("dominators", file, "--root", "nowhere", "--dot", out)
    monkeypatch.setattr(os, "fsync", full)
    assert "No space" in refusal("dominators", file, "--post", "--dot", out)
    assert {p: p.read_text() for p in tmp_path.iterdir()} == {file: FLOW, out: "old"}


def test_names_stay_text_on_a_terminal(read_as):
    read_as(AWKWARD)
    for options in (["--root", "node"], ["--post"], ["--post", "--dot", "-"]):
        output = run("dominators", "file", *options, color=True).output
        assert re.sub(r"\x1b\[[012]m|\n", "", output).isprintable()
        assert r"e\x1b[2J" in output.replace("\\\\", "\\")


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_graphviz_draws_names_as_they_are(read_as):
    names = [*AWKWARD, "&\\" * 3000]
    read_as(names)
    dot = run("dominators", "file", "--root", names[0], "--dot", "-").stdout
    svg = subprocess.check_output(["dot", "-Tsvg"], input=dot.encode())
    drawn = [text.text for text in ElementTree.fromstring(svg).iterfind(".//{*}text")]
    assert drawn[::2] == [name.replace("\x1b", r"\x1b") for name in names]
