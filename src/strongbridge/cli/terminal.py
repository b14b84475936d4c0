"""All that the command prints: answers on standard output, the rest on error."""

import json
import os
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

import click

from strongbridge.cli.bar import bar_hidden
from strongbridge.questions.words import Aside, Heading, printable


def _styled(line: str) -> str:
    text = printable(line)
    if os.environ.get("NO_COLOR"):
        return text
    if isinstance(line, Heading):
        return click.style(text, bold=True)
    return click.style(text, dim=True) if isinstance(line, Aside) else text


def _print(text: str, *, err: bool = False) -> None:
    with bar_hidden(sys.stderr if err else sys.stdout):
        click.echo(text, err=err)


def say(lines: Iterable[str]) -> None:
    """Print lines of an answer. No character in them can steer the terminal."""
    styled = map(_styled, lines)
    while batch := list(islice(styled, 1000)):
        _print("\n".join(batch))


def write(parts: Iterable[str]) -> None:
    """Print a file: as UTF-8 into a pipe, and as harmless lines on a terminal."""
    if sys.stdout and sys.stdout.isatty():
        return say("".join(parts).removesuffix("\n").split("\n"))
    for part in parts:
        with bar_hidden(sys.stdout):
            click.echo(part.encode("utf-8", "backslashreplace"), nl=False)


def say_json(record: Mapping[str, Any]) -> None:
    """Print one object on one line, in ASCII."""
    _print(json.dumps(record))


def note(message: str) -> None:
    """Print a remark that is not part of the answer."""
    _remark(f"note: {message}")


def complain(message: str) -> None:
    """Print an error."""
    _remark(f"error: {message}")


def _remark(line: str) -> None:
    with suppress(OSError):  # a full log must change neither answer nor exit status
        _print(printable(line), err=True)
