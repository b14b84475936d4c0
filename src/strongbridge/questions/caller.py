"""Who is asking, a program or the command, and what follows from that.

It decides whether an error names an argument or a flag, who hears of progress, and
where a file's name leads.
"""

import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, NamedTuple

from strongbridge.errors import ArgumentError
from strongbridge.formats.side_files.conditions import parse_raster

_FLAGS = {"sources": "--from", "targets": "--to", "k": "--worst"}


class Caller(NamedTuple):
    """The surroundings of the current call. The defaults are those of the library."""

    is_command: bool = False
    report: Callable[[str, int, int], None] | None = None  # a task, done, and total
    remark: Callable[[str], None] | None = None  # for what cannot wait for the answer
    write: Callable[[Iterable[str]], None] | None = None  # to standard output
    sent: Mapping[str, bytes] = {}  # the files that a worker cannot open for itself
    page_width: int = 0  # in a worker, that of the sender's terminal


CALLER = ContextVar("caller", default=Caller())  # noqa: B039


@contextmanager
def calling(**changes: Any) -> Iterator[None]:
    """Change some fields of the `Caller` for a block."""
    token = CALLER.set(CALLER.get()._replace(**changes))
    try:
        yield
    finally:
        CALLER.reset(token)


def report(task: str, done: int = 0, total: int = 0) -> None:
    """Tell how far some long work is. The listener may raise, to stop it."""
    if listener := CALLER.get().report:
        listener(task, done, total)


def remark(text: str) -> None:
    """Tell the user something that cannot wait for the answer, if anyone listens."""
    if listener := CALLER.get().remark:
        listener(text)


def flag(name: str) -> str:
    """Return the command's option for an argument of the library."""
    return _FLAGS.get(name, "--" + name.replace("_", "-"))


def argument(name: str) -> str:
    """Return what an error calls an argument: a flag only for the command."""
    return flag(name) if CALLER.get().is_command else name


def sources_or_targets() -> str:
    """Return what an error calls those two arguments."""
    return f"{argument('sources')} or {argument('targets')}"


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Put an argument in front of a message about its value, unless it has no name."""
    try:
        yield
    except ArgumentError as problem:
        prefix = f"{argument(name)}: " if name else ""
        raise ArgumentError(f"{prefix}{problem}") from None


def as_name(given: Any) -> Any:
    """Return a path as text, and anything else as it is."""
    return os.fspath(given) if isinstance(given, os.PathLike) else given


def source(file: Any) -> Any:
    """Return what to read for a file's name, where `-` is standard input."""
    if not isinstance(file, str):
        return file
    if file in (sent := CALLER.get().sent):
        stream = io.BytesIO(sent[file])
        stream.name = "<stdin>" if file == "-" else file
        return stream
    if file == "-" and sys.stdin is None:
        raise ArgumentError("<stdin>: the stream is closed")
    return sys.stdin.buffer if file == "-" else file


def _is_file(text: str) -> bool:
    # Unlike those of `Path`, these take any text: too long, or with a null in it.
    is_here = os.path.exists(text) and not os.path.isdir(text)  # noqa: PTH110, PTH112
    return is_here or text == "-" or text in CALLER.get().sent


def file_in(text: str) -> str | None:
    """Return the file that a text names, alone, before a colon, or as a raster."""
    if (raster := parse_raster(text)) and _is_file(raster.file):
        return raster.file
    ends = [len(text), *(k for k, mark in enumerate(text[:4096]) if mark == ":")]
    return next((text[:end] for end in ends if _is_file(text[:end])), None)


def rereadable(file: str) -> bool:
    """Return whether a file can be opened twice, as a pipe cannot."""
    return file in CALLER.get().sent or (file != "-" and Path(file).is_file())


def title(file: str | None) -> str:
    """Return what to call a file in a sentence."""
    return "standard input" if file == "-" else file or "The network"
