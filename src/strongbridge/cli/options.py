"""What all commands share: how to read a file, `--json`, and examples in help."""

import functools
import io
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar
from typing import IO, Any, NamedTuple

import click

from strongbridge import Graph, formats
from strongbridge.cli.bar import progress
from strongbridge.cli.terminal import note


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
_Asked = bool | Sequence[str] | None


class Reader(NamedTuple):
    """The options that say how to read a graph."""

    format: str | None
    columns: tuple[str | int, str | int] | None
    header: bool | None
    label: str | None
    multigraph: bool | None
    directed: bool | None = None
    layer: str | None = None
    encoding: str | None = None

    def load(self, file: str, edge_attributes: _Asked = None) -> formats.Reading:
        """Read a file, and print nothing."""
        return formats.load(
            source(file), **self._asdict(), edge_attributes=edge_attributes
        )

    def graph(self, file: str, edge_attributes: _Asked = None) -> Graph:
        """Read a file, and state the guesses made on standard error."""
        with progress(f"Reading {title(file)}"):
            reading = self.load(file, edge_attributes)
        for guess in reading.notes:
            note(f"{title(file)}: {guess}")
        return reading.graph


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


def check_inputs(*files: str | None) -> None:
    """Fail if more than one of the arguments is standard input."""
    if files.count("-") > 1:
        raise click.UsageError("Standard input can be read only once.")


def title(file: str) -> str:
    """Return what to call a file in a sentence."""
    return "standard input" if file == "-" else file


def _parse_columns(
    ctx: click.Context, param: click.Parameter, text: str | None
) -> tuple[str | int, ...] | None:
    if text is None:
        return None
    names = [name.strip() for name in text.split(",")]
    if len(names) != 2 or not all(names):
        raise click.BadParameter("give two names or positions, as in from,to or 0,1.")
    return tuple(int(n) if re.fullmatch("[0-9]{1,9}", n) else n for n in names)


_COMMON = [
    click.option(
        "--json", "as_json", is_flag=True, help="Print JSON, one line for each file."
    ),
    click.option(
        "--format",
        type=click.Choice(list(formats.FORMATS), case_sensitive=False),
        metavar="NAME",
        help=f"One of {', '.join(formats.FORMATS)}. Guessed if not given.",
    ),
    click.option(
        "--columns",
        metavar="A,B",
        callback=_parse_columns,
        help="A table's source and target columns, by name or by position from 0.",
    ),
    click.option(
        "--header/--no-header",
        default=None,
        help="Whether a table starts with a header. Guessed if not given.",
    ),
    click.option(
        "--label", metavar="NAME", help="Name the vertices by this attribute."
    ),
    click.option(
        "--multigraph/--no-multigraph",
        default=None,
        help="Whether a repeated edge is a second way between its ends. By default "
        "it is, except in edge lists, tables and Matrix Market.",
    ),
    click.option(
        "--directed/--undirected",
        default=None,
        help="Read each edge as it is written, or both ways, whatever the file says.",
    ),
    click.option(
        "--layer",
        metavar="NAME",
        help="One of a file's graphs or sheets, by name or by position from 0.",
    ),
    click.option(
        "--encoding",
        metavar="NAME",
        help="The encoding of text that is not Unicode, such as cp1251.",
    ),
]


def common_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options of all commands, which arrive as `reader` and `as_json`."""

    @functools.wraps(command)
    def gather(**given: Any) -> None:
        reader = Reader(*(given.pop(name) for name in Reader._fields))
        with progress("Working"):
            command(reader=reader, **given)

    decorated: Callable[..., None] = gather
    for option in reversed(_COMMON):
        decorated = option(decorated)
    return decorated


def examples(*commands: str) -> str:
    """Return the end of a help page, which Click leaves unwrapped."""
    return "\b\nExamples:" + "".join(f"\n  strongbridge {c}" for c in commands)
