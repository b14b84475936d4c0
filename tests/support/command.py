"""Run the command inside the test's process, or in one of its own."""

import json
import subprocess
import sys
from pathlib import Path

from click.testing import CliRunner

from strongbridge.cli import program

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
TOWN = EXAMPLES / "town.csv"
RESIDENTS = EXAMPLES / "town-residents.csv"
COORDINATES = EXAMPLES / "town-coordinates.csv"


def run(*arguments, stdin=None, status=0, color=False):
    """Return the result of a run, after checking its exit status."""
    result = CliRunner(env={"COLUMNS": "89", "NO_COLOR": None}).invoke(
        program,
        [str(argument) for argument in arguments],
        input=stdin,
        color=color,
        catch_exceptions=False,
        prog_name="strongbridge",
    )
    assert result.exit_code == status, result.output
    return result


def answer(*arguments, stdin=None):
    """Return the one object that `--json` prints."""
    return json.loads(run(*arguments, "--json", stdin=stdin).stdout)


def prose(*arguments, stdin=None):
    """Return the answer as one line, without its padding."""
    return " ".join(run(*arguments, stdin=stdin).stdout.split())


def refusal(*arguments, stdin=None):
    """Return the one message of a run that fails and gives no answer."""
    result = run(*arguments, stdin=stdin, status=2)
    lines = result.stderr.splitlines()
    (message,) = [line for line in lines if not line.startswith("note: ")]
    assert message.startswith("error: ")
    assert not result.stdout
    return message


def edge_list(spelled):
    """Return the text of a file whose edges are written like "ab bc ca"."""
    return "".join(f"{u} {v}\n" for u, v in spelled.split())


def command_line(*arguments, python=(), first=""):
    """Return the line of `python -m strongbridge`, whose process `first` runs code.

    A `preexec_fn` would run after a fork, where another thread's lock may never open.
    """
    line = [sys.executable, *python, "-m", "strongbridge", *map(str, arguments)]
    start = f"import os, resource, signal; {first}; os.execv({line[0]!r}, {line!r})"
    return [sys.executable, "-c", start] if first else line


def process(*arguments, python=(), first="", **options):
    """Run `python -m strongbridge`; both outputs are captured unless given."""
    command = command_line(*arguments, python=python, first=first)
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run(command, text=True, check=False, **options)
