"""What the command does to terminals, pipes, spreadsheets and files."""

import csv
import gzip
import os
import re
from itertools import pairwise

import pytest

import strongbridge as sb
from strongbridge import formats
from strongbridge.cli import program
from strongbridge.questions.names import Names
from strongbridge.render import files, text
from tests.support.command import RESIDENTS, TOWN, answer, process, refusal, run

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def ring(path, names):
    """Write a one-way ring, where every vertex and edge is a point of failure."""
    with path.open("w", encoding="utf-8", newline="") as file:
        edges = pairwise([*names, names[0]])
        csv.writer(file).writerows([("from", "to"), *edges])
    return path


def test_names_stay_text_on_a_terminal(monkeypatch):
    names = ["a\x1b[31mb", "[bold]c[/]", "d\x9b2Je", "f\u202eg", "h\x07i", "{j}%s"]
    shown = [r"a\x1b[31mb", "[bold]c[/]", r"d\x9b2Je", r"f\u202eg", r"h\x07i", "{j}%s"]
    assert refusal("analyze", "no\x1b[2J\nfile").isprintable()
    # Tables refuse such names, so the graph comes from no file.
    file, graph = "k\x1b[2J", sb.Graph(pairwise([*names, names[0]]))
    reading = formats.Reading(graph, "csv", ("Column \x1b[2J is the source.",), 0, 0)
    monkeypatch.setattr(formats, "load", lambda *_, **options: reading)
    for arguments in (
        ["analyze", file],
        ["components", file],
        ["why", file, *names[:2]],
        ["what-if", file, "--edge", *names[:2]],
    ):
        output = re.sub(r"\x1b\[[012]m", "", run(*arguments, color=True).output)
        assert output.replace("\n", "").isprintable()
        assert all(name in output for name in shown)
    assert refusal("why", file, "a\x1b[31", "x").isprintable()
    assert answer("components", file)["components"] == [names]


def test_names_stay_text_in_a_spreadsheet(tmp_path):
    formulas = ["=1+1", "+x", "-x", "@x", "'=x"]
    plain = ["a=b", 'say "b", c', "x;=1", "Zürich", "'s-Hertogenbosch"]
    out = tmp_path / "out.csv"
    run("analyze", ring(tmp_path / "ring.csv", formulas + plain), "--csv", out)
    with out.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    for column in ("vertex", "source", "target"):
        found = {row[column] for row in rows} - {""}
        assert found == {*plain, *(f"'{name}" for name in formulas)}
    assert '"x;=1"' in out.read_text("utf-8")
    run("analyze", ring(tmp_path / "ring.csv", [-1, -2, 3]), "--csv", out)
    assert ',"vertex",-1,' in out.read_text("utf-8")


def test_columns_line_up_for_wide_and_combining_characters():
    rows = [("東京", 1), ("e\u0301", 1000), ("\x1b", 5)]
    assert text.aligned(["V", "N"], rows) == [
        "  V         N",
        "  東京      1",
        "  e\u0301     1,000",
        r"  \x1b      5",
    ]


def test_label_stands_beside_an_opaque_id():
    labels = {"n1": "Old\n Mill", "n2": "n2", "n3": "x" * 99}
    graph = sb.Graph([("n1", "n2"), ("n3", "n4")], attributes={"label": labels})
    names = Names(graph)
    shown = [*map(names.spelled, range(4))]
    assert shown == ["n1 (Old Mill)", "n2", f"n3 ({'x' * 37}...)", "n4"]
    with pytest.raises(Exception, match=r"did you mean 'n1 \(Old Mill\)'"):
        sb.Question(graph, sources="mill")


def test_near_match_among_very_many_names():
    graph = sb.Graph(vertices=[*(f"stop{i}" for i in range(30_000)), "Harbour"])
    with pytest.raises(Exception, match="did you mean 'Harbour'"):
        sb.Question(graph, sources="Hrabour")


@posix_only
def test_output_never_replaces_an_input(tmp_path):
    graph, weights = tmp_path / "town.csv", tmp_path / "places.csv"
    graph.write_bytes(TOWN.read_bytes())
    weights.write_bytes(RESIDENTS.read_bytes())
    (tmp_path / "soft").symlink_to(graph)
    (tmp_path / "hard").hardlink_to(graph)
    for name in (
        "town.csv",
        "./town.csv",
        "no/../town.csv",
        "soft",
        "hard",
        "places.csv",
    ):
        options = ["--weights", weights, "--csv", f"{tmp_path}/{name}"]
        assert "input" in refusal("analyze", TOWN, graph, *options)
    with graph.open() as redirected:
        assert process("analyze", "-", "--csv", graph, stdin=redirected).returncode == 2
    assert graph.read_bytes() == TOWN.read_bytes()
    assert weights.read_bytes() == RESIDENTS.read_bytes()


def test_output_is_whole_or_absent(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    out = tmp_path / "out.csv"
    out.write_text("old")
    refusal("analyze", tmp_path / "missing.csv", "--csv", out)
    assert "folder" in refusal("analyze", TOWN, "--csv", tmp_path / "no" / "out.csv")
    assert "folder" in refusal("analyze", TOWN, "--csv", tmp_path)
    monkeypatch.setattr(os, "fsync", full)
    assert "No space" in refusal("analyze", TOWN, "--csv", out)
    assert out.read_text() == "old"
    assert list(tmp_path.iterdir()) == [out]


@posix_only
def test_output_keeps_links_modes_and_pipes(tmp_path):
    real, link, pipe = tmp_path / "real", tmp_path / "link", tmp_path / "pipe"
    real.touch(0o600)
    link.symlink_to(real)
    files.save_text(str(link), ["new"], ())
    assert link.is_symlink()
    assert (real.read_text(), real.stat().st_mode & 0o777) == ("new", 0o600)
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        files.save_text(str(pipe), ["new"], ())
        assert reader.read() == "new"


@posix_only
@pytest.mark.parametrize("job", ["text", "csv", "help"])
def test_closed_pipe_is_quiet(job, tmp_path):
    out = tmp_path / "out.csv"
    options = {"text": [TOWN, "--csv", out], "csv": ["--csv", "-"], "help": ["--help"]}
    reader, writer = os.pipe()
    os.close(reader)
    done = process("analyze", TOWN, *options[job], stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")
    assert out.exists() == (job == "text")


@posix_only
def test_closed_streams_and_spent_pipes(tmp_path):
    closed = process("analyze", TOWN, "--csv", "-", first="os.close(1)")
    assert "Traceback" not in closed.stderr
    closed = process("analyze", "-", first="os.close(0)")
    assert closed.stderr == "error: <stdin>: the stream is closed\n"
    os.mkfifo(tmp_path / "pipe")
    assert "pipe" in refusal("analyze", TOWN, TOWN, "--weights", tmp_path / "pipe")


def test_long_table_stops_naming_what_is_cut_off(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "_LOOK_UPS", 5)
    file = ring(tmp_path / "ring.csv", list("abcde"))
    output = run("analyze", file, "--every-failure").stdout
    assert re.search(r"\n  b +6 +3  c, d, e\n  c +6 +3\n", output)


def test_interrupt_is_quiet(monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(formats, "load", interrupt)
    assert not run("analyze", TOWN, status=130).output


def test_any_locale_and_no_heavy_import(tmp_path):
    file = ring(tmp_path / "ring.csv", ["東京", "b", "c"])
    environment = os.environ | {"PYTHONIOENCODING": "latin-1"}
    done = process("analyze", file, python=["-X", "importtime"], env=environment)
    assert done.returncode == 0
    assert r"\u6771\u4eac" in done.stdout
    imported = {line.split()[-1] for line in done.stderr.splitlines()}
    assert "numpy" in imported
    heavy = {"scipy", "networkx", "pandas", "pyarrow", "dask", "distributed", "jinja2"}
    assert not imported & {*heavy, "multiprocessing"}


@pytest.mark.parametrize("name", ["", *program.commands])
def test_help_has_examples(name):
    page = run(*name.split(), "--help").stdout
    assert f"Examples:\n    strongbridge {name}" in page


def test_shell_completion():
    words = {"COMP_WORDS": "strongbridge components x --kind two-e", "COMP_CWORD": "4"}
    done = process(env=os.environ | words | {"_STRONGBRIDGE_COMPLETE": "bash_complete"})
    assert done.stdout.split() == ["plain,two-edge", "plain,two-edge-subgraphs"]


@pytest.mark.parametrize(
    "arguments",
    [
        ["analyze", TOWN, "--csv"],
        ["dominators", TOWN, "--post", "--dot"],
        ["check", TOWN, "--update-baseline", "--baseline"],
    ],
)
def test_outputs_are_compressed_as_their_names_say(arguments, tmp_path):
    plain, packed = tmp_path / "out", tmp_path / "out.gz"
    for output in plain, packed, packed:  # a baseline is read before it is replaced
        run(*arguments, output)
    assert gzip.decompress(packed.read_bytes()) == plain.read_bytes()
