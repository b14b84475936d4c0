"""What every command, present and future, does on a terminal and in a pipe."""

import io
import os
import re
import shlex
import sys
import threading
from functools import partial

import pytest
from click.shell_completion import ShellComplete

from strongbridge import formats
from strongbridge.cli import bar, main, program
from strongbridge.questions import heap
from tests.support.command import ROOT, TOWN, refusal, run

OPTIONS = {
    "what-if": ["--vertex", "Library"],
    "explore": ["--no-browser"],
    "why": ["Library", "Park"],
    "dominators": ["--root", "Library"],
    "watch": ["--updates", str(ROOT / "examples" / "town-works.txt")],
}

every_command = pytest.mark.parametrize("name", program.commands)


@pytest.fixture
def arguments(name, tmp_path, no_serving):
    if name == "sparsify":
        file = tmp_path / "triangle.txt"
        file.write_text("1 2\n2 1\n2 3\n3 2\n3 1\n1 3\n")
        return [name, str(file), "--output", str(tmp_path / "sparse.txt")]
    if name == "heap":
        return [name, str(ROOT / "examples" / "shop-after.heapsnapshot")]
    return [name, str(TOWN), *OPTIONS.get(name, [])]


class Screen(io.StringIO):
    def __init__(self, is_terminal=True):
        super().__init__()
        self.is_terminal, self.painted = is_terminal, threading.Event()

    def isatty(self):
        return self.is_terminal

    def flush(self):
        if "0:00:0" in self.getvalue():
            self.painted.set()

    def what_stays(self):
        """Return the lines as a terminal shows them, where text can be overwritten."""
        lines, row = [""], 0
        for part in re.findall(r"\x1b\[[?\d;]*\w|\n|[^\x1b\r\n]+", self.getvalue()):
            if part == "\n":
                row += 1
                lines += [""] * (row == len(lines))
            elif part == "\x1b[1A":
                row -= 1
            elif part == "\x1b[2K":
                lines[row] = ""
            elif part[0] != "\x1b":
                lines[row] += part
        return "\n".join(lines).rstrip()


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(bar, "PATIENCE", 0)
    monkeypatch.setenv("TERM", "xterm")


@every_command
def test_bar_on_a_terminal_only_and_it_leaves_no_trace(
    arguments, impatient, monkeypatch
):
    def slow_load(load, *given, **options):
        screen.painted.wait(30 if screen.is_terminal else 0.01)
        return load(*given, **options)

    monkeypatch.setattr(formats, "load", partial(slow_load, formats.load))
    monkeypatch.setattr(heap, "load_heap", partial(slow_load, heap.load_heap))
    screens = Screen(True), Screen(False)
    for screen in screens:
        monkeypatch.setattr(sys, "stdout", screen)
        monkeypatch.setattr(sys, "stderr", screen)
        with pytest.raises(SystemExit, match=r"^[01]$"):
            main([*arguments])
    assert screens[0].painted.is_set()
    assert "\r" not in screens[1].getvalue()
    first, second = (re.sub(r":\d+/\w+/", "", str(s.what_stays())) for s in screens)
    assert first == second  # but for the port and the secret of `explore`


def test_waiting_shows_nothing_and_short_steps_add_up(impatient, monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Screen())
    with bar.progress(None):
        assert not screen.painted.wait(0.2)
    monkeypatch.setattr(bar, "PATIENCE", 0.1)
    with bar.progress("Working"):
        for _ in range(3000):
            with bar.progress("A short step"):
                if screen.painted.wait(0.01):
                    break
    assert screen.painted.is_set()


def test_a_name_in_the_bar_stays_text(impatient, monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Screen())
    with bar.progress("Reading [red]a\x1bb:smile:" + "c" * 500, 1, 2):
        assert screen.painted.wait(30)
    assert "Reading [red]a\\x1bb:smile:ccc" in screen.getvalue()
    assert not screen.what_stays()


@every_command
@pytest.mark.parametrize("options", [[], ["--help"]])
def test_closed_pipe(arguments, options, monkeypatch, capsys):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        with pytest.raises(SystemExit, match="141"):
            main([*arguments, *options])
    assert all(
        line.startswith("note:") for line in capsys.readouterr().err.splitlines()
    )


@every_command
def test_examples_in_help_parse(name):
    lines = re.findall(rf"(?m)^ +strongbridge {name} (.*)", run(name, "--help").stdout)
    assert lines
    for line in lines:
        program.commands[name].make_context(name, shlex.split(line))


@every_command
def test_completion(name):
    complete = ShellComplete(program, {}, "strongbridge", "").get_completions
    assert name in [item.value for item in complete([], name[:2])]
    assert [item.value for item in complete([name], "--js")] == ["--json"]
    if name != "heap":  # which reads one format
        assert [item.value for item in complete([name, "--format"], "mt")] == ["mtx"]
    assert [item.type for item in complete([name], "")] == ["file"]


@every_command
def test_empty_file_name(arguments):
    name, _, *options = arguments
    assert "cannot be empty" in refusal(name, "", *options)
