"""Read the graph in a file: check the options, run the reader, build the graph."""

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
    """Return the graph in a file.

    The format is told from the file's content and name, and the file may be
    compressed with gzip, bzip2, xz or zip. Where a file could mean two things, it is
    refused with the argument that settles it. The manual's page on file formats gives
    the rules of each format, and the limits.

    Parameters
    ----------
    file : path, open file or GeoDataFrame
        A file that is open for text or bytes stays open; a pipe will do. A
        GeoDataFrame or a GeoSeries of lines, in any CRS, is read as its file would be.
    format : str, optional
        For tables "edgelist", "csv", "tsv", "semicolons", "bars", "excel", "parquet"
        or "records". For networks "dimacs", "tntp", "mtx", "konect", "graphml",
        "gexf", "dot", "gml", "pajek", "json", "cytoscape" or "neo4j". For maps "osm",
        "gpkg", "shp", "geojson" or "gmns". For software "npm", "pnpm", "yarn",
        "cargo", "uv", "poetry", "go", "cyclonedx", "spdx", "esbuild", "jaeger" or
        "heap".
    columns : pair of str or int, optional
        The source and the target in a table, by name or by position from 0.
    header : bool, optional
        Whether the first row of a table holds names. By default that is guessed.
    label : str, optional
        An attribute to name the vertices by. Each must have it, and no two the same.
        Their ids become the attribute `id`.
    multigraph : bool, optional
        Whether to keep parallel edges. By default they are kept, but in tables,
        Matrix Market and dependencies a repeat counts once. Rows of a table that
        differ in id or name are no repeats, unless it is a log of events.
    directed : bool, optional
        True reads each edge as it is written, and False both ways. By default edges
        run as the file says.
    edge_attributes : bool or list of str, optional
        The values of edges to keep beside `name`, `id`, `length`, `time` and
        `geometry`. True keeps all, and False none.
    layer : str or int, optional
        One of several graphs, layers, sheets or zipped files, by name or by position
        from 0.
    profile : str, optional
        Which roads count in OpenStreetMap and GMNS: "drive-service", which is the
        default, "drive", "emergency", "bike" or "walk".
    encoding : str, optional
        For text that is neither Unicode nor Windows-1252, such as "cp1251".
    snap : float, optional
        In a layer of lines, an end is joined to any line within so many metres. The
        default is 0.25, and the most is 100.
    platform : str, optional
        Where the packages of a lock file are installed, such as "linux-x64" or
        "windows-py3.12". The default is this machine.
    production : bool, default False
        Whether to leave out the packages that are only for development.
    speeds : mapping or file, optional
        Km/h by kind of road, where OpenStreetMap has no speed limit. They replace the
        usual speeds. A file is a table of the two.

    Returns
    -------
    Graph
        Its vertices are `int` when all are plain integers, and else text as typed.
        An edge that runs both ways is two edges. Self-loops are kept.

    Raises
    ------
    FormatError
        If the file is damaged, cut off or in doubt, or its format is not read. The
        message names the file, the line and the way out.
    TooLargeError
        If the file is past a limit.
    OSError
        If the file cannot be opened.

    See Also
    --------
    as_graph : Makes a graph of an object in memory.
    write : Saves a graph.

    Examples
    --------
    >>> import io
    >>> import strongbridge as sb
    >>> sb.read(io.StringIO("to,from\\nb,a\\nc,b\\n")).edges
    (('a', 'b'), ('b', 'c'))
    >>> text = "from,to,lanes,oneway\\nMill,Quay,2,no"
    >>> g = sb.read(io.StringIO(text), edge_attributes=["lanes"])
    >>> g.edges, g.edge_attributes["lanes"].tolist()
    ((('Mill', 'Quay'), ('Quay', 'Mill')), [2, 2])
    """
    return load(**locals(), keeps_extract=False).graph  # every argument, as it came


def load(file: File | GeoFrame, *, keeps_extract: bool = True, **given: Any) -> Reading:
    """Return the graph in a file, with what was found and guessed on the way.

    It takes the fields of `Options`, which are the arguments of `read`, and `tags`.
    """
    options = _checked(Options(**given))
    if is_layer_of_lines(file):
        from strongbridge.formats.maps.layer_reading import features_of
        from strongbridge.formats.maps.lines import parse_lines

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
