"""One record for each format that is read, and how a file's own format is told.

A format that declares itself in the file's first bytes is taken at its word.
Otherwise the file's name decides, and what is left is a table of some kind.

Functions are named here as "module:function", and imported when they are first
called, since a run needs few of them and would take long to import all.
"""

from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

from strongbridge._inputs.edge_values import BOTH, FORWARD
from strongbridge._inputs.vertex_index import show
from strongbridge.formats import unsupported
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.signatures import SIGNATURES
from strongbridge.formats.streams.json import parse_json
from strongbridge.formats.streams.source import Source, starts_with


class Format(NamedTuple):
    """A format that is read: what it is called, its reader, and what it can hold."""

    name: str  # as `format=` takes it
    title: str  # to follow "Read as"
    reader: str  # takes a `Source` and `Options`, and returns `Parsed`
    suffixes: tuple[str, ...] = ()
    has_columns: bool = False
    has_attributes: bool = False  # of vertices
    is_map: bool = False  # the reader measures the lengths, in metres
    unit: str = ""  # what a vertex is, if the graph is of dependencies
    has_platforms: bool = False  # it says which of them a platform installs
    has_development: bool = False  # it says which are only for development


_TEXT, _LINES = "tables.delimited:read_table", "maps.lines:read_lines"
_table = partial(Format, has_columns=True)
_layer = partial(_table, is_map=True)
_document = partial(Format, has_attributes=True)
_packages = partial(Format, unit="package", has_development=True)
_lock_file = partial(_packages, has_platforms=True)
_RECORDS = [
    _table("edgelist", "an edge list", _TEXT, ("", ".txt", ".edges", ".edgelist")),
    _table("csv", "CSV", _TEXT, (".csv",)),
    _table("tsv", "TSV", _TEXT, (".tsv",)),
    _table("semicolons", "CSV", _TEXT),
    _table("bars", "CSV", _TEXT),
    Format("dimacs", "DIMACS", "tables.counted:read_dimacs", (".gr", ".dimacs")),
    Format("tntp", "TNTP", "tables.counted:read_tntp", (".tntp",)),
    Format("mtx", "Matrix Market", "tables.matrix_market:read_matrix", (".mtx",)),
    _document("graphml", "GraphML", "documents.graphml:read_graphml", (".graphml",)),
    Format("osm", "OpenStreetMap", "maps.osm:read_osm", (".osm", ".pbf"), is_map=True),
    _layer("gpkg", "a GeoPackage", _LINES, (".gpkg",)),
    _layer("shp", "a Shapefile", _LINES, (".shp",)),
    _layer("geojson", "GeoJSON", _LINES, (".geojson",)),
    _table("gmns", "GMNS", "maps.gmns:read_gmns"),
    _document("gexf", "GEXF", "documents.gexf:read_gexf", (".gexf",)),
    _document("dot", "DOT", "documents.dot:read_dot", (".dot", ".gv")),
    _document("gml", "GML", "documents.gml:read_gml", (".gml",)),
    _document("pajek", "Pajek", "documents.pajek:read_pajek", (".paj",)),
    Format("konect", "KONECT", "tables.konect:read_konect"),
    Format(
        "heap",
        "a V8 heap snapshot",
        "software.heap_rules:read_heap",
        (".heapsnapshot",),
    ),
    _lock_file("npm", "npm's lock file", "software.npm:read_npm"),
    _lock_file("pnpm", "pnpm's lock file", "software.pnpm:read_pnpm"),
    _lock_file("yarn", "Yarn's lock file", "software.yarn:read_yarn"),
    _packages("cargo", "Cargo's lock file", "software.cargo:read_cargo"),
    _lock_file("uv", "uv's lock file", "software.python_locks:read_uv"),
    _lock_file("poetry", "Poetry's lock file", "software.python_locks:read_poetry"),
    Format(
        "go", "the output of go mod graph", "software.go:read_go_graph", unit="module"
    ),
    _packages("cyclonedx", "CycloneDX", "software.sboms:read_cyclonedx"),
    _packages("spdx", "SPDX", "software.sboms:read_spdx"),
    Format(
        "esbuild", "esbuild's metafile", "software.esbuild:read_metafile", unit="file"
    ),
    _table("jaeger", "Jaeger's dependencies", "software.jaeger:read_jaeger"),
    _document("json", "JSON", "documents.node_link:read_node_link", (".json",)),
    _document(
        "cytoscape", "Cytoscape JSON", "documents.cytoscape:read_cytoscape", (".cyjs",)
    ),
    _table(
        "records",
        "a JSON list of edges",
        "documents.records:read_records",
        (".jsonl", ".ndjson"),
    ),
    _document("neo4j", "Neo4j's CSV export", "documents.neo4j:read_neo4j"),
    _table("excel", "an Excel workbook", _TEXT),  # `open_source` makes text of a sheet
    _table("parquet", "Parquet", "tables.parquet:read_parquet", (".parquet",)),
]
FORMATS = {format.name: format for format in _RECORDS}

# How the names of lock files end, in small letters.
_FILE_NAMES = {
    "pnpm": "pnpm-lock.yaml",
    "yarn": "yarn.lock",
    "cargo": "cargo.lock",
    "uv": "uv.lock",
    "poetry": "poetry.lock",
}
# Tests of the parsed document. What passes none is taken for node-link JSON.
JSON_KINDS = {
    "geojson": "maps.layer_reading:is_geojson",
    "npm": "software.npm:is_npm",
    "cyclonedx": "software.sboms:is_cyclonedx",
    "spdx": "software.sboms:is_spdx",
    "esbuild": "software.esbuild:is_metafile",
    "jaeger": "software.jaeger:is_jaeger",
    "cytoscape": "documents.cytoscape:is_cytoscape",
    "records": "documents.records:is_records",
}


def call(function: str, *arguments: Any) -> Any:
    """Import and call a function of this package, such as "maps.osm:read_osm"."""
    module, name = function.split(":")
    return getattr(import_module(f"{__package__}.{module}"), name)(*arguments)


def parse(source: Source, options: Options) -> Parsed:
    """Read a file with the reader of its format."""
    found = FORMATS[_choose(source, options)]
    _check_options(source, options, found)
    parsed: Parsed = call(found.reader, source, options)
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
    if options.snap is not None and found.reader != _LINES:
        raise source.error(f"snapping is for a layer of lines, not for {found.title}")
    if options.platform is not None and not found.has_platforms:
        raise source.error(f"{found.title} does not say what a platform installs")
    if options.production and not found.has_development:
        raise source.error(f"{found.title} does not say what production leaves out")
    if not found.has_columns and (options.columns is not None or options.header):
        raise source.error(f"columns and header are for tables, not for {found.name}")


def _choose(source: Source, options: Options) -> str:
    if (name := options.format or _detect(source)) != "json":
        return name
    unsupported.refuse_json(source)
    document = parse_json(source)
    kinds = (kind for kind, test in JSON_KINDS.items() if call(test, document))
    return next(kinds, "json")


def _detect(source: Source) -> str:
    unsupported.refuse_lock_file(source)
    for name, signature in SIGNATURES.items():
        # Without a file of nodes beside them, GMNS's links are a plain table.
        if starts_with(signature)(source) and (
            name != "gmns" or call("maps.gmns:is_gmns", source)
        ):
            return name
    if source.is_workbook:
        return "excel"
    for name, ending in _FILE_NAMES.items():
        if source.file_name.endswith(ending):
            return name
    unsupported.refuse_format(source)
    return next((f.name for f in _RECORDS if source.suffix in f.suffixes), "edgelist")
