"""Formats that are known and not read. Each is refused by name, with a way out."""

import re
from collections.abc import Callable
from typing import NamedTuple

from strongbridge.formats.streams.json import parse_json
from strongbridge.formats.streams.layers import PROJECTS
from strongbridge.formats.streams.source import Source, starts_with

_UNPACK = "unpack the file first"
_AS_TABLE = "save the edges as CSV, one to a row"
_AS_GRAPHML = "save the graph as GraphML"
_WITH_IGRAPH = "igraph can read it and write GraphML"
_WITH_NETWORKX = "NetworkX can read it and write GraphML"
_AS_DOT = "write the graph as DOT"
_WITH_GEPHI = "Gephi can open it and export GEXF"
_OTHER_LOCK = (
    "give a lock file of npm, pnpm, Yarn, Cargo, uv or Poetry, or a CycloneDX or SPDX "
    "file that says what depends on what"
)
_AS_GEOPACKAGE = "QGIS or ogr2ogr can save the layer as a GeoPackage"
_GO_GRAPH = "they hold no graph, so give the output of go mod graph"
_AS_BRANCHES = (
    "save the two buses of each branch and transformer as CSV, and give --undirected"
)
_XML = rb"(?:\s++|<\?.*?\?>|<!.*?>)*+<(?:[\w.-]++:)?"  # up to the name of the root
_SAMPLE_LINES = 200
_OTHER_LOCK_FILES = re.compile(
    r"(?:.*[._-])?((?:bun|composer|conan|deno|flake|gemfile|mix|pdm|pipfile|pixi|podfile"
    r"|pubspec|renv)\.lock|bun\.lockb|gradle\.lockfile|package\.resolved"
    r"|packages\.lock\.json|pylock\.toml)"
)
_LOCK_FILE_OF = {
    "package.json": "package-lock.json, pnpm-lock.yaml or yarn.lock",
    "cargo.toml": "Cargo.lock",
    "pyproject.toml": "uv.lock or poetry.lock",
}


class _Known(NamedTuple):
    """A format that is not read, how to convert it, and how it is told."""

    title: str
    advice: str
    test: bytes | Callable[[Source], bool] | None = None  # a signature, or a function
    suffixes: tuple[str, ...] = ()
    is_guess: bool = False  # the test may mistake a table for it

    def matches(self, source: Source) -> bool:
        test = starts_with(self.test) if isinstance(self.test, bytes) else self.test
        return test is not None and test(source)


def _lines(source: Source) -> list[list[bytes]]:
    lines = source.head.split(b"\n", _SAMPLE_LINES)[:-1]
    return [line[:10_000].split() for line in lines]


def _is_metis(source: Source) -> bool:
    """Look for "n m", and then the neighbours of vertex i on line i."""
    if not re.match(rb"(?:%.*+\n)*+ *+\d++[ \t]++\d++[ \t\d]*+\n", source.head):
        return False
    rows = [row for row in _lines(source) if not row or not row[0].startswith(b"%")]
    if len(rows) < 3 or not all(f.isdigit() and len(f) < 19 for r in rows for f in r):
        return False
    (n, _, *flags), *lists = ([int(field) for field in row] for row in rows)
    code, n_weights = [*flags, 0][0], [*flags[1:], 1][0]
    first, step = code // 100 + code // 10 % 10 * n_weights, 1 + code % 10
    lists = [row[first::step] for row in lists[:n]]
    arcs = {(u, v) for u, heads in enumerate(lists, 1) for v in heads}
    is_whole = source.head.count(b"\n") < _SAMPLE_LINES
    return (
        (len(lists) == n and not any(rows[n + 1 :]) if is_whole else len(lists) > 99)
        and all(0 < v <= n and u != v for u, v in arcs)
        and all((v, u) in arcs for u, v in arcs if v <= len(lists))
        and (source.suffix == ".graph" or any(v <= len(lists) for _, v in arcs))
    )


def _is_lgl(source: Source) -> bool:
    """Look for lines "# vertex", each above its neighbours with their weights."""
    if not re.match(rb"# \S++\n", source.head):
        return False
    owner, owners, neighbours = b"", set(), set()
    for row in filter(None, _lines(source)):
        if row[0] == b"#" and len(row) == 2:
            owners.add(owner := row[1])
        elif row[0] != owner and re.fullmatch(rb"[-+.\de]*", b" ".join(row[1:])):
            neighbours.add(row[0])
        else:
            return False
    return len(owners) > 1 and not owners.isdisjoint(neighbours)


def _is_aequilibrae(source: Source) -> bool:
    marks = b"SQLite format 3\0", b"link_types", b"a_node"
    return source.file_name == "project_database.sqlite" or all(
        mark in source.head for mark in marks
    )


def _is_psse(source: Source) -> bool:
    """Look for the line that states the case, or the one that ends the buses."""
    case = rb"\A(?:@![^\n]*+\n)?\s*[01]\s*,\s*\d+\.\d*\s*(?:,[^\n/]*)?/"
    ending = rb"\n\s*0\s*/\s*END OF (?:BUS|SYSTEM-WIDE) DATA"
    return source.suffix not in (".csv", ".tsv") and any(
        re.search(sign, source.head[:100_000], re.IGNORECASE) for sign in (case, ending)
    )


_UNSUPPORTED = [
    _Known("Zstandard", _UNPACK, rb"\x28\xb5\x2f\xfd"),
    _Known("LZ4", _UNPACK, rb"\x04\x22\x4d\x18"),
    _Known("7-Zip", _UNPACK, rb"7z\xbc\xaf"),
    _Known("RAR", _UNPACK, rb"Rar!\x1a\x07"),
    _Known("tar", _UNPACK, rb".{257}ustar[ \0]"),
    _Known(
        "Twice compressed", _UNPACK, rb"\x1f\x8b|\xfd7zXZ\0|PK\x03\x04|BZh[1-9]1AY&SY"
    ),
    _Known("Git LFS pointer", "run git lfs pull", rb"version \S+git-lfs"),
    _Known(
        "Excel 97 and encrypted Excel",
        "save the sheet as .xlsx without a password, or as CSV",
        rb"\xd0\xcf\x11\xe0",
    ),
    _Known("Arrow and Feather", "write Parquet", rb"ARROW1\0|FEA1\0"),
    _Known("ORC and Avro", "write Parquet", rb"ORC[\0-\x08]|Obj\x01"),
    _Known("NumPy", "give the array to Graph()", rb"\x93NUMPY"),
    _Known(
        "Pickle",
        "load it in Python, and give the object to as_graph()",
        rb"\x80(?:[\x04\x05]\x95|[\x02\x03][c\]}(])",
    ),
    _Known("HDF5 and MATLAB", _AS_TABLE, rb"\x89HDF|MATLAB \d\.\d MAT"),
    _Known("R data", _AS_TABLE, rb"(?:RDX[23]\n)?X\n\0\0\0"),
    _Known(*PROJECTS["project_database.sqlite"], _is_aequilibrae),
    _Known("SQLite", _AS_TABLE, rb"SQLite format 3\0"),
    _Known("PDF", _AS_TABLE, rb"%PDF-\d"),
    _Known("Picture", _AS_TABLE, rb"\x89PNG|\xff\xd8\xff|GIF8[79]a"),
    _Known("graph-tool", _AS_GRAPHML, rb"\xe2\x9b\xbe gt"),
    _Known("FlatGeobuf", _AS_GEOPACKAGE, rb"fgb.fgb"),
    _Known("KML and GPX", _AS_GEOPACKAGE, _XML + rb"(?:kml|gpx)\b"),
    _Known("o5m", "osmium cat can write PBF", rb"\xff\xe0\x04o5[mc]2"),
    _Known(
        "dBASE",
        "if this is a part of a Shapefile, give its .shp",
        lambda source: source.suffix == ".dbf" and b"\0" in source.head,
    ),
    _Known("XGMML", _AS_GRAPHML, _XML + rb"graph\b[^>]*xgmml", (".xgmml",)),
    _Known(
        "SUMO",
        "its net2geojson.py saves a network as GeoJSON",
        _XML + rb"(?:net|edges|nodes|connections)[\s>]",
    ),
    _Known(
        "MATSim",
        "matsim-tools can read a network; save its links as CSV",
        _XML + rb"network[\s>].*?<nodes",
    ),
    _Known("GXL", "Graphviz's gxl2gv writes DOT", _XML + rb"gxl\b"),
    _Known(
        "XML and HTML",
        f"{_AS_GRAPHML} or GEXF",
        rb"\s*+<(?:\?xml|!doctype|!--|html|svg\b)",
    ),
    _Known("GDF", _WITH_GEPHI, rb"\s*+(?:node|edge)def ?>", (".gdf",)),
    _Known(
        "UCINET DL",
        _WITH_IGRAPH,
        rb"\s*+dl[\s,]++(?:n[rcm]?\s*+=|n[rcm]?\s++\d|format\s*+=)",
        (".dl",),
    ),
    _Known(
        *PROJECTS["stop_times.txt"],
        rb"(?=[^\n]*\b(?:stop_sequence|agency_timezone|route_type|shape_pt_sequence"
        rb"|service_id\b[^\n]*\btrip_id|trip_id\b[^\n]*\bservice_id|stop_lat)\b)"
        rb"(?![^\n]*(?:from|source|next))",
        is_guess=True,
    ),
    _Known(
        "EPANET and SWMM",
        "WNTR can read the model, and save its links as GeoJSON",
        rb"(?:\s++|;[^\n]*+)*+\[(?:title|junctions|pipes|options)\][ \t]*[;\n]",
    ),
    _Known(
        "MATPOWER",
        "save the first two columns of mpc.branch as CSV, and give --undirected",
        rb"(?:\s++|%[^\n]*+)*+(?:function\s+(?:mpc\b|\[baseMVA)|mpc\.\w+\s*=)",
    ),
    _Known("PSS/E", _AS_BRANCHES, _is_psse, (".rawx",)),
    _Known("Netdraw VNA", _WITH_GEPHI, rb"\s*+\*(?:node|tie) data\b"),
    _Known("Tulip", _WITH_GEPHI, rb"\s*+\(tlp\b"),
    _Known("LEDA", _WITH_NETWORKX, rb"(?:\s++|#[^\n]*+)*+LEDA\.GRAPH"),
    _Known(
        "graph6",
        _WITH_NETWORKX,
        rb">>(?:(?:di)?graph|sparse)6<<",
        (".g6", ".s6", ".d6"),
    ),
    _Known(
        "Mermaid",
        _AS_DOT,
        rb"\s*+(?:graph|flowchart) (?:TD|TB|BT|LR|RL);?\s",
        (".mmd",),
    ),
    _Known("PlantUML", _AS_DOT, rb"\s*+@startuml"),
    _Known("go.sum", _GO_GRAPH, rb"\s*+\S++ v\d\S++ h1:\S{43}=\s"),
    _Known("go.mod", _GO_GRAPH, rb"(?:\s++|//[^\n]*+)*+module \S++\n\ngo \d"),
    _Known(
        "TOML and lock",
        _OTHER_LOCK,
        rb"(?:[^\n]*+\n){0,99}?\[\[package\]\]\n",
        (".toml",),
    ),
    _Known("YAML", "write the graph as JSON", None, (".yaml", ".yml")),
    _Known("RDF", _AS_TABLE, rb"\s*+@(?:prefix|base)\s", (".nt", ".ttl", ".nq", ".n3")),
    _Known("SIF", "Cytoscape can export GraphML", None, (".sif",)),
    _Known(
        "Trivial Graph Format",
        "keep only the lines below the #",
        rb"1 [^\W\d][^\n]*+\n2 [^\W\d][^\n]*+\n(?:\d++ [^\n]*+\n)*+#\n\d",
        (".tgf",),
        is_guess=True,
    ),
    _Known("LGL", _WITH_IGRAPH, _is_lgl, (".lgl",), is_guess=True),
    _Known("METIS", _AS_TABLE, _is_metis, (".metis",), is_guess=True),
    _Known(
        "Adjacency list",
        "NetworkX can read adjacency lists and write GraphML",
        rb"#[^\n]*+\n# GMT [^\n]*+\n#"  # as NetworkX heads one
        rb"|(?:#[^\n]*+\n)*+(?:[^\n{]+[ ,;\t]\d+\n)+?[^\s{,;]+[ ,;\t]\{[^\n]*\}\n",
        (".adjlist", ".adj", ".multiline_adjlist"),
        is_guess=True,
    ),
]


def refuse_format(source: Source) -> None:
    """Raise if the file's content, or else its name, shows such a format."""
    by_content = [f for f in _UNSUPPORTED if f.matches(source)]
    for found in by_content or [f for f in _UNSUPPORTED if source.suffix in f.suffixes]:
        problem = f"{found.title} files are not supported; {found.advice}"
        if found.is_guess or not by_content:
            problem += ", or if each row is an edge, give --format edgelist"
            problem += " (format= in Python)"
        raise source.error(problem)


def refuse_lock_file(source: Source) -> None:
    """Raise for a manifest or a lock file that is not read. Only its name tells."""
    if found := _OTHER_LOCK_FILES.fullmatch(source.file_name):
        raise source.error(f"{found[1]} files are not supported; {_OTHER_LOCK}")
    if lock := _LOCK_FILE_OF.get(source.file_name):
        raise source.error(f"this lists only the direct dependencies; give {lock}")


def refuse_json(source: Source) -> None:
    """Raise if the file is a kind of JSON that is known and not read."""
    match parse_json(source):
        case {"type": "Topology"}:
            title, advice = "TopoJSON", "save the lines as GeoJSON"
        case [{"type": "Feature", "geometry": _}, *_]:
            title, advice = "GeoJSON sequence", _AS_GEOPACKAGE
        case {"elements": [{"type": "node" | "way" | "relation", "id": _}, *_]}:
            title, advice = "Overpass JSON", "ask Overpass for [out:xml]"
        case _:
            return
    raise source.error(f"{title} files are not supported; {advice}")
