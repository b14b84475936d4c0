"""Formats with a header, compression, streams, limits and the real files."""

import bz2
import gzip
import io
import json
import lzma
import re
import zipfile

import pytest

import strongbridge as sb
from strongbridge.formats import load
from tests.support.real_data import DATA, data_file

DIMACS = "c roads\np sp 4 3\na 1 2 7\nc more\n\na 1 2 8\na 2 03 9\n"
TNTP = (
    "<NUMBER OF ZONES> 1\n<NUMBER OF NODES> 4\t\n<NUMBER OF LINKS> 3\n"
    "<END OF METADATA>\n\n~\tfrom\tto\t;\n\t1\t2\t7\t;\n 1 2 8;\n\t2\t3\t9\t;\n"
)
BANNER = "%%MatrixMarket matrix coordinate real general\n"
DENSE = BANNER.replace("coordinate", "array")
MATRIX = BANNER + "% note\n4 4 3\n1 2 0\n1 2 -.5\n2 3 1e3\n"


def zipped(data, names=("data/", "data/edges.txt", "__MACOSX/._edges.txt")):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, data)
    return packed.getvalue()


COMPRESSORS = [gzip.compress, bz2.compress, lzma.compress, zipped]


class Pipe:
    """Cannot seek, and gives a few bytes at a time."""

    def __init__(self, data):
        self.data = io.BytesIO(data)

    def read(self, size):
        return self.data.read(min(size, 3))


@pytest.mark.parametrize("newline", ["\n", "\r\n", " \r"])
@pytest.mark.parametrize(
    ("text", "format", "copies"),
    [(DIMACS, "dimacs", 2), (TNTP, "tntp", 2), (MATRIX, "mtx", 1)],
)
def test_format_with_a_header(text, format, copies, newline):
    found = load(Pipe(text.replace("\n", newline).encode("utf-8-sig")))
    assert (found.format, found.repeated_edges) == (format, 1)
    assert found.graph.vertices == (1, 2, 3, 4)
    assert found.graph.edges == ((1, 2),) * copies + ((2, 3),)
    assert sb.read(io.StringIO(text), format=format, multigraph=False).n_edges == 2


@pytest.mark.parametrize(
    "text",
    [
        "p edge 2 3\nn 1 5\ne 1 2\ne 2 1\ne 2 2\n",
        "%%MatrixMarket matrix coordinate pattern Symmetric\n2 2 3\n2 1\n2 1\n2 2\n",
    ],
)
def test_undirected(text):
    found = load(io.StringIO(text))
    assert found.graph.edges == ((1, 2), (2, 1), (2, 2))
    assert (found.self_loops, found.repeated_edges) == (1, 1)


@pytest.mark.parametrize("text", [DIMACS, TNTP, MATRIX])
def test_cut_off_anywhere(text, tmp_path):
    path = tmp_path / {DIMACS: "g.gr", TNTP: "g.tntp", MATRIX: "g.mtx"}[text]
    last_value = max(text.rfind("9"), text.rfind("1e3"))
    for size in range(last_value + 1):
        path.write_text(text[:size])
        with pytest.raises(sb.FormatError, match=re.escape(str(path))):
            sb.read(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p sp 2 1\na 1 3 1\n", "line 2: '3' is not a vertex from 1 to 2"),
        ("p sp 2 2\na 1 2\na 0 1\n", "line 3: '0' is not a vertex"),
        ("p sp 2 1\na 1 x 1\n", "line 2: 'x' is not a vertex"),
        ("p sp 2 1\na 1 2\na 2 1\n", "line 3: this is one edge more"),
        ("p sp 2 2\na 1 2\nb 2 1\n", "line 3: expected 'a SOURCE TARGET'"),
        ("p sp 2 2\na 1 2\n", "line 2: the file is cut off"),
        ("p sp 2 many\n", "line 1: 'many' is not a count"),
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\n", "line 2: .*NUMBER OF NODES"),
        (BANNER + "2 3 0\n", "line 2: an adjacency matrix is square"),
        (DENSE + "2 2\n5\n", "line 2: .* cut off after 1 entries, where 4"),
        (DENSE + "1 1\nx\n", "the entry 'x' is not a number"),
    ],
)
def test_damage(text, message):
    with pytest.raises(sb.FormatError, match=message):
        sb.read(io.StringIO(text))


@pytest.mark.parametrize(
    "text",
    [
        "p sp 2000000000 1\na 1 2 3\n",
        f"p sp 2 {'9' * 5000}\n",
        BANNER + "4000000000 4000000000 1\n1 1 1\n",
        TNTP.replace("NODES> 4", "NODES> 999999999"),
        "a b\n" + "x" * (20 << 20),
        "a," * 200_000,
    ],
    ids=range(6),
)
def test_limits(text):
    with pytest.raises(sb.TooLargeError, match=r"line \d: .* past the limit"):
        sb.read(io.StringIO(text))


def test_declared_edges_are_not_allocated():
    with pytest.raises(sb.FormatError, match="cut off"):
        sb.read(io.StringIO("p sp 2000000000 2000000000\na 1 2 3\n"))


def test_limit_on_expansion(monkeypatch):
    monkeypatch.setattr("strongbridge.formats.streams.growth.FREE_EXPANSION", 1000)
    with pytest.raises(sb.TooLargeError, match="gzip data grows"):
        sb.read(io.BytesIO(gzip.compress(b"1 2\n" * 500_000)))


@pytest.mark.parametrize("compress", [bytes, *COMPRESSORS])
def test_paths_and_streams(compress, tmp_path):
    data, path = compress(DIMACS.encode()), tmp_path / "no suffix \xe9"
    path.write_bytes(data)
    expected = sb.read(io.StringIO(DIMACS))
    assert sb.read(path) == sb.read(str(path)) == sb.read(Pipe(data)) == expected
    with path.open("rb") as file:
        assert sb.read(file) == expected
        assert not file.closed


@pytest.mark.parametrize("compress", COMPRESSORS)
def test_compressed_file_that_is_cut_off_or_damaged(compress):
    data = compress("".join(f"{i} {i * i}\n" for i in range(2000)).encode())
    half = len(data) // 2
    for bad in data[:half], data[:-3], data[:half] + b"junk" + data[half + 4 :]:
        with pytest.raises(sb.FormatError, match="cut off"):
            sb.read(io.BytesIO(bad))


@pytest.mark.parametrize("compress", COMPRESSORS[:3])
def test_joined_compressed_files(compress):
    first, second = compress(b"a b\n"), compress(b"b c\n")
    assert sb.read(io.BytesIO(first + second)).n_edges == 2
    for bad in second[:-8], b"?" + second[1:]:
        with pytest.raises(sb.FormatError, match="cut off"):
            sb.read(io.BytesIO(first + bad))


def test_zip_with_several_files():
    with pytest.raises(sb.FormatError, match="must hold one file, not 2"):
        sb.read(io.BytesIO(zipped(b"1 2\n", ["a", "b"])))


def test_wrong_kinds_of_file(tmp_path):
    with pytest.raises(FileNotFoundError):
        sb.read(tmp_path / "absent")
    with pytest.raises(TypeError, match="a path or an open file"):
        sb.read(0)
    with pytest.raises(sb.FormatError, match="binary mode"):
        sb.read(io.TextIOWrapper(io.BytesIO(b"\xe9 b\n"), "utf-8"))
    with pytest.raises(sb.FormatError, match="are for tables"):
        sb.read(io.StringIO(DIMACS), columns=(2, 1))


@pytest.mark.parametrize(
    "data",
    [
        b'<?xml version="1.0"?>\n<gxl/>\n',
        b"[[1, 2],\n[2, 1]]",
        zipped(b"", ["content.xml", "styles.xml"]),
    ],
    ids=range(3),
)
def test_other_formats_are_not_misread(data):
    with pytest.raises(sb.FormatError, match="not supported"):
        sb.read(io.BytesIO(data))


@pytest.mark.parametrize("text", ["graph tree\n", "p q 1 2\nq p 1 2\n", "c d\np c\n"])
def test_tables_that_resemble_other_formats(text):
    assert load(io.StringIO(text)).format == "edgelist"


REAL_FILES = [
    pytest.param(f"{listing.parent.name}/{name}", facts, id=name)
    for listing in sorted(DATA.glob("*/expected.json"))
    if listing.parent.name in ("formats", "graphs")
    for name, facts in json.loads(listing.read_text()).items()
]


@pytest.mark.parametrize(("name", "facts"), REAL_FILES)
@pytest.mark.large
def test_real_file(name, facts):
    piped = io.BytesIO(data_file(name).read_bytes())  # no name to go by
    found = load(piped, multigraph=False, columns=facts.get("columns"))
    assert found.graph.n_vertices == facts["vertices"]
    assert found.graph.n_edges - found.self_loops == facts["edges"]


def test_rome_keeps_its_parallel_streets():
    found = load(data_file("graphs/rome99.gr"))
    assert (found.graph.n_edges, found.repeated_edges) == (8870, 11)
