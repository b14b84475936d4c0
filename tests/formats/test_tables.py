"""Edge lists and CSV, as people save them."""

import csv
import io
import random
import re
from itertools import count, pairwise

import pytest

import strongbridge as sb
from strongbridge._kernels.text.words import mix, word_at
from strongbridge.formats import load, read_weights

AB = [("a", "b"), ("b", "a")]
ONE_TWO = [(1, 2), (2, 1)]


def reading(text, **options):
    return load(io.BytesIO(text.encode() if isinstance(text, str) else text), **options)


def assert_reads(text, edges, **options):
    graph, expected = reading(text, **options).graph, sb.Graph(edges)
    assert (graph.vertices, graph.edges) == (expected.vertices, expected.edges)


def cycle(u, v):
    return [(u, v), (v, u)]


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        # Separators and spaces
        *((f"a{s}b\nb{s}a\n", AB) for s in [*",;\t| ", ", ", "   ", " \t", " | "]),
        ("1\t2\n2 1\n", ONE_TWO),
        ("a\tb\nb a\n", AB),
        ("  1   2  \n\n \n2 1", ONE_TWO),
        ("a,b,\nb,a,\n,,\n,,\n", AB),
        ("1;2;0,5\n2;1;1,5\n", ONE_TWO),
        ("a;b;0,5\nb;a;1,5\n", AB),
        ("a b 0,5\nb a 1,5\n", AB),
        ("sep=;\na,1;b\nb;a,1\n", cycle("a,1", "b")),
        (
            "New York,Los Angeles\nLos Angeles,New York\n",
            cycle("New York", "Los Angeles"),
        ),
        ("Doe, J\tRoe, K\nRoe, K\tDoe, J\n", cycle("Doe, J", "Roe, K")),
        ("f(a,b) g(c,d)\ng(c,d) f(a,b)\n", cycle("f(a,b)", "g(c,d)")),
        ("a b {'w': 1, 'x': 2}\nb a {}\n", AB),
        ("a -> b\nb -> a\n", AB),
        ("a -> b 3\nb -> a 4\n", AB),
        ("a -> b w=3\nb -> a [red]\n", AB),
        ("a -> b,b -> c\nb -> c,a -> b\n", cycle("a -> b", "b -> c")),
        ("a b road\nb a a\n", AB),
        ("0 1 0\n1 2 0\n2 0 1\n", [(0, 1), (1, 2), (2, 0)]),
        # Quotes
        ('"a,1",b\nb,"a,1"\n', cycle("a,1", "b")),
        ('"a b" c\nc "a b"\n', cycle("a b", "c")),
        ('"1","2"\n2, "1" \n', ONE_TWO),
        ('"a""x",b\nb,a"x\n', cycle('a"x', "b")),
        ('"a\nx",b\nb,"a\nx"\n', cycle("a\nx", "b")),
        ('a\tb\t"Hi" she said\nb\ta\t5" pipe\n', AB),
        # Comments
        ("# one\n% two\n// three\na b # four\n#c d\nb a\n", AB),
        ("C# F#\nF# C#\n", cycle("C#", "F#")),
        ("//a:b //c:d\n//c:d //a:b\n", cycle("//a:b", "//c:d")),
        ('"#a",b\nb,#a\n', cycle("#a", "b")),
        # Headers and titles
        *(
            (f"{to},weight,{start}\nb,1,a\n", [("a", "b")])
            for start, to in [
                ("Source", "TARGET"),
                ("from", "to"),
                ("src", "dst"),
                ("origin", "destination"),
                ("u", "v"),
                ("caller", "callee"),
                ("FromNodeId", "ToNodeId"),
                ("from_node_id", "to_node_id"),
                ("node1", "node2"),
                ("Source airport", "Destination airport"),
            ]
        ),
        ("start_time,end_time,to_stop_id,from_stop_id\n1,2,b,a\n", [("a", "b")]),
        ("start_date,end_date,payer,payee\nx,y,a,b\n", [("a", "b")]),
        (",source,target\n0,a,b\n1,b,a\n", AB),
        ("0,1\na,b\nb,a\n", AB),
        (",0,1\n0,1,2\n1,2,1\n", ONE_TWO),
        ("0,1\n1,a\n", [("0", "1"), ("1", "a")]),
        ("# to from\nb a\n", [("a", "b")]),
        ("# ToNodeId\tFromNodeId\n2\t1\n3\t2\n", [(1, 2), (2, 3)]),
        ("left,right\n1,2\n2,1\n", ONE_TWO),
        ("left,right,weight\na,b,1\nb,a,2\n", AB),
        ("Road report\nMay 2020\n\nfrom,to\na,b\nb,a\n", AB),
        ("Road report,\n,\na,b\nb,a\n", AB),
        ("Roads of the town\n1 2\n2 1\n", ONE_TWO),
        ("| to | from |\n|---|---|\n| b | a |\n", [("a", "b")]),
        ("from,to,note\na,b,x\nb,a\n", AB),
        ("source,target\nsource,sink\n", [("source", "sink")]),
        ("a,b\nstart,end\n", [("a", "b"), ("start", "end")]),
        ("a,b\n\nstart,end\nb,a\n", [("a", "b"), ("start", "end"), ("b", "a")]),
        ("1,2,\n2,1,5\n", ONE_TWO),
        ("a b\nu v\n", [("a", "b"), ("u", "v")]),
        ("source,target\n", []),
        # A line of counts
        ("2 2\n0 1\n1 0\n", cycle(0, 1)),
        ("2 3\n1 2\n2 1\n1 1\n", [*ONE_TWO, (1, 1)]),
        ("2 2\na b\nb a\n", AB),
        ("2 2\n1 2 0.5\n2 1 0.5\n", ONE_TWO),
        ("1 2\n2 3\n3 1\n", [(1, 2), (2, 3), (3, 1)]),
        ("8 9\n1 2\n2 1\n", [(8, 9), *ONE_TWO]),
        # Names
        ("007,7\n7,007\n", cycle("007", "7")),
        ("NA,null\nnull,NA\n", cycle("NA", "null")),
        ("1,2\n2,x\n", [("1", "2"), ("2", "x")]),
        ("1.0,1\n+1,-0\n", [("1.0", "1"), ("+1", "-0")]),
        ("3,-4\n-4,3\n", cycle(3, -4)),
        *(
            (f"{n},5\n5,{n}\n", cycle(n, 5))
            for n in (10**9, 2**31 - 1, 2**31, 10**18, 2**63 - 1, 2**63, 10**30)
        ),
        ("\xe9,b\nb,e\u0301\n", cycle("\xe9", "b")),
        ('"a ",b\nb,a\xa0\na,b\n', AB),
        ("a,A\nA,a\n", cycle("a", "A")),
    ],
)
def test_table(text, edges):
    assert_reads(text, edges)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be", "utf-32"]
)
def test_encodings_and_line_ends(encoding, newline):
    text = f"Zo\xeb,\u20ac{newline}\u20ac,Zo\xeb{newline}"
    assert_reads(text.encode(encoding), cycle("Zo\xeb", "\u20ac"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("# nothing\n\n", "holds no edges"),
        ("a\nb\n", "line 1: the target is missing"),
        ("a,b\n\nb,\n", "line 3: the target is missing"),
        ("a,\nb,c\nc,b\n", "line 1: the target is missing"),
        ("a\nb c\nc b\n", "line 1: the target is missing"),
        ("a,b\r\n,a\r\n", "line 2: the source is missing"),
        ("1\t2\t5\n1\t\t5\n2\t1\t5\n", "line 2: the target is missing"),
        ('a,b\n" ",a\n', "line 2: a name is empty"),
        ("1 2\n2 3\n3", "line 3: the target is missing"),
        ("from,to,w\n1,22,5\n22,1", "line 3: the file is cut off"),
        ("a b\nNew York b\nb a\n", "line 2: 3 fields, but line 1 has 2"),
        ("from,to\nDoe, J,b\n", "line 2: 3 fields, but line 1 has 2"),
        ("1 2 3 4\n2 1\n", "line 2: 2 fields, but line 1 has 4"),
        ('a,b\n"b,a\nc,d\n', "line 2: a quote opens"),
        ('a,b\n"b,a\n"c",d\n', "line 2: a quote opens"),
        ('"a\n\nx",b\nb,\n', "line 4: the target is missing"),
        ("u v\nv w\nw u\n", "line 1: this may be a header or an edge.*--no-header"),
        ("from,to\n1,2\nfrom,to\n2,1\n", "line 1: .* also on line 3"),
        ("id,left,right\n1,2,3\n", "line 1: cannot tell source and target.*--columns"),
        ("source,weight\na,1\n", "line 1: cannot tell source and target"),
        ("from,to,from\na,b,c\n", "line 1: cannot tell source and target"),
        ("a;b,c\nd;e,f\n", "line 1: both semicolons and commas.*--format semicolons"),
        ("a b 1\u2028b a 2\u2028", "lines seem to end in U"),
        ("a,b,1\x85b,a,2\n", "lines seem to end in U"),
        ("a,#b\n#b,a\n", "line 2: this may be a comment or an edge"),
        ("a,b,1\nb,a,2\nTotal,2,3\n", "line 3: the last row"),
        ("a <- b\nb <- a\n", "line 1: '<-' does not look like a vertex name"),
        ("a -> b\nb <- c\n", "line 2: '<-' does not look like a vertex name"),
        ("a -> b\n" * 200 + "# a <- b\nb <- c\n", "line 202: '<-' is not an arrow"),
        ("0,1\n" + "a,b\n" * 200 + "1,a\n", "line 1: this may be a header or an edge"),
        ("a -> b -> c\nc -> a -> b\n", "line 1: more than one name follows"),
        ("a -> New York\nb -> Le Havre\n", "line 1: more than one name follows"),
        ("New York -> a\na -> New York\n", "line 1: the arrow in"),
        ("a -> b, c\nb -> a, c\n", "line 1: the arrow in"),
        ("a -> b;\nb -> a;\n", "line 1: the punctuation"),
        ("a calls b\nb calls c\nc calls d\nx calls y\n", "line 1: the third field"),
        ("<a> <p> <b> .\n<b> <p> <a> .\n", "line 1: the third field"),
        ("id,a,b\n1,x,y\n2,y,x\n", "line 2: the third field"),
        ("a b c\nb a c\nc a b\n", "line 1: the third field"),
        ("[(1, 2), (2, 1)]", "line 1: brackets or single quotes join"),
        ("0,2,0\n0,0,3\n5,0,0\n", "adjacency matrix"),
        ("1.00e+00 0.00e+00 1.00e+00\n" * 3, "adjacency matrix"),
        ("to from\n1 a b\n2 b a\n", "line 1: .*--columns 2,1 if .* --columns 1,0"),
        ("start_lat,end_lat\n1,2\n", "line 1: cannot tell source and target"),
        ("(1, 2)\n(2, 1)\n", "line 1: brackets or single quotes join"),
        ("a b c\n'New York' b\n", "line 2: brackets or single quotes join"),
        ("#note\n1,2\n#N/A,1\n2,1\n", "line 3: #N/A is a spreadsheet's error"),
        ("#DIV/0!;1\n2;1\n", "line 1: #DIV/0! is a spreadsheet's error"),
        ("a: b\nb: a\n", "line 1: the punctuation"),
        ("0,1,0\n0,0,1\n1,0,0\n", "adjacency matrix"),
        ("1 2\n2 3 7\n3 1 7\n", "line 1: .* is shorter than the rows below"),
        ("1.0,2\n2.0,1\n", "line 1: '1.0' and '1' would be two vertices"),
        ("3 5\n1 1 7\n", "line 1: .* their 1 vertex and 1 edge;"),
        ("3 5\n1 2 7\n2 3 7\n", "line 1: .*cut off"),
        ("200 300\n" + "0 1\n" * 150, "line 1: .*cut off"),
        ("# Nodes: 3 Edges: 3\n1 2\n2 3\n", "line 1: the file is cut off"),
        ("a,b\nb,a\0\n", "line 2: a NUL byte"),
        ("a,b\nb,\x1b[31ma\n", r"line 2: the name '\\x1b\[31ma' holds a control"),
        (b"\xc3\xa9,b\nb,\xe9\n", "line 2: .*mixed encoding"),
        ("a,b\n".encode("utf-16")[:-1], "UTF-16 text is damaged"),
    ],
)
def test_doubt_is_an_error(text, message):
    with pytest.raises(sb.FormatError, match=f"^<input>.*{message}"):
        reading(text)


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("u v\nv u\n", {"header": False}, cycle("u", "v")),
        ("u v\nv u\n", {"header": True}, [("v", "u")]),
        ("left,right\na,b\n", {"header": True}, [("a", "b")]),
        ("2 1\n3 4\n", {"header": False}, [(2, 1), (3, 4)]),
        ("9 9\n1 2 5\n2 1 5\n", {"header": True}, ONE_TWO),
        ("Title\nid,L,R\n0,a,b\n", {"columns": ("r", "L")}, [("b", "a")]),
        ("x,a,y,b\n", {"columns": [3, 1]}, [("b", "a")]),
        ("x,a,y,b\n", {"columns": ("3", "1")}, [("b", "a")]),
        ("from,to\na,b\n", {"columns": (1, 0)}, [("b", "a")]),
        ("1 2\n2 1 0.5\n", {"columns": (0, 1)}, ONE_TWO),
        ('"from" "to"\n"1" "a" "b"\n"2" "b" "a"\n', {"columns": (1, 2)}, AB),
        ("from to\n1 2 0.5\n2 1 0.5\n", {"columns": (0, 1)}, ONE_TWO),
        ("a calls b\nb calls a\n", {"columns": (0, 2)}, AB),
        ("a,1 b\nb a,1\n", {"format": "edgelist"}, cycle("a,1", "b")),
        ("a;x,b\nb,a;x\n", {"format": "csv"}, cycle("a;x", "b")),
        ("a;b\nb;a\n", {"format": "csv"}, AB),
        ("a,x;b\nb;a,x\n", {"format": "semicolons"}, cycle("a,x", "b")),
        ("a;x|b\nb|a;x\n", {"format": "bars"}, cycle("a;x", "b")),
        ("% sym unweighted\n1 2\n", {"format": "edgelist"}, [(1, 2)]),
    ],
)
def test_options_override_guesses(text, options, edges):
    assert_reads(text, edges, **options)


@pytest.mark.parametrize(
    "options",
    [
        *({"columns": c} for c in ["ab", (0,), (0, 0), (0, 2), (-1, 0), (0, 1.0)]),
        *({"columns": c} for c in [("from", "x"), (0, 10**30), ("0", "9" * 5000)]),
        {"columns": ("from", "to"), "header": False},
        {"header": "no"},
        {"format": "dot"},
        {"label": "name"},
    ],
)
def test_bad_options(options):
    with pytest.raises(sb.Error):
        reading("from,to\na,b\n", **options)


def test_names_cannot_choose_columns_that_the_header_may_be_shifted_from():
    with pytest.raises(sb.FormatError, match="one field more than the header"):
        reading("from to\n1 a b\n2 b a\n", columns=("from", "to"))


@pytest.mark.parametrize("suffix", ["sif", "tgf", "nt", "ttl", "metis"])
def test_other_formats_do_not_pass_for_tables(suffix, tmp_path):
    (file := tmp_path / f"graph.{suffix}").write_text("1 First\n2 Second\n#\n1 2\n")
    with pytest.raises(sb.FormatError, match="not supported"):
        sb.read(file)
    assert sb.read(file, format="edgelist").n_edges == 3


def test_every_guess_is_stated():
    found = reading("Streets\nTo;From\n\xe9;b\n".encode("cp1252"))
    assert found.format == "csv"
    assert found.notes == (
        "The text is Windows-1252.",
        "Fields are separated by semicolons.",
        "Line 1 is skipped as a title.",
        "Line 2 is a header.",
        "Edges run from column 'From' to 'To'.",
    )
    assert "Line 1 holds the counts, not an edge." in reading("2 1\n5 6\n").notes
    assert "'x' on line 3" in " ".join(reading("1 2\n2 3\n3 x\n").notes)
    assert "'1E+11' on line 1" in " ".join(reading("1E+11 2E+11\n").notes)
    alike = "Warning: 'Quay' and 'QUAY' look alike, but are two vertices."
    assert alike in reading("Quay,Mill\nMill,QUAY\n").notes


@pytest.mark.parametrize(
    ("multigraph", "expected"), [(None, (3, 1, 3)), (True, (6, 2, 3))]
)
def test_loops_and_repeats(multigraph, expected):
    found = reading("a b\na b\nb b\na b\nb b\nb c\n", multigraph=multigraph)
    assert (found.graph.n_edges, found.self_loops, found.repeated_edges) == expected


@pytest.mark.parametrize("seed", range(24))
def test_agrees_with_the_csv_module_across_blocks(seed, monkeypatch):
    monkeypatch.setattr("strongbridge.formats.streams.source.BLOCK", 301)
    rng = random.Random(seed)
    kinds = [
        lambda: rng.randrange(300),
        lambda: rng.randrange(10 ** rng.randrange(1, 21)),
        lambda: "x" + "".join(rng.choices('ab,; "\n\xe9#', k=rng.randrange(5))) + "y",
    ]
    edges = []
    for kind in kinds[: 1 + seed % 3]:
        names = [kind() for _ in range(200)]
        edges += [rng.choices(names, k=2) for _ in range(300 if seed else 20_000)]
    text = io.StringIO()
    writer = csv.writer(
        text,
        delimiter=rng.choice(",;\t| "),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    )
    writer.writerows([["to", "w", "from"], *([v, 0.5, u] for u, v in edges)])
    if seed % 3 == 2:
        edges = [(str(u), str(v)) for u, v in edges]
    graph = reading(text.getvalue(), multigraph=True).graph
    expected = sb.Graph(edges, multigraph=True)
    assert (graph.vertices, graph.edges) == (expected.vertices, expected.edges)


def test_many_names():
    edges = [(i, i + 1) for i in range(10_000)]
    edges += [(f"n{i}", f"n{i * 7 % 20_000}") for i in range(20_000)]
    text = "".join(f"{u} {v}\n" for u, v in edges)
    assert_reads(text, [(str(u), str(v)) for u, v in edges])


@pytest.mark.parametrize("separator", ",;|\t")
@pytest.mark.parametrize("alphabet", ["0123456789", "19/:", "ab+-", "1\xe9\u0130"])
def test_names_of_every_length_that_differ_in_one_place(alphabet, separator):
    rng, names = random.Random(0), []
    for size in range(1, 27):
        name = "1" + "".join(rng.choices(alphabet, k=size - 1))
        names += [name[:i] + c + name[i + 1 :] for i in range(size) for c in "12"]
    edges = [*pairwise(names), *pairwise(reversed(names))]
    text = "".join(f"{u}{separator}{v}\n" for u, v in edges)
    if alphabet.isdigit():
        edges = [(int(u), int(v)) for u, v in edges]
    assert_reads(text, edges)


def test_long_names_with_one_hash_stay_apart():
    def twin(start):  # its second word undoes the difference in the first
        end = mix(word_at(b"abcdefgh", 0)) ^ mix(word_at(start, 0))
        return start + (end ^ word_at(b"ijklmnop", 0)).to_bytes(8, "little")

    twins = (twin(b"%08d" % i) for i in count())
    other = next(name for name in twins if re.fullmatch(rb"[0-z]+", name)).decode()
    edges = cycle("abcdefghijklmnop", other)
    assert_reads("".join(f"{u} {v}\n" for u, v in edges), edges, format="edgelist")


@pytest.mark.parametrize("last", [7, 10**12, "x"])
@pytest.mark.large
def test_batches_that_are_numbered_on_a_second_thread(last):
    edges = [(i % 9, i % 7) for i in range(300_000)]
    graph = reading("".join(f"{u} {v}\n" for u, v in [*edges, (0, last)])).graph
    expected = {*edges, (0, last)}
    assert set(graph.edges) == {(type(last)(u), type(last)(v)) for u, v in expected}


def test_noise_gives_a_graph_or_a_message():
    rng = random.Random(0)
    pieces = [*'\n\n\n\n,,;\t|  "#%{/-0112ab\r\xe9', "from", "to", "sep=", "p sp 2 1\n"]
    outcomes = set()
    for _ in range(1500):
        text = "".join(rng.choices(pieces, k=rng.randrange(16)))
        header = rng.choice([None, None, True, False])
        columns = rng.choice([None, None, None, (0, 2), ("from", "to")])
        try:
            outcomes.add(type(reading(text, header=header, columns=columns).graph))
        except sb.FormatError as error:
            outcomes.add(type(error))
    assert outcomes == {sb.Graph, sb.FormatError}


@pytest.mark.parametrize(
    "text",
    [
        "1 10\n2 0\n",
        "\ufeffvertex;people\r\n1; 10\r\n\r\n2;0\r\n",
        'Census\n\nid,n,\n"1",10.0,\n2,0,\n,,\n',
        "weight,vertex\n10,1\n0,2\n",
        "id,note,trips\n1,x,1.0e+01\n2,y,0\n",
    ],
)
def test_weights(text):
    assert read_weights(io.StringIO(text), sb.Graph(ONE_TWO)) == {1: 10, 2: 0}


def test_weights_of_named_vertices():
    graph = sb.Graph([("7", "007"), ("007", "San Jos\xe9")])
    text = "7,1\n007,2\nSan Jos\xe9,3\n".encode("cp1252")
    assert read_weights(io.BytesIO(text), graph) == {"7": 1, "007": 2, "San Jos\xe9": 3}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,n\n", "lists nothing"),
        ("a,1\nb,-1\n", "line 2: '-1'"),
        ("a;12.000\n", "line 1: '12.000'"),
        ("a,many\nb,1\n", "line 1: 'many'"),
        ("id,n\nc,n/a\nb,1\n", "line 2: 'n/a'"),
        ("a,1\nb,\n", "line 2: '' is not"),
        ("a,1\n,1\n", "line 2: the graph has no vertex ''"),
        ("a,1\n#REF!,1\n", "line 2: #REF! is a spreadsheet's error"),
        ("a,1\nb,1,200\n", "line 2: expected at most 2 fields"),
        ("id,x,y\na,1,2\n", "line 1: cannot tell the vertex and its weight"),
        ("c,1\n", "line 1: the graph has no vertex 'c'$"),
        ("b,1\nA,1\n", "line 2: the graph has no vertex 'A'; did you mean 'a'"),
        ("a,1\nb,1.200\n", "line 2: '1.200' may be thousands or a fraction"),
        ("a,1\na,2\n", "line 2: 'a' has a weight already"),
    ],
)
def test_bad_weights(text, message):
    with pytest.raises(sb.Error, match=f"^<input>.*{message}"):
        read_weights(io.StringIO(text), sb.Graph(AB))
