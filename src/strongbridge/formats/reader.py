"""What every reader takes and gives: `read_x(Source, Options)` returns `Parsed`."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

from numpy.typing import NDArray

from strongbridge._inputs.edge_values import FORWARD, EdgeValues
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.parallels import Identities
from strongbridge._inputs.vertex_index import Vertex
from strongbridge.formats.streams.source import Source

SAY_DIRECTION = "give --directed or --undirected (directed= in Python)"
NO_SPEEDS: Mapping[str, float] = MappingProxyType({})

SNAP = 0.25  # metres; rounding degrees to six places opens gaps of up to 0.16


class Options(NamedTuple):
    """The arguments of `read`, which describes them. None leaves one to the reader."""

    format: str | None = None
    columns: tuple[str | int, ...] | None = None
    header: bool | None = None
    label: str | None = None
    directed: bool | None = None
    edge_attributes: bool | tuple[str, ...] = ()  # all, none, or beside the standard
    profile: str | None = None
    # With `edge_attributes=True`, OpenStreetMap keeps only these tags; None is all.
    tags: tuple[str, ...] | None = None
    snap: float | None = None  # metres
    platform: str | None = None  # that packages are installed on
    production: bool = False  # leave out the packages that are for development
    speeds: Mapping[str, float] = NO_SPEEDS  # km/h, by kind of road
    multigraph: bool | None = None
    layer: str | int | None = None
    encoding: str | None = None


class Parsed(NamedTuple):
    """What a reader has found in a file, from which the graph is built.

    An entry is an edge as the file lists it: once, whichever ways it runs.
    """

    format: str
    edges: Numbered
    multigraph: bool  # unless the caller says otherwise
    ways: int | NDArray[Any] = FORWARD  # of all entries, or of each
    values: EdgeValues = MappingProxyType({})
    attributes: Mapping[str, Any] | None = None  # of vertices, as `Graph` takes them
    roots: Sequence[Vertex] = ()
    identities: Identities | None = None  # of a table's rows
    extract: Any = None  # all that an OpenStreetMap file holds
    time_back: NDArray[Any] | None = None  # of each entry, if it is not `time`


def note_direction(source: Source, options: Options, note: str) -> None:
    """Note what the file says of direction, unless the caller overrides that."""
    if options.directed is None:
        source.notes.append(note)


def note_undirected(source: Source, options: Options) -> None:
    """Note that the file calls its graph undirected, unless the caller overrides it."""
    note = "The graph is undirected, so each edge runs both ways."
    note_direction(source, options, note)
