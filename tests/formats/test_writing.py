"""What is written reads back equal, here and elsewhere, or is refused."""

import enum
import gzip
import io
import json
import os
import random
import shutil
import subprocess
from collections import Counter
from itertools import pairwise
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

import strongbridge as sb
from strongbridge._inputs.numbering import Numbered
from strongbridge.graph import assemble, indexed
from tests.support.generators import random_edges

TABLES = ["edgelist", "csv", "tsv"]
DOCUMENTS = ["graphml", "dot", "json"]
FORMATS = [*TABLES, "dimacs", "mtx", *DOCUMENTS]
NAMES = [
    *["007", "1.0", "-0", "12", "NA", "source", "target", "from", "to", "u", "v"],
    *["total", "node", "graph", "digraph", "p", "#a", "%a", "a#b", "//", "//a", "{a}"],
    *["a:b", "->", "<b>", "&lt;", "a&b", "]]>", "a,b", "a;b", "a|b", "é", "東京", "😀"],
    *['"', 'a"b', '"a"', "'", r"a\b", r"\N", "a\\\\", r"\\" + '"', "/* a */"],
    *["New York", " a", "b ", "a\tb", "a\nb", "=1+1", "-a", "@a", "+1"],
]
AWKWARD = sb.Graph(pairwise([*NAMES, "x" * 20_000, '\\\\"' * 3000, NAMES[0]]))
TRIANGLE = sb.Graph([(1, 2), (2, 3), (3, 1), (1, 1)])
needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")


def written(graph, format):
    stream = io.BytesIO()
    sb.write(graph, stream, format=format)
    return stream.getvalue()


def read_back(graph, format):
    return sb.read(io.BytesIO(written(graph, format)))


def refusal(graph, format):
    stream = io.BytesIO()
    with pytest.raises(sb.FormatError, match="cannot hold") as error:
        sb.write(graph, stream, format=format)
    assert not stream.getvalue()
    return str(error.value)


def described(**attributes):
    edges = Numbered(indexed(TRIANGLE).vertex_index, *indexed(TRIANGLE).ends())
    return assemble(edges, multigraph=False, attributes=attributes)


def graphviz(graph, format):
    text = written(graph, "dot")
    options = {"input": text, "capture_output": True, "check": True}
    return subprocess.run(["dot", f"-T{format}"], **options).stdout


def shown(graph):
    """Return the lines of text in Graphviz's picture."""
    picture = ElementTree.fromstring(graphviz(graph, "svg"))
    return sorted(text.text for text in picture.findall(".//{*}text"))


@pytest.mark.parametrize("format", FORMATS)
def test_random_integer_graphs_read_back(format):
    for seed in range(60):
        rng = random.Random(seed)
        n = rng.randint(1, 6)
        numbered = format in ("dimacs", "mtx")
        pool = range(1, n + 1) if numbered else [*range(-2, 7), 2**40, 10**30]
        names = rng.sample(pool, n)
        edges = [(names[u], names[v]) for u, v in random_edges(rng, n, 1 + seed % 9)]
        graph = sb.Graph(
            edges,
            vertices=() if format in TABLES else names,
            multigraph=format not in (*TABLES, "mtx"),
        )
        assert read_back(graph, format) == graph


@pytest.mark.parametrize("format", TABLES + DOCUMENTS)
def test_awkward_names_read_back(format):
    assert read_back(AWKWARD, format) == AWKWARD
    for name in NAMES:
        for edges in (
            [(name, "w")],
            [("w", "z"), (name, "w")],
            [("w", name), ("z", "w")],
        ):
            assert read_back(edges, format) == sb.Graph(edges)


@pytest.mark.parametrize("format", TABLES + DOCUMENTS)
def test_random_names_read_back_or_are_refused(format):
    rng, n_held = random.Random(0), 0
    letters = [
        *"\\\"'\n\t ,;|#%/*<>&=+-{}[]:N01é\xa0\x85\u2028\ufeff",
        "&amp;",
        "graph",
    ]
    for _ in range(300):
        names = ["".join(rng.choices(letters, k=rng.randint(1, 4))) for _ in range(3)]
        graph = sb.Graph(pairwise(names))
        try:
            data = written(graph, format)
        except sb.FormatError:
            continue
        assert sb.read(io.BytesIO(data)) == graph
        n_held += 1
    assert n_held > 150


@pytest.mark.parametrize("format", TABLES)
@pytest.mark.parametrize(
    "edges",
    [
        [(0, 2), (1, 0), (3, 1)],  # the first row looks like counts
        [("source", "target"), ("target", "from")],
        [("from", "to"), ("to", "x")],
    ],
)
def test_rows_that_look_like_something_else(edges, format):
    assert read_back(edges, format) == sb.Graph(edges)


@pytest.mark.parametrize("format", FORMATS)
def test_empty_graph(format):
    assert read_back([], format) == sb.Graph()


@pytest.mark.parametrize("format", FORMATS)
def test_names_that_would_change_are_refused(format):
    for v in (
        frozenset(),
        (1, None),
        float("inf"),
        10**5000,
        "b" * 2**23,
        "\ud83d\ude00",
    ):
        refusal([(v, v)], format)
    refusal([("1", "2")], format)


@pytest.mark.parametrize("format", FORMATS)
def test_only_json_holds_other_names(format):
    numbers = [(1, "1"), (1, "a"), (1, 2.5), (True, 2), ("a", (np.int8(1), ("b",)))]
    for edge in *numbers, *(("a", v) for v in ["", " ", "b\0", "b\r", "\ud800"]):
        if format == "json":
            assert read_back([edge], format) == sb.Graph([edge])
        else:
            refusal([edge], format)


def test_what_a_format_lacks_is_named():
    lonely = sb.Graph([(1, 2)], vertices=[3])
    doubled = sb.Graph([(1, 2), (2, 1), (2, 1)], multigraph=True)
    for format in TABLES:
        assert "vertex 3, which has no edge" in refusal(lonely, format)
        assert "'a ' would not read back" in refusal([("a", "a ")], format)
    for format in *TABLES, "mtx":
        assert "parallel edges, such as (2, 1)" in refusal(doubled, format)
    for format in "dimacs", "mtx":
        assert "vertex 0, as it numbers" in refusal([(0, 1)], format)
    for name in "a\\", 'a\\"b', "a\\\\\\\nb":
        assert "backslash" in refusal([(name, "b")], "dot")


def test_subclasses_are_written_by_value():
    colour = enum.Enum("Colour", {"RED": "red"}, type=str)
    assert written([(colour.RED, np.str_("b"))], "csv").endswith(b"\nred,b\n")
    assert written([(enum.IntEnum("N", "A").A, np.int8(2))], "csv").endswith(b"\n1,2\n")


def test_a_spreadsheet_sees_no_formula():
    assert written([("=A1", "-1.5")], "csv") == b"source,target\n =A1,-1.5\n"
    assert "spreadsheet" in refusal([("=SUM(1,2)", "b")], "csv")


@pytest.mark.filterwarnings("ignore:The default value for `spmatrix`")  # either will do
def test_other_libraries_read_the_plain_formats():
    edges = [("a,b", 'c"d'), ('c"d', "e\nf")]
    assert pd.read_csv(io.BytesIO(written(edges, "csv"))).values.tolist() == [
        *map(list, edges)
    ]
    lines = written(TRIANGLE, "edgelist").decode().splitlines()
    peer = nx.parse_edgelist(lines, nodetype=int, create_using=nx.DiGraph)
    assert sb.as_graph(peer) == TRIANGLE
    matrix = scipy.io.mmread(io.BytesIO(written(TRIANGLE, "mtx")))
    assert (matrix.toarray() == TRIANGLE.to_scipy().toarray()).all()


def networkx_reads(graph, format):
    data = written(graph, format)
    assert data.isascii()
    if format == "graphml":
        return nx.read_graphml(io.BytesIO(data))
    return nx.node_link_graph(json.loads(data, parse_constant=pytest.fail))


@pytest.mark.parametrize("format", ["graphml", "json"])
def test_networkx_reads_the_same_graph(format):
    doubled = sb.Graph([("a", "b")] * 2, vertices=["c\\"], multigraph=True)
    for graph in AWKWARD, doubled, sb.Graph():
        assert sb.as_graph(networkx_reads(graph, format)) == graph


@pytest.mark.parametrize("format", ["graphml", "json"])
def test_attributes_keep_their_values(format):
    given = {
        "label": {1: "<b> & é", 2: 'a"\nb'},
        "x": {1: 0.1, 3: np.float64(-2e-9)},
        "count": {3: 7},
        "a <b>": {2: False},
    }
    peer = networkx_reads(described(**given, nested={1: [1]}), format)
    found = {name: nx.get_node_attributes(peer, name) for name in [*given, "nested"]}
    found = {k: {int(v): x for v, x in values.items()} for k, values in found.items()}
    assert found == given | {"nested": {}}


@pytest.mark.parametrize("format", DOCUMENTS)
def test_labels_and_coordinates_read_back(format):
    label = {1: r"<b>\N&lt; é", 2: 'a"\nb\\'}
    graph = described(label=label, x={1: 0.1, 3: -2e-9}, y={1: 5.0, 3: 7.5})
    assert read_back(graph, format).attributes == graph.attributes


def test_attributes_cannot_break_a_file():
    graph = described(id={1: 9}, x={1: float("nan")}, label={2: "a\x1b"})
    assert sb.as_graph(networkx_reads(graph, "json")) == TRIANGLE
    assert networkx_reads(graph, "graphml").nodes["2"] == {"label": "a\ufffd"}


@needs_graphviz
def test_graphviz_reads_the_same_graph():
    names = [name for name in AWKWARD.vertices if name != "%a"]  # it renames that
    graph = sb.Graph([*pairwise(names)] * 2, vertices=["alone"], multigraph=True)
    found = json.loads(graphviz(graph, "dot_json"))
    ids = [node["name"] for node in found["objects"]]
    assert ids == list(graph.vertices)
    edges = Counter((ids[e["tail"]], ids[e["head"]]) for e in found["edges"])
    assert edges == Counter(graph.edges)


@needs_graphviz
def test_graphviz_shows_names_and_labels_as_text():
    names = [name for name in NAMES if name == " ".join(name.split())]
    assert shown(sb.Graph(vertices=names)) == sorted(names)
    graph = described(label={1: r"<b>\N&lt;", 2: "a\nb\\"}, image={3: "x.png"})
    assert shown(graph) == ["3", r"<b>\N&lt;", "a", "b\\"]
    assert b"image" not in written(graph, "dot")


@pytest.mark.parametrize("packing", ["", ".gz", ".bz2", ".XZ", ".zip"])
@pytest.mark.parametrize("format", FORMATS)
def test_the_name_gives_format_and_compression(format, packing, tmp_path):
    path = tmp_path / f"a.b.{format}{packing}"
    sb.write(TRIANGLE, path)
    assert sb.read(path) == TRIANGLE
    assert (path.read_bytes() == written(TRIANGLE, format)) == (not packing)
    assert list(tmp_path.iterdir()) == [path]


def test_open_files_stay_open_and_are_not_compressed(tmp_path):
    with gzip.open(tmp_path / "a.gr.gz", "wt") as stream:
        sb.write(TRIANGLE, stream)
        stream.write("c the end\n")
    text = gzip.decompress((tmp_path / "a.gr.gz").read_bytes())
    assert text == written(TRIANGLE, "dimacs") + b"c the end\n"


def test_a_failure_leaves_the_old_file(tmp_path, monkeypatch):
    def interrupt(descriptor):
        raise KeyboardInterrupt

    path = tmp_path / "a.gr.gz"
    path.write_text("old")
    with pytest.raises(sb.FormatError):
        sb.write([("a", "b")], path)
    with monkeypatch.context() as patch, pytest.raises(sb.FormatError, match="shrinks"):
        patch.setattr("strongbridge.formats.streams.growth.FREE_EXPANSION", 0)
        sb.write(sb.Graph([(1, 1)] * 100_000, multigraph=True), path)
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        sb.write(TRIANGLE, path)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_bad_arguments(tmp_path):
    for file, format in ("a.gml", None), ("a.csv", "gml"), ("a", []), ("a\0", None):
        with pytest.raises(sb.Error, match=r"choose from|not a file name"):
            sb.write(TRIANGLE, tmp_path / file, format=format)
    with pytest.raises(TypeError, match="a path or an open file"):
        sb.write(TRIANGLE, 1)
    with pytest.raises(FileNotFoundError, match=r"a\.csv"):
        sb.write(TRIANGLE, tmp_path / "missing" / "a.csv")
    assert not list(tmp_path.iterdir())
