"""The files and the script in examples/."""

import csv
import re
import runpy

import strongbridge as sb
from tests.support.command import ROOT, TOWN

SCRIPT = runpy.run_path(str(ROOT / "examples" / "stdlib_imports.py"))


def test_town_has_one_way_streets_and_coordinates_for_every_place():
    town = sb.read(TOWN)
    with TOWN.with_name("town-coordinates.csv").open() as file:
        places = {r["place"]: (int(r["x"]), int(r["y"])) for r in csv.DictReader(file)}
    assert set(places) == set(town.vertices)
    assert len(set(places.values())) == town.n_vertices
    assert {town.has_edge(v, u) for u, v in town.edges} == {True, False}


def test_import_graph(tmp_path, capsys):
    sources = {
        "app.py": "import os, pack.left",
        "pack/__init__.py": "from . import left, CONSTANT",
        "pack/left.py": "from .inner.deep import thing",
        "pack/inner/__init__.py": "",
        "pack/inner/deep.py": "def f():\n    from ..right import g\n    return '\\d'",
        "pack/right.py": "from pack import CONSTANT",
        "pack/tests/__init__.py": "not Python at all",
    }
    for name, source in sources.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(source)
    assert set(SCRIPT["import_graph"](tmp_path).edges) == {
        ("app", "pack.left"),
        ("pack", "pack"),
        ("pack", "pack.left"),
        ("pack.left", "pack.inner.deep"),
        ("pack.inner.deep", "pack.right"),
        ("pack.right", "pack"),
    }
    SCRIPT["main"](tmp_path)
    assert "The largest tangle has 4 modules" in capsys.readouterr().out


def test_standard_library(capsys):
    SCRIPT["main"]()
    output = capsys.readouterr().out
    assert int(re.search(r"tangle has (\d+) modules", output)[1]) > 50
    assert len(re.findall(r"\d+  \S+ imports \S+", output)) == 5
