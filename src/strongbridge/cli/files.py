"""The files that a command is given, where `-` is standard input."""

import io
import sys
from collections.abc import Mapping
from contextvars import ContextVar
from pathlib import Path
from typing import IO, Any

import click


class _Path(click.Path):
    """A file's name. An empty one, as from an unset variable, would mean the folder."""

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> Any:
        if value == "":
            self.fail("the name of a file cannot be empty.", param, ctx)
        return super().convert(value, param, ctx)


# Opening a file is its only other check, so that one bad file does not stop the rest.
PATH = _Path(readable=False, allow_dash=True)
# In a worker: the contents of the files that it cannot open for itself.
SENT_FILES: ContextVar[Mapping[str, bytes]] = ContextVar("sent_files")


def source(file: str) -> str | IO[bytes]:
    """Return what to read for an argument, where `-` is standard input."""
    if file in (sent := SENT_FILES.get({})):
        stream = io.BytesIO(sent[file])
        stream.name = "<stdin>" if file == "-" else file
        return stream
    if file != "-":
        return file
    if sys.stdin is None:
        raise click.ClickException("<stdin>: the stream is closed")
    return sys.stdin.buffer


def _is_file(text: str) -> bool:
    try:
        return (
            text == "-"
            or text in SENT_FILES.get({})
            or (Path(text).exists() and not Path(text).is_dir())
        )
    except (OSError, ValueError):
        return False


def file_in(text: str) -> str | None:
    """Return the file that a text names, alone or before a colon."""
    ends = [len(text), *(k for k, mark in enumerate(text[:4096]) if mark == ":")]
    return next((text[:end] for end in ends if _is_file(text[:end])), None)


def rereadable(file: str) -> bool:
    return file in SENT_FILES.get({}) or (file != "-" and Path(file).is_file())


def check_inputs(*files: str | None) -> None:
    """Fail if more than one of the arguments is standard input."""
    if files.count("-") > 1:
        raise click.UsageError("Standard input can be read only once.")


def title(file: str) -> str:
    """Return what to call a file in a sentence."""
    return "standard input" if file == "-" else file
