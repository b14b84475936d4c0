"""The translation of native modules, and what each build mode promises."""

import os
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from strongbridge._inputs.vertex_index import VertexIndex
from strongbridge._kernels.base import adjacency

MODE = os.environ.get("STRONGBRIDGE_BUILD", "release")
STAGE = runpy.run_path(str(Path(__file__).parents[2] / "tools" / "stage.py"))
HEADER = "import cython\nfrom ctype import i32, i64\n"
checked_only = pytest.mark.skipif(MODE != "checked", reason="needs the checked build")


@pytest.fixture
def stage(tmp_path):
    """Stage one module; return its copy and its declarations."""

    def run(text):
        source = tmp_path / "src"
        source.mkdir(exist_ok=True)
        (source / "ctype.pxd").write_text("ctypedef int i32\nctypedef long long i64\n")
        (source / "ctype.py").write_text("i32: type = int\ni64: type = int\n")
        (source / "kernel.py").write_text(HEADER + text)
        copy = STAGE["stage_package"](source, tmp_path / "staged")["kernel"]
        return copy, copy.with_suffix(".pxd").read_text()

    return run


@pytest.mark.parametrize(
    ("result", "declared"),
    [
        ("None", "cdef int f(i32 v) except -1 nogil"),
        ("bool", "cdef bint f(i32 v) except -1 nogil"),
        ("i32", "cdef i32 f(i32 v) except? -2147483647 nogil"),
        ("i64", "cdef i64 f(i32 v) except? LLONG_MIN nogil"),
    ],
)
def test_every_nogil_function_gets_a_sentinel(stage, result, declared):
    _, pxd = stage(
        f"@cython.cfunc\n@cython.nogil\ndef f(v: i32) -> {result}:\n    pass"
    )
    assert declared in pxd.splitlines()


def test_line_numbers_are_kept(stage):
    text = "@cython.ccall\ndef f(\n    v: i32,\n) -> i32:\n    return v\n"
    copy, _ = stage(text)
    line = (HEADER + text).splitlines().index("    return v")
    assert copy.read_text().splitlines()[line] == "    return v"


def test_an_unchanged_module_is_not_written_again(stage):
    copy, _ = stage("x = 1")
    os.utime(copy, (0, 0))
    assert stage("x = 1")[0].stat().st_mtime == 0
    assert stage("x = 2")[0].stat().st_mtime > 0


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("from ctype import i32 as index", "renamed"),
        ("@cython.cfunc\ndef f(v) -> i32: ...", "full annotations"),
        ("@cython.cfunc\ndef f(v: i32): ...", "full annotations"),
        ("@cython.cfunc\ndef f(v: int) -> i32: ...", "instead of int"),
        ("@cython.cfunc\ndef f(v: i32) -> float: ...", "instead of float"),
        ("@cython.cfunc\ndef f(v: i32 = 0) -> i32: ...", "positional"),
        ("@cython.cfunc\ndef f(*, v: i32) -> i32: ...", "positional"),
        ("@cython.cfunc\ndef f(*v: i32) -> i32: ...", "positional"),
        ("@cython.cfunc\ndef f(**v: i32) -> i32: ...", "unsupported"),
        ("@cache\n@cython.cfunc\ndef f() -> i32: ...", "unsupported"),
        ("@cython.ccall\n@cython.inline\ndef f() -> i32: ...", "unsupported"),
        ("@cython.cfunc\n@cython.nogil\ndef f() -> list: ...", "nogil function"),
        ("@cython.cclass\nclass A(dict): ...", "extend"),
        ("@cython.cclass\nclass A:\n    n: i32 = 0", "default"),
    ],
)
def test_what_has_no_exact_translation_stops_the_build(stage, text, reason):
    with pytest.raises(SystemExit, match=rf"kernel\.py:\d+: .*{reason}"):
        stage(text)


def test_the_kernels_are_compiled_unless_asked_otherwise():
    assert adjacency.__file__.endswith(".py") == (MODE == "uncompiled")


@pytest.mark.skipif(MODE == "uncompiled", reason="this build does need it")
def test_no_module_needs_cython_at_run_time():
    script = """if True:
        import pkgutil, sys
        sys.modules["cython"] = None
        import strongbridge
        for module in pkgutil.walk_packages(strongbridge.__path__, "strongbridge."):
            if not module.name.endswith("__main__"):
                __import__(module.name)
    """
    assert subprocess.call([sys.executable, "-c", script]) == 0


@checked_only
def test_the_checked_build_catches_a_bad_index():
    one_loop = adjacency.Adjacency(np.int32([0, 1]).data, np.int32([0]).data)
    with pytest.raises(IndexError):
        one_loop.neighbours(1)


@checked_only
def test_the_checked_build_catches_an_overflow():
    with pytest.raises(OverflowError):
        VertexIndex([0, -(2**63)])  # out of order, so it subtracts 1 from the least i64
