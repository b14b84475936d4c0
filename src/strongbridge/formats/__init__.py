"""Read graphs from files. docs/formats.md gives the rules and the limits."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from strongbridge._inputs.labels import show
from strongbridge._inputs.numbering import Numbered
from strongbridge.errors import ArgumentError, ArgumentTypeError
from strongbridge.formats.detect import detect
from strongbridge.formats.documents.dot import read_dot
from strongbridge.formats.documents.gml import read_gml
from strongbridge.formats.documents.graphml import read_graphml
from strongbridge.formats.documents.json import read_json
from strongbridge.formats.documents.pajek import read_pajek
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.side_files.coordinates import read_coordinates
from strongbridge.formats.side_files.updates import Update, read_updates
from strongbridge.formats.side_files.weights import read_weights
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import File, Source
from strongbridge.formats.tables.counted import (
    read_dimacs,
    read_matrix_market,
    read_tntp,
)
from strongbridge.formats.tables.konect import read_konect
from strongbridge.formats.tables.parquet import read_parquet
from strongbridge.formats.tables.separators import TABLES
from strongbridge.formats.tables.table import read_table
from strongbridge.graph import Graph, assemble

__all__ = [
    "FORMATS",
    "Reading",
    "Update",
    "load",
    "read",
    "read_coordinates",
    "read_updates",
    "read_weights",
]

_READERS: dict[str, Callable[[Source, Options], Parsed]] = {
    **dict.fromkeys(TABLES, read_table),
    "dimacs": read_dimacs,
    "tntp": read_tntp,
    "mtx": read_matrix_market,
    "konect": read_konect,
    "graphml": read_graphml,
    "dot": read_dot,
    "gml": read_gml,
    "pajek": read_pajek,
    "json": read_json,
    "parquet": read_parquet,
}
_WITH_ATTRIBUTES = ("graphml", "dot", "gml", "pajek", "json")
_WITH_COLUMNS = (*TABLES, "parquet")
FORMATS = tuple(_READERS)


class Reading(NamedTuple):
    """A graph, and what was found and guessed on the way to it."""

    graph: Graph
    format: str
    notes: tuple[str, ...]
    self_loops: int
    repeated_edges: int
    """Entries beyond the first for the same source and target, merged or kept."""


def read(
    file: File,
    *,
    format: str | None = None,
    columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    label: str | None = None,
    multigraph: bool | None = None,
) -> Graph:
    """Return the graph in a file: a path, or a file open for text or bytes.

    The file may be compressed with gzip, bzip2, xz or zip. Its `format` comes from
    its content and name, or is "edgelist", "csv", "tsv", "semicolons", "bars",
    "dimacs", "tntp", "mtx", "konect", "graphml", "dot", "gml", "pajek", "json" or
    "parquet".

    In a table, `columns` gives the source and the target, by name or by position
    from 0, and `header` says whether the first row holds names. Vertices are `int`
    when all are plain integers, and else text as typed. `label` is an attribute to
    name vertices by, in a format that has attributes.

    Parallel edges are kept, except in tables and Matrix Market files, where a
    repeat counts once; `multigraph` overrides that.

    Raises `FormatError`, with the file and line, if the file is damaged, cut off
    or in doubt, and `TooLargeError` if it is past a limit.

    >>> import io
    >>> read(io.StringIO("to,from\\nb,a\\nc,b\\n")).edges
    (('a', 'b'), ('b', 'c'))
    """
    return load(
        file,
        format=format,
        columns=columns,
        header=header,
        label=label,
        multigraph=multigraph,
    ).graph


def load(
    file: File,
    *,
    format: str | None = None,
    columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    label: str | None = None,
    multigraph: bool | None = None,
) -> Reading:
    """Do as `read`, and also say what was found and guessed."""
    if format is not None and format not in FORMATS:
        raise ArgumentError(
            f"the format {show(format)} is not supported; "
            f"choose from {', '.join(FORMATS)}"
        )
    for name, flag in ("header", header), ("multigraph", multigraph):
        if flag is not None and not isinstance(flag, bool | np.bool_):
            raise ArgumentTypeError(f"{name} is True, False or None, not {show(flag)}")
    if label is not None and not isinstance(label, str):
        raise ArgumentTypeError(f"label is the name of an attribute, not {show(label)}")
    header = None if header is None else bool(header)
    options = Options(format, _checked_columns(columns), header, label)
    with open_source(file) as source:
        found = format or detect(source)
        if label is not None and found not in _WITH_ATTRIBUTES:
            raise source.error(f"there is no attribute {show(label)} to label by")
        if found and found not in _WITH_COLUMNS and (columns is not None or header):
            raise source.error(f"columns and header are for tables, not for {found}")
        parsed = (_READERS[found] if found else read_table)(source, options)
    return _build(parsed, multigraph, tuple(source.notes))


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
        raise ArgumentError(f"columns count from 0, so {show(columns)} are none")
    return tuple(c if isinstance(c, str) else int(c) for c in columns)


def _build(parsed: Parsed, multigraph: bool | None, notes: tuple[str, ...]) -> Reading:
    labels, tails, heads = parsed.edges
    entries, is_loop = len(tails), tails == heads
    loops = np.sort(tails[is_loop])
    distinct_loops = len(loops) - int(np.count_nonzero(loops[1:] == loops[:-1]))
    if parsed.undirected:
        back = heads[~is_loop], tails[~is_loop]
        tails, heads = np.append(tails, back[0]), np.append(heads, back[1])
        del back
    del is_loop
    keep = parsed.multigraph if multigraph is None else multigraph
    edges = Numbered(labels, tails, heads)
    graph = assemble(edges, multigraph=keep, attributes=parsed.attributes)
    distinct = _count_distinct(graph) if keep else graph.n_edges
    if parsed.undirected:
        distinct = (distinct + distinct_loops) // 2
    self_loops = len(loops) if keep else distinct_loops
    return Reading(graph, parsed.format, notes, self_loops, entries - distinct)


def _count_distinct(graph: Graph) -> int:
    heads = np.asarray(graph._succ.head)  # sorted lists, end to end
    is_new = np.ones(len(heads) + 1, bool)
    np.not_equal(heads[1:], heads[:-1], out=is_new[1:-1])
    is_new[np.asarray(graph._succ.start)] = True
    return int(np.count_nonzero(is_new[:-1]))
