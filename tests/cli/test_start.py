"""The command's start: Ctrl-C while libraries load, caps on memory, and extras."""

import os
import runpy
import subprocess
import sys

import pytest

import strongbridge as sb
from strongbridge import _extras, _memory
from strongbridge.formats.maps import extract
from tests.support.command import EXAMPLES, ROOT, process

MAP = EXAMPLES / "millford.osm"
INTERRUPTED_AT = """
import runpy, signal, sys
def interrupt(event, arguments):
    if event == "import" and arguments[0] == {module!r}:
        signal.raise_signal(signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.addaudithook(interrupt)
runpy.run_module("strongbridge", run_name="__main__")
"""


def python(code, *arguments):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_the_package_loads_nothing_until_it_is_used():
    done = python("import sys, strongbridge; print('numpy' in sys.modules)")
    assert done.stdout == "False\n"
    assert not hasattr(sb, "nothing")


@pytest.mark.parametrize("module", ["numpy._core._multiarray_umath", "scipy.spatial"])
def test_ctrl_c_while_a_library_loads(module):
    done = python(INTERRUPTED_AT.format(module=module), "suggest", MAP, "--near", 300)
    assert (done.returncode, done.stdout) == (130, "")
    assert "Traceback" not in done.stderr


@pytest.mark.large
@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's ulimit -v")
@pytest.mark.skipif(
    os.environ.get("STRONGBRIDGE_BUILD") == "sanitized",
    reason="the sanitizer cannot start under a cap",
)
@pytest.mark.parametrize("megabytes", [40, 80, 150, 200, 245, 290, 2000])
def test_a_cap_on_memory(megabytes):
    cap = f"resource.setrlimit(resource.RLIMIT_AS, ({megabytes << 20},) * 2)"
    done = process("suggest", MAP, "--near", 300, first=cap, timeout=120)
    lines = [line for line in done.stderr.splitlines() if not line.startswith("note: ")]
    if done.returncode or megabytes < 100:
        assert (done.returncode, len(lines)) == (2, 1), done.stderr
        assert lines[0].endswith("there is not enough memory")
        assert megabytes < 2000


def test_a_good_map_is_not_called_damaged(monkeypatch):
    def no_thread(*_):
        raise RuntimeError("Resource temporarily unavailable")

    monkeypatch.setattr(extract, "_read_pbf", no_thread)
    monkeypatch.setattr(_memory, "room_under_cap", lambda: 2**30)
    with pytest.raises(MemoryError):
        sb.read(MAP)


def test_only_dev_py_installs_an_extra(monkeypatch):
    calls = []
    monkeypatch.setattr(subprocess, "call", lambda command, **_: calls.append(command))
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert (_extras.import_extra("openpyxl", "excel"), calls) == (None, [])
    monkeypatch.setattr(_extras, "import_extra", _extras.import_extra)  # to restore it
    runpy.run_path(str(ROOT / "tools" / "run.py"))
    assert _extras.import_extra("openpyxl", "excel") is None
    assert calls == [[sys.executable, ROOT / "dev.py", "install", "excel"]]
