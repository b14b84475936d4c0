"""Read the graph in a file."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, cast, get_args

import numpy as np

from strongbridge._inputs.edge_values import BOTH, checked_choice, directed_edges
from strongbridge._inputs.frames import is_layer_of_lines
from strongbridge._inputs.hints import GeoFrame
from strongbridge._inputs.parallels import settle_repeats
from strongbridge._inputs.vertex_index import show
from strongbridge.errors import ArgumentError, ArgumentTypeError
from strongbridge.formats.reader import NO_SPEEDS, Options, Parsed
from strongbridge.formats.registry import FORMATS, parse
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import File, Source
from strongbridge.graph import Graph, assemble, indexed

if TYPE_CHECKING:
    from strongbridge.formats.maps.extract import Extract

FormatName = Literal[
    "edgelist", "csv", "tsv", "semicolons", "bars", "dimacs", "tntp", "mtx", "graphml",
    "osm", "gpkg", "shp", "geojson", "gmns", "gexf", "dot", "gml", "pajek", "konect",
    "heap", "npm", "pnpm", "yarn", "cargo", "uv", "poetry", "go", "cyclonedx", "spdx",
    "esbuild", "jaeger", "json", "cytoscape", "records", "neo4j", "excel",
    "parquet",
]  # fmt: skip
ProfileName = Literal["drive", "drive-service", "emergency", "bike", "walk"]
MAX_SNAP = 100  # metres


class Reading(NamedTuple):
    """A graph, and what was found and guessed on the way to it."""

    graph: Graph
    format: str
    notes: tuple[str, ...]
    self_loops: int
    repeated_edges: int
    """Entries beyond the first for the same source and target, merged or kept."""
    extract: "Extract | None" = None
    """All the objects of an OpenStreetMap file, to find places among."""
    columns: Mapping[str, str] = MappingProxyType({})
    """What the file calls the values on edges."""

    @property
    def title(self) -> str:
        """What to call the format after "Read as": "an edge list", or "GraphML"."""
        return FORMATS[self.format].title

    @property
    def unit(self) -> str:
        """What a vertex is, such as "package", if the graph is of dependencies."""
        return FORMATS[self.format].unit


def read(
    file: File | GeoFrame,
    *,
    format: FormatName | None = None,
    columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    label: str | None = None,
    multigraph: bool | None = None,
    directed: bool | None = None,
    edge_attributes: bool | Iterable[str] | None = None,
    layer: str | int | None = None,
    profile: ProfileName | None = None,
    encoding: str | None = None,
    snap: float | None = None,
    platform: str | None = None,
    production: bool = False,
    speeds: Mapping[str, float | str] | File | None = None,
) -> Graph:
    """Return the graph in a file: a path, or a file open for text or bytes.

    A GeoDataFrame of lines is read as its file would be.
    The file may be compressed with gzip, bzip2, xz or zip. Its `format` comes from
    its content and name, or is "edgelist", "csv", "tsv", "semicolons", "bars",
    "excel", "parquet", "neo4j", "dimacs", "tntp", "mtx", "konect", "graphml",
    "gexf", "dot", "gml", "pajek", "json", "cytoscape", "records", "osm", "gpkg",
    "shp", "geojson", "gmns", "npm", "pnpm", "yarn", "cargo", "uv", "poetry", "go",
    "cyclonedx", "spdx", "esbuild", "jaeger" or "heap". `layer` picks one of several
    graphs, sheets or zipped files, by name or by position from 0.
    `profile` is for OpenStreetMap and GMNS: "drive-service", which is the default,
    "drive", "emergency", "bike" or "walk". `speeds` replaces OpenStreetMap's usual
    km/h where no limit is mapped, by kind of road: a mapping, or a table of the two.
    `encoding` is for text that is not Unicode or Windows-1252. In a layer of lines,
    an end is joined to any line within `snap` metres, by default 0.25.

    A lock file gives the packages that install on a `platform`, such as "linux-x64"
    or "windows-py3.12", which by default is this machine. `production` leaves out
    those that are only for development.

    In a table, `columns` gives the source and the target, by name or by position
    from 0, and `header` says whether the first row holds names. Vertices are `int`
    when all are plain integers, and else text as typed. `label` is an attribute to
    name vertices by, in a format that has attributes.

    Parallel edges are kept, except in tables and Matrix Market files, where a
    repeat counts once unless its id or name differs; `multigraph` overrides that.
    Edges run as the file says, unless `directed` is True (each as it is written) or
    False (each both ways).

    Edges keep their `name`, `id`, `length`, `time` and `geometry`. `edge_attributes`
    lists more values to keep, or is True for all, or False for none.

    Raises `FormatError`, with the file and line, if the file is damaged, cut off
    or in doubt, and `TooLargeError` if it is past a limit.

    >>> import io
    >>> read(io.StringIO("to,from\\nb,a\\nc,b\\n")).edges
    (('a', 'b'), ('b', 'c'))
    """
    return load(**locals(), keeps_extract=False).graph  # every argument, as it came


def load(file: File | GeoFrame, *, keeps_extract: bool = True, **given: Any) -> Reading:
    """Return the graph in a file, with what was found and guessed on the way.

    It takes the fields of `Options`, which are the arguments of `read`, and `tags`.
    """
    options = _checked(Options(**given))
    if is_layer_of_lines(file):
        from strongbridge.formats.maps.lines import parse_lines
        from strongbridge.formats.maps.objects import features_of

        source = Source(f"the {type(file).__name__}")
        parsed = parse_lines(source, options, features_of(source, file))
    else:
        with open_source(cast(File, file), options.encoding, options.layer) as source:
            parsed = parse(source, options)
    if given.get("speeds") is not None and parsed.format != "osm":
        raise source.error("speeds are only for OpenStreetMap; give a column of times")
    if not keeps_extract:  # which is as large as the graph
        parsed = parsed._replace(extract=None)
    graph, loops, repeats = build(parsed, options.multigraph)
    notes, columns = tuple(source.notes), source.columns
    return Reading(graph, parsed.format, notes, loops, repeats, parsed.extract, columns)


def _checked(given: Any) -> Options:
    """Return the options that a caller gave with their proper types, or raise."""
    profiles, flags = get_args(ProfileName), dict[str, Any]()
    if given.profile not in (None, *profiles):
        problem = f"there is no profile {show(given.profile)}"
        raise ArgumentError(f"{problem}; choose from {', '.join(profiles)}")
    if given.format not in (None, *FORMATS):
        problem = f"the format {show(given.format)} is not supported"
        raise ArgumentError(f"{problem}; choose from {', '.join(FORMATS)}")
    for name in "header", "multigraph", "directed", "production":
        if not isinstance(flag := getattr(given, name), bool | np.bool_ | None):
            raise ArgumentTypeError(f"{name} is True, False or None, not {show(flag)}")
        flags[name] = None if flag is None else bool(flag)
    if not isinstance(label := given.label, str | None):
        raise ArgumentTypeError(f"label is the name of an attribute, not {show(label)}")
    return Options(*given)._replace(
        **flags,
        columns=_checked_columns(given.columns),
        edge_attributes=checked_choice(given.edge_attributes),
        layer=_checked_layer(given.layer),
        snap=_checked_snap(given.snap),
        speeds=_checked_speeds(given.speeds, given.encoding),
        tags=None if given.tags is None else tuple(dict.fromkeys(given.tags)),
    )


def _checked_speeds(speeds: Any, encoding: str | None) -> Mapping[str, float]:
    if speeds is None or speeds is NO_SPEEDS:
        return NO_SPEEDS
    from strongbridge.formats.maps.speeds import checked_speeds

    return checked_speeds(speeds, encoding)


def _checked_snap(snap: object) -> float | None:
    if snap is None:
        return None
    if not isinstance(snap, Real) or isinstance(snap, bool):
        raise ArgumentTypeError(f"snap is a number of metres, not {show(snap)}")
    if not 0 <= float(snap) <= MAX_SNAP:
        raise ArgumentError(f"snap is from 0 to {MAX_SNAP} metres, not {show(snap)}")
    return float(snap)


def _checked_layer(layer: object) -> str | int | None:
    if layer is None or isinstance(layer, str):
        return layer
    if not isinstance(layer, int | np.integer) or isinstance(layer, bool):
        raise ArgumentTypeError(f"layer is a name or a position, not {show(layer)}")
    if layer < 0:
        raise ArgumentError(f"layer counts from 0, so it cannot be {show(layer)}")
    return int(layer)


def _checked_columns(
    columns: Sequence[str | int] | None,
) -> tuple[str | int, ...] | None:
    if columns is None:
        return None
    if (
        not isinstance(columns, tuple | list)
        or len(columns) != 2
        or not all(isinstance(c, str | int | np.integer) for c in columns)
    ):
        raise ArgumentTypeError(
            f"columns is a pair of names or positions, not {show(columns)}"
        )
    if any(not isinstance(c, str) and c < 0 for c in columns):
        raise ArgumentError(f"columns count from 0, so cannot be {show(columns)}")
    return tuple(c if isinstance(c, str) else int(c) for c in columns)


def build(parsed: Parsed, multigraph: bool | None) -> tuple[Graph, int, int]:
    """Return the graph of a file's entries, and its numbers of loops and of repeats."""
    ways, keep = parsed.ways, multigraph
    if keep is None and not (keep := parsed.multigraph):
        ways, keep = settle_repeats(parsed.edges, ways, parsed.identities)
    edges, values = directed_edges(parsed.edges, parsed.values, ways, parsed.time_back)
    graph = assemble(
        edges,
        multigraph=keep,
        attributes=parsed.attributes,
        edge_attributes=values,
        roots=parsed.roots,
    )
    loops = np.sort(edges.tails[edges.tails == edges.heads])
    distinct_loops = len(loops) - int(np.count_nonzero(loops[1:] == loops[:-1]))
    repeats = len(edges.tails) - (_count_distinct(graph) if keep else graph.n_edges)
    # Doubling has counted each repeat twice, except those of self-loops.
    if np.all(parsed.ways == BOTH):
        repeats = (repeats + len(loops) - distinct_loops) // 2
    return graph, len(loops) if keep else distinct_loops, repeats


def _count_distinct(graph: Graph) -> int:
    heads = np.asarray(indexed(graph).succ.head)  # sorted lists, end to end
    is_new = np.ones(len(heads) + 1, bool)
    np.not_equal(heads[1:], heads[:-1], out=is_new[1:-1])
    is_new[np.asarray(indexed(graph).succ.start)] = True
    return int(np.count_nonzero(is_new[:-1]))
