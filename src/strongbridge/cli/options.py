"""The options that several commands share, and the parsing of their values."""

import re
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import click

from strongbridge import formats
from strongbridge._inputs.weights import checked_number
from strongbridge.formats.loading import MAX_SNAP
from strongbridge.formats.maps.layer_writing import SUFFIXES
from strongbridge.formats.maps.profiles import PROFILES
from strongbridge.formats.reader import SNAP

Option = Callable[[Any], Any]

_BYTES = {"": 1, "b": 1} | {
    f"{prefix}{unit}": base**power
    for power, prefix in enumerate("kmg", 1)
    for unit, base in (("b", 1000), ("ib", 1024))
}


class _Path(click.Path):
    """A file's name. An empty one, as from an unset variable, would mean the folder."""

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> Any:
        if value == "":
            self.fail("a name cannot be empty.", param, ctx)
        return super().convert(value, param, ctx)


# The type of a parameter tells what is read and what is written. Opening a file is its
# only other check, so that one bad file does not stop the rest.
INPUT, OUTPUT, X = (_Path(readable=False, allow_dash=True) for _ in range(3))


def parsed_by(parse: Callable[[str], Any], problem: str) -> Callable[..., Any]:
    """Return a callback for an option. `parse` raises `ValueError` for a bad text."""

    def callback(ctx: click.Context, param: click.Parameter, text: str | None) -> Any:
        try:
            return None if text is None else parse(text)
        except (ValueError, KeyError):
            raise click.BadParameter(problem.format(repr(text))) from None

    return callback


def _match(pattern: str, text: str) -> re.Match[str]:
    if not (found := re.fullmatch(pattern, text)):
        raise ValueError
    return found


def _columns(text: str) -> tuple[str | int, ...]:
    names = _match(r"\s*([^,\s][^,]*?)\s*,\s*([^,\s][^,]*?)\s*", text).groups()
    return tuple(int(n) if re.fullmatch("[0-9]{1,9}", n) else n for n in names)


def _bytes(text: str) -> int:
    # At most two decimals, since the point in 500.000 may group digits.
    found = _match(r"([0-9]{1,18}(?:\.[0-9]{1,2})?) ?([a-z]*)", text.lower())
    return int(Fraction(found[1]) * _BYTES[found[2]])


def _geo_name(text: str) -> str:
    if text != "-" and not text.lower().endswith(SUFFIXES):
        raise ValueError
    return text


NUMBER = parsed_by(
    lambda text: checked_number(int(text) if text.isdecimal() else float(text), "it"),
    "{} is not a non-negative number.",
)
SIZE = parsed_by(_bytes, "{} is not a size such as 500000 or 2MB.")

FILE = click.argument("files", metavar="FILE", type=INPUT)
JSON = click.option(
    "--json", "as_json", is_flag=True, help="Print JSON, one line for each file."
)
READING = [
    JSON,
    click.option(
        "--verbose",
        is_flag=True,
        help="Give every note on how the file was read, and not only three lines.",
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
        callback=parsed_by(
            _columns, "give two names or positions, as in from,to or 0,1."
        ),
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
        "it is, except in Matrix Market, and in a table unless its id or name differs.",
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
        "--snap",
        metavar="METRES",
        type=click.FloatRange(0, MAX_SNAP),
        help="In a layer of lines, join an end to any line this near. "
        f"The default is {SNAP}.",
    ),
    click.option(
        "--profile",
        type=click.Choice(list(PROFILES), case_sensitive=False),
        help="Who travels on a map. The default is drive-service: a car.",
    ),
    click.option(
        "--speeds",
        metavar="FILE",
        type=INPUT,
        help="A table of kinds of road and their km/h, where a map has no maxspeed.",
    ),
    click.option(
        "--length",
        metavar="KEY",
        help="The attribute that routes are measured in, such as time. The default is "
        "length.",
    ),
    click.option(
        "--platform",
        metavar="NAME",
        help="Where a lock file's packages are installed, such as linux-arm64-musl, "
        "macos or windows-py3.12. The default is this machine.",
    ),
    click.option(
        "--production",
        is_flag=True,
        help="Leave out the packages that are only for development.",
    ),
    click.option(
        "--encoding",
        metavar="NAME",
        help="The encoding of text that is not Unicode, such as cp1251.",
    ),
    click.option(
        "--close",
        metavar="X",
        type=X,
        multiple=True,
        help="Close a vertex, the edges or vertices with KEY=VALUE or KEY>NUMBER, or "
        "those in a table, at points or in polygons. Repeat it for more.",
    ),
]
ENDS = [
    click.option(
        "--from",
        "sources",
        metavar="X",
        type=X,
        multiple=True,
        help="Ask who is reached from here: a vertex, KEY=VALUE, KEY>NUMBER, or a "
        "file of names, points or polygons. Repeat it for more.",
    ),
    click.option(
        "--to",
        "targets",
        metavar="X",
        type=X,
        multiple=True,
        help="Ask who can reach this, named as for --from.",
    ),
]
AMONG_ALL = click.option(
    "--by",
    "among_all",
    type=click.Choice(["lost-pairs"]),
    help="Ask whether everyone reaches everyone, also with roots or few cycles.",
)
LIMIT = click.option(
    "--limit",
    metavar="LIMIT",
    help="How far from --from or --to is too far: 4min, 90s, 3km or a bare number. A "
    "failure then counts by whom it makes late.",
)
WEIGHTS = [
    click.option(
        "--weights",
        metavar="X",
        type=X,
        help="What the vertices count for, such as residents: a table of vertices and "
        "numbers, a file of points or polygons (FILE:COLUMN picks the numbers), an "
        "attribute, or KEY=VALUE for what counts 1.",
    ),
    click.option(
        "--default-weight",
        metavar="N",
        callback=NUMBER,
        help="The weight of a vertex that --weights leaves out. By default it is 1 "
        "for a table of vertices, and else 0.",
    ),
]
MAP = [
    click.option(
        "--coordinates",
        metavar="FILE",
        type=INPUT,
        help="A table of vertex, x and y, or a DIMACS .co file, for the map.",
    ),
    click.option(
        "--planar",
        is_flag=True,
        help="Do not take the map's coordinates for longitudes and latitudes.",
    ),
]


def rows(shows: str, default: str = "10") -> list[Option]:
    """Return `--top`, whose help starts with what it `shows`, and `--csv`."""
    return [
        click.option(
            "--top",
            metavar="N",
            callback=parsed_by(
                lambda text: (
                    sys.maxsize
                    if text == "all"
                    else int(_match("[0-9]{1,18}", text)[0])
                ),
                "{} is neither a count nor 'all'.",
            ),
            help=f"Show {shows}, or 'all'. The default is {default}.",
        ),
        click.option(
            "--csv",
            metavar="OUT",
            type=OUTPUT,
            help="Save every row as CSV, whatever --top says.",
        ),
    ]


GEO = click.option(
    "--geo",
    metavar="OUT",
    type=OUTPUT,
    callback=parsed_by(_geo_name, "the name must end in .gpkg or .geojson."),
    help="Save the rows that are shown, and the streets that they affect, for a GIS: "
    "as GeoPackage (.gpkg) or GeoJSON (.geojson).",
)
PICTURES = [
    GEO,
    click.option(
        "--html",
        metavar="OUT",
        type=OUTPUT,
        help="Save a page with the rows and a picture of each. It works offline.",
    ),
    *MAP,
]


def parts(
    default: str | None = "edges", help: str = "What fails. The default is edges."
) -> Option:
    """Return `--of`, which says what kind of part fails."""
    choice = click.Choice(["edges", "streets", "vertices"])
    return click.option(
        "--of",
        type=choice,
        default=default,
        help=f"{help} A street is an edge with its twin.",
    )


def scheduler(sent: str) -> Option:
    """Return `--scheduler`, whose help says what is `sent`."""
    help = f"Send the {sent} to this Dask cluster, and not to this machine's cores."
    return click.option("--scheduler", metavar="ADDRESS", help=help)


def examples(*commands: str) -> str:
    """Return the end of a help page, which Click leaves unwrapped."""
    return "\b\nExamples:" + "".join(f"\n  strongbridge {c}" for c in commands)
