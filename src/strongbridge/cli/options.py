"""What all commands share: how to read a file, `--json`, and examples in help."""

import functools
import re
import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, get_args

import click

from strongbridge import Graph, formats
from strongbridge.cli.bar import progress
from strongbridge.cli.files import check_inputs, file_in, source, title
from strongbridge.cli.selectors import Selector, tested_keys
from strongbridge.cli.terminal import note
from strongbridge.formats.maps.profiles import PROFILES
from strongbridge.trips import Parts

_KIND_OF_ROAD = "highway", "bridge", "tunnel"


class Loaded(NamedTuple):
    """A file's graph, with what `--close` names taken out."""

    reading: formats.Reading
    selector: Selector  # of the graph as it was read

    @property
    def graph(self) -> Graph:
        return self.reading.graph


class Reader(NamedTuple):
    """The options that say how to read a graph."""

    format: str | None
    columns: tuple[str | int, str | int] | None
    header: bool | None
    label: str | None
    multigraph: bool | None
    directed: bool | None = None
    layer: str | None = None
    profile: str | None = None
    encoding: str | None = None
    close: Sequence[str] = ()

    def files(self) -> list[str]:
        """Return the files that the options name."""
        return [*filter(None, map(file_in, self.close))]

    def load(
        self, file: str, *, all_values: bool = False, keys: Sequence[str] = ()
    ) -> Loaded:
        """Read a file, and print nothing. `all_values` keeps every edge attribute.

        Of OpenStreetMap's tags, that is only `keys` and the kind of road.
        """
        check_inputs(file, *self.close)
        options = {k: v for k, v in self._asdict().items() if k != "close"}
        keys = [*keys, *tested_keys(self.close)]
        reading = formats.load(
            source(file),
            **options,
            edge_attributes=all_values or bool(keys) or None,
            tags=[*_KIND_OF_ROAD, *keys, *map(str.lower, keys)],
        )
        selector = Selector(reading.graph, self.encoding, reading.extract)
        if self.close:
            vertices, edges, notes = selector.select("--close", self.close, edges=True)
            graph = reading.graph._without(vertices, edges)
            reading = reading._replace(graph=graph, notes=(*reading.notes, *notes))
        return Loaded(reading, selector)

    def loaded(
        self, file: str, *, all_values: bool = False, keys: Sequence[str] = ()
    ) -> Loaded:
        """Read a file, and state the guesses made on standard error."""
        with progress(f"Reading {title(file)}"):
            loaded = self.load(file, all_values=all_values, keys=keys)
        for guess in loaded.reading.notes:
            note(f"{title(file)}: {guess}")
        return loaded

    def graph(self, file: str) -> Graph:
        return self.loaded(file).graph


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
        help="One of a file's graphs, layers or sheets, by name or by position from 0.",
    ),
    click.option(
        "--profile",
        type=click.Choice(list(PROFILES), case_sensitive=False),
        help="Who travels on a map. The default is drive-service: a car.",
    ),
    click.option(
        "--encoding",
        metavar="NAME",
        help="The encoding of text that is not Unicode, such as cp1251.",
    ),
    click.option(
        "--close",
        metavar="X",
        multiple=True,
        help="Close a vertex, the edges or vertices with KEY=VALUE or KEY>NUMBER, or "
        "those in a table, at points or in polygons. Repeat it for more.",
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


def _parse_top(
    ctx: click.Context, param: click.Parameter, text: str | None
) -> int | None:
    if text is None:
        return None
    if text == "all":
        return sys.maxsize
    if not re.fullmatch("[0-9]{1,18}", text):
        raise click.BadParameter(f"{text!r} is neither a count nor 'all'.")
    return int(text)


def top_option(
    shows: str, default: str | None = "10", said: str = ""
) -> Callable[[Any], Any]:
    """Return the option `--top`, whose help starts with what it `shows`."""
    help = f"{shows}, or 'all'. The default is {said or default}."
    return click.option(
        "--top", metavar="N", default=default, callback=_parse_top, help=help
    )


parts_option = click.option(
    "--of",
    type=click.Choice(get_args(Parts)),
    default="edges",
    help="What fails. A street is an edge with its twin. The default is edges.",
)


def examples(*commands: str) -> str:
    """Return the end of a help page, which Click leaves unwrapped."""
    return "\b\nExamples:" + "".join(f"\n  strongbridge {c}" for c in commands)
