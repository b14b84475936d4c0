"""One record for each format, and how a file's own format is told.

A format that declares itself in the file's first bytes is taken at its word.
Otherwise the file's name decides, and what is left is a table of some kind.
"""

from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase
from functools import partial
from typing import Any, NamedTuple

from strongbridge._inputs.labels import show
from strongbridge.formats.documents import dot, gml, graphml, node_link, pajek
from strongbridge.formats.foreign import refuse_foreign
from strongbridge.formats.reader import Options, Parsed, Reader
from strongbridge.formats.streams.json import parse_json, starts_like_json
from strongbridge.formats.streams.source import Source, starts_with
from strongbridge.formats.tables import counted, konect, parquet
from strongbridge.formats.tables.table import read_table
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


def parse(source: Source, options: Options) -> Parsed:
    """Read a file with the reader of its format."""
    found = _choose(source, options.format)
    if options.label is not None and not found.has_attributes:
        raise source.error(f"there is no attribute {show(options.label)} to label by")
    if not found.has_columns and (options.columns is not None or options.header):
        raise source.error(f"columns and header are for tables, not for {found.name}")
    return found.read(source, options)


def _choose(source: Source, name: str | None) -> Format:
    found = FORMATS[name] if name else _detect(source)
    if found.name != "json":
        return found
    document = parse_json(source)
    kinds = (f for f in FORMATS.values() if f.json_test and f.json_test(document))
    return next(kinds, found)


def _detect(source: Source) -> Format:
    for format in FORMATS.values():
        if format.test and format.test(source):
            return format
    refuse_foreign(source)
    for format in FORMATS.values():
        if source.suffix in format.suffixes or any(
            fnmatchcase(source.file_name, pattern) for pattern in format.file_names
        ):
            return format
    return FORMATS["edgelist"]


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
        counted.read_matrix_market,
        write_matrix_market,
        (".mtx",),
        test=starts_with(counted.MATRIX_SIGNATURE),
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
    # After the three above, whose comments may look like KONECT's first line.
    Format("konect", "KONECT", konect.read_konect, test=starts_with(konect.SIGNATURE)),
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
        "parquet",
        "Parquet",
        parquet.read_parquet,
        suffixes=(".parquet",),
        test=starts_with(parquet.SIGNATURE),
        has_columns=True,
    ),
]
FORMATS = {format.name: format for format in _RECORDS}
