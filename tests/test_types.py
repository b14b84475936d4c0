"""What type checkers and editors see of the built package, laid out as in a wheel."""

import doctest
import os
import pickle
import re
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path
from typing import get_args

import jedi
import pytest

import strongbridge as sb
from strongbridge import connectivity, dominators
from strongbridge._inputs.hints import EngineName
from strongbridge.formats import loading, saving
from strongbridge.formats.maps.profiles import PROFILES
from tests.support.command import ROOT, run
from tests.support.typed_program import STREETS, Town

SITE = Path(sb.__file__).parents[1]
ANALYSES = sb.Access, sb.Connectivity, sb.Dominators, sb.PostDominators
# These stubs would take most of the time, and no vertex type comes from them.
SETTINGS = """\
[mypy]
strict = True
[mypy-pandas.*,scipy.*,matplotlib.*,pyarrow.*,shapely.*,pyproj.*,distributed.*]
follow_imports = skip
follow_imports_for_stubs = True
"""
LIKE_A_SESSION = """\
# mypy: allow-redefinition, allow-untyped-defs, allow-untyped-calls
# mypy: disable-error-code=name-defined
"""


def examples(page):
    """Return the Python of a page of the manual as one program."""
    lines = [LIKE_A_SESSION]
    for kind, code in re.findall(r"(?ms)^```(pycon|python)\n(.*?)^```$", page):
        found = doctest.DocTestParser().get_examples(code)
        lines += [code] if kind == "python" else [e.source for e in found]
    return "".join(lines)


def test_mypy_takes_correct_programs_and_refuses_mistakes(tmp_path):
    shutil.copy(ROOT / "tests" / "support" / "typed_program.py", tmp_path)
    for page in ROOT / "README.md", *(ROOT / "docs").glob("*.md"):
        name = f"manual_{page.stem.replace('-', '_')}.py"
        (tmp_path / name).write_text(examples(page.read_text("utf-8")), "utf-8")
    (tmp_path / "mypy.ini").write_text(SETTINGS)
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--cache-dir", os.devnull, "."],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(SITE)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def script(tmp_path_factory):
    folder = tmp_path_factory.mktemp("editor")
    jedi.settings.cache_directory = str(folder)
    project = jedi.Project(folder, added_sys_path=[SITE])
    start = "import strongbridge as sb\ng = sb.Graph([('a', 'b')])\n"
    environment = jedi.InterpreterEnvironment()
    return lambda code: jedi.Script(
        start + code, project=project, environment=environment
    )


@pytest.mark.parametrize(
    ("code", "offered"),
    [
        ("sb.Connectivity(g).without_vertex('a').", "lost_pairs"),
        ("sb.Connectivity(g).rank_edges()[0].", "cut_off_vertices"),
        ("sb.Connectivity(g).rank_edges().weak_spots()[0].worst.", "lost_pairs"),
        ("sb.Connectivity(g).strong_components().", "sizes"),
        ("sb.Connectivity(g).track_changes().poll().", "new_bridges"),
        ("sb.Access(g).graph.", "successors"),
        ("for loss in sb.Access(g).rank_vertices(): loss.", "delay"),
        ("sb.PostDominators(g).loops()[0].", "back_edges"),
        ("sb.Dominators(g, 'a').to_dict().", "items"),
        ("sb.rank_pairs(g)[0].", "stranded"),
        ("sb.worst_failures(g, 1).", "cut_off"),
    ],
)
def test_jedi_completes(script, code, offered):
    assert offered in [completion.name for completion in script(code).complete()]


@pytest.mark.parametrize("kind", ANALYSES)
def test_jedi_knows_every_member_and_its_docstring(script, kind):
    found = script(f"sb.{kind.__name__}(g).").complete()
    public = {c.name: c.docstring(raw=True) for c in found if c.name[0] != "_"}
    assert sorted(public) == [name for name in dir(kind) if name[0] != "_"]
    for name, text in public.items():
        assert text.split() == getattr(kind, name).__doc__.split()


def test_every_class_takes_a_type_at_run_time():
    for kind in (getattr(sb, name) for name in sb.__all__):
        untyped = sb.Error, sb.Question, sb.Answer
        if isinstance(kind, type) and not issubclass(kind, untyped):
            assert (kind[str].__origin__, kind[str].__args__) == (kind, (str,))
    graph = sb.Graph[str](STREETS)
    assert pickle.dumps(graph) == pickle.dumps(sb.Graph(STREETS))
    assert sb.Dominators[str](graph, "a").idom("c") == "b"
    assert pickle.loads(pickle.dumps(Town(graph))).worst() == "a"


def test_the_literals_list_every_choice():
    for literal, choices in (
        (EngineName, connectivity.ENGINES),
        (EngineName, dominators.ENGINES),
        (loading.FormatName, loading.FORMATS),
        (loading.ProfileName, PROFILES),
        (saving.WrittenFormat, saving.WRITERS),
    ):
        assert set(get_args(literal)) == set(choices)


def test_there_is_one_version():
    assert metadata.version("strongbridge") == sb.__version__
    assert run("--version").stdout == f"strongbridge {sb.__version__}\n"
