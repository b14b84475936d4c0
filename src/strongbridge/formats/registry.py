"""One record for each format, and how a file's own format is told.

A format that declares itself in the file's first bytes is taken at its word.
Otherwise the file's name decides, and what is left is a table of some kind.
"""

from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase
from functools import partial
from typing import Any, NamedTuple

from strongbridge._inputs.edge_values import BOTH, FORWARD
from strongbridge._inputs.vertex_index import show
from strongbridge.errors import TooLargeError
from strongbridge.formats.documents import (
    cytoscape,
    dot,
    gexf,
    gml,
    graphml,
    neo4j,
    node_link,
    pajek,
    records,
)
from strongbridge.formats.maps import extract, gis, gmns, lines, osm
from strongbridge.formats.reader import Options, Parsed, Reader
from strongbridge.formats.software import (
    cargo,
    esbuild,
    go,
    heap,
    jaeger,
    npm,
    pnpm,
    python_locks,
    sboms,
    snapshot,
    yarn,
)
from strongbridge.formats.streams.json import parse_json, starts_like_json
from strongbridge.formats.streams.source import Source, starts_with
from strongbridge.formats.tables import counted, konect, matrix_market, parquet
from strongbridge.formats.tables.table import read_table
from strongbridge.formats.unsupported import (
    refuse_lock_file,
    refuse_unsupported,
    refuse_unsupported_json,
)
from strongbridge.formats.writing.counted import write_dimacs, write_matrix_market
from strongbridge.formats.writing.dot import write_dot
from strongbridge.formats.writing.graphml import write_graphml
from strongbridge.formats.writing.node_link import write_json
from strongbridge.formats.writing.tables import write_table
from strongbridge.graph import Graph

Writer = Callable[[Graph], Iterable[str]]


class Format(NamedTuple):
    name: str
    """As `format=` takes it."""
    title: str
    """To follow "Read as"."""
    read: Reader
    write: Writer | None = None
    suffixes: tuple[str, ...] = ()
    file_names: tuple[str, ...] = ()
    """Patterns in small letters, such as "*.lock"."""
    test: Callable[[Source], bool] | None = None
    """Whether the file declares this format. The first that passes counts."""
    json_test: Callable[[Any], bool] | None = None
    """The same for a kind of JSON, on the parsed document."""
    has_columns: bool = False
    has_attributes: bool = False
    is_map: bool = False
    """Whether the reader measures the lengths, in metres."""
    unit: str = ""
    """What a vertex is, if the graph is of dependencies."""
    has_platforms: bool = False
    has_development: bool = False
    """Whether it can say which dependencies are only for development."""


def parse(source: Source, options: Options) -> Parsed:
    """Read a file with the reader of its format."""
    try:
        found = _choose(source, options)
        _check_options(source, options, found)
        parsed = found.read(source, options)
    except RecursionError:  # only JSON is read by recursion without a limit of ours
        problem = "the nesting is past the limit of Python's JSON parser"
        raise source.error(problem, kind=TooLargeError) from None
    if source.layer not in (None, 0, "0"):
        raise source.error(
            f"there is only one graph, and no layer {show(source.layer)}"
        )
    if options.directed is None:
        return parsed
    way = "as it is written" if options.directed else "both ways"
    source.notes.append(f"Each edge runs {way}, as asked.")
    return parsed._replace(ways=FORWARD if options.directed else BOTH)


def _check_options(source: Source, options: Options, found: Format) -> None:
    if options.label is not None and not found.has_attributes:
        raise source.error(f"there is no attribute {show(options.label)} to label by")
    if options.profile is not None and found.name not in ("osm", "gmns"):
        raise source.error(
            f"a profile is for OpenStreetMap and GMNS, not for {found.title}"
        )
    if options.snap is not None and found.read is not lines.read_lines:
        raise source.error(f"snapping is for a layer of lines, not for {found.title}")
    if options.platform is not None and not found.has_platforms:
        raise source.error(f"{found.title} does not say what a platform installs")
    if options.production and not found.has_development:
        raise source.error(f"{found.title} does not say what production leaves out")
    if not found.has_columns and (options.columns is not None or options.header):
        raise source.error(f"columns and header are for tables, not for {found.name}")


def _choose(source: Source, options: Options) -> Format:
    found = FORMATS[options.format] if options.format else _detect(source)
    if found.name != "json":
        return found
    refuse_unsupported_json(source)
    document = parse_json(source)
    kinds = (f for f in FORMATS.values() if f.json_test and f.json_test(document))
    return next(kinds, found)


def _detect(source: Source) -> Format:
    refuse_lock_file(source)
    for format in FORMATS.values():
        if format.test and format.test(source):
            return format
    for format in FORMATS.values():
        if any(fnmatchcase(source.file_name, name) for name in format.file_names):
            return format
    refuse_unsupported(source)
    named = (f for f in FORMATS.values() if source.suffix in f.suffixes)
    return next(named, FORMATS["edgelist"])


def _table(
    name: str, title: str, separator: str = "", suffixes: tuple[str, ...] = ()
) -> Format:
    """Return a kind of table. With a `separator`, it can be written too."""
    write = partial(write_table, separator=separator, title=title, parse=parse)
    return Format(
        name,
        title,
        read_table,
        write if separator else None,
        suffixes,
        has_columns=True,
    )


_packages = partial(Format, unit="package", has_development=True)
_RECORDS = [
    _table("edgelist", "an edge list", " ", ("", ".txt", ".edges", ".edgelist")),
    _table("csv", "CSV", ",", (".csv",)),
    _table("tsv", "TSV", "\t", (".tsv",)),
    _table("semicolons", "CSV"),
    _table("bars", "CSV"),
    Format(
        "dimacs",
        "DIMACS",
        counted.read_dimacs,
        write_dimacs,
        (".gr", ".dimacs"),
        test=starts_with(counted.DIMACS_SIGNATURE),
    ),
    Format(
        "tntp",
        "TNTP",
        counted.read_tntp,
        suffixes=(".tntp",),
        test=starts_with(counted.TNTP_SIGNATURE),
    ),
    Format(
        "mtx",
        "Matrix Market",
        matrix_market.read_matrix_market,
        write_matrix_market,
        (".mtx",),
        test=starts_with(matrix_market.SIGNATURE),
    ),
    Format(
        "graphml",
        "GraphML",
        graphml.read_graphml,
        write_graphml,
        (".graphml",),
        test=starts_with(graphml.SIGNATURE),
        has_attributes=True,
    ),
    Format(
        "osm",
        "OpenStreetMap",
        osm.read_osm,
        suffixes=(".osm", ".pbf"),
        test=extract.is_osm,
        is_map=True,
    ),
    Format(
        "gpkg",
        "a GeoPackage",
        lines.read_lines,
        suffixes=(".gpkg",),
        test=gis.is_geopackage,
        is_map=True,
        has_columns=True,
    ),
    Format(
        "shp",
        "a Shapefile",
        lines.read_lines,
        suffixes=(".shp",),
        test=gis.is_shapefile,
        is_map=True,
        has_columns=True,
    ),
    Format(
        "geojson",
        "GeoJSON",
        lines.read_lines,
        suffixes=(".geojson",),
        json_test=gis.is_geojson,
        is_map=True,
        has_columns=True,
    ),
    Format("gmns", "GMNS", gmns.read_gmns, test=gmns.is_gmns, has_columns=True),
    Format(
        "gexf",
        "GEXF",
        gexf.read_gexf,
        suffixes=(".gexf",),
        test=starts_with(gexf.SIGNATURE),
        has_attributes=True,
    ),
    Format(
        "dot",
        "DOT",
        dot.read_dot,
        write_dot,
        (".dot", ".gv"),
        test=starts_with(dot.SIGNATURE),
        has_attributes=True,
    ),
    Format(
        "gml",
        "GML",
        gml.read_gml,
        suffixes=(".gml",),
        test=starts_with(gml.SIGNATURE),
        has_attributes=True,
    ),
    Format(
        "pajek",
        "Pajek",
        pajek.read_pajek,
        suffixes=(".paj",),
        test=starts_with(pajek.SIGNATURE),
        has_attributes=True,
    ),
    # After DOT, GML and Pajek, whose comments may look like KONECT's first line.
    Format("konect", "KONECT", konect.read_konect, test=starts_with(konect.SIGNATURE)),
    Format(
        "heap",
        "a V8 heap snapshot",
        heap.read_heap,
        suffixes=(".heapsnapshot",),
        test=starts_with(snapshot.SIGNATURE),
    ),
    _packages(
        "npm", "npm's lock file", npm.read_npm, json_test=npm.is_npm, has_platforms=True
    ),
    _packages(
        "pnpm",
        "pnpm's lock file",
        pnpm.read_pnpm,
        file_names=("*pnpm-lock.yaml",),
        test=starts_with(pnpm.SIGNATURE),
        has_platforms=True,
    ),
    _packages(
        "yarn",
        "Yarn's lock file",
        yarn.read_yarn,
        file_names=("*yarn.lock",),
        test=starts_with(yarn.SIGNATURE),
        has_platforms=True,
    ),
    _packages(
        "cargo",
        "Cargo's lock file",
        cargo.read_cargo,
        file_names=("*cargo.lock",),
        test=starts_with(cargo.SIGNATURE),
    ),
    _packages(
        "uv",
        "uv's lock file",
        python_locks.read_uv,
        file_names=("*uv.lock",),
        test=starts_with(python_locks.UV_SIGNATURE),
        has_platforms=True,
    ),
    _packages(
        "poetry",
        "Poetry's lock file",
        python_locks.read_poetry,
        file_names=("*poetry.lock",),
        test=starts_with(python_locks.POETRY_SIGNATURE),
        has_platforms=True,
    ),
    Format(
        "go",
        "the output of go mod graph",
        go.read_go_graph,
        test=go.is_go_graph,
        unit="module",
    ),
    _packages(
        "cyclonedx", "CycloneDX", sboms.read_cyclonedx, json_test=sboms.is_cyclonedx
    ),
    _packages("spdx", "SPDX", sboms.read_spdx, json_test=sboms.is_spdx),
    Format(
        "esbuild",
        "esbuild's metafile",
        esbuild.read_metafile,
        json_test=esbuild.is_metafile,
        unit="file",
    ),
    Format(
        "jaeger",
        "Jaeger's dependencies",
        jaeger.read_jaeger,
        json_test=jaeger.is_jaeger,
        has_columns=True,
    ),
    # It also reads whatever JSON no `json_test` claims.
    Format(
        "json",
        "JSON",
        node_link.read_node_link,
        write_json,
        (".json",),
        test=starts_like_json,
        has_attributes=True,
    ),
    Format(
        "cytoscape",
        "Cytoscape JSON",
        cytoscape.read_cytoscape,
        suffixes=(".cyjs",),
        json_test=cytoscape.is_cytoscape,
        has_attributes=True,
    ),
    Format(
        "records",
        "a JSON list of edges",
        records.read_records,
        suffixes=(".jsonl", ".ndjson"),
        json_test=records.is_records,
        has_columns=True,
    ),
    Format(
        "neo4j",
        "Neo4j's CSV export",
        neo4j.read_neo4j,
        test=neo4j.is_neo4j,
        has_attributes=True,
    ),
    # The sheet is text by now, as `open_source` unpacks it.
    Format(
        "excel",
        "an Excel workbook",
        read_table,
        test=lambda source: source.is_workbook,
        has_columns=True,
    ),
    Format(
        "parquet",
        "Parquet",
        parquet.read_parquet,
        suffixes=(".parquet",),
        test=starts_with(parquet.SIGNATURE),
        has_columns=True,
    ),
]
FORMATS = {format.name: format for format in _RECORDS}
