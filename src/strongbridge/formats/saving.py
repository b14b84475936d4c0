"""Write graphs to files. docs/formats.md says what each format can hold."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import IO, Any, Literal, cast

from strongbridge._inputs.vertex_index import show
from strongbridge.convert import as_graph
from strongbridge.errors import ArgumentError
from strongbridge.formats.registry import FORMATS, call
from strongbridge.formats.streams.source import File, path_of
from strongbridge.formats.writing.files import COMPRESSED, compressed, replace
from strongbridge.graph import Graph

# Each takes a graph and yields its text. None is imported until it is called.
_table = partial(call, "writing.table_writers:write_table")
WRITERS: dict[str, Callable[[Graph], Iterable[str]]] = {
    "edgelist": partial(_table, "an edge list", " "),
    "csv": partial(_table, "CSV", ","),
    "tsv": partial(_table, "TSV", "\t"),
    "dimacs": partial(call, "writing.table_writers:write_dimacs"),
    "mtx": partial(call, "writing.table_writers:write_matrix_market"),
    "graphml": partial(call, "writing.graphml_writer:write_graphml"),
    "dot": partial(call, "writing.dot_writer:write_dot"),
    "json": partial(call, "writing.json_writer:write_json"),
}
WrittenFormat = Literal[
    "edgelist", "csv", "tsv", "dimacs", "mtx", "graphml", "dot", "json"
]


def write(g: Any, file: File, *, format: WrittenFormat | None = None) -> None:
    """Save a graph in a file, from which `read` gives an equal graph.

    If the format cannot hold the graph, nothing is written. A path's file is replaced
    whole or not at all; it keeps its permissions, and a symbolic link is followed.
    The manual's page on file formats says what each format holds.

    Parameters
    ----------
    g : Graph
        Or anything that `as_graph` takes.
    file : path or open file
        A path that ends in .gz, .bz2, .xz or .zip is compressed. A file may be open
        for text or bytes. The text is UTF-8, unless it was opened in another encoding.
    format : str, optional
        One of "edgelist", "csv", "tsv", "dimacs", "mtx", "graphml", "dot" and "json".
        By default it comes from the name. With no suffix it is an edge list.

    Raises
    ------
    FormatError
        If the format cannot hold the graph, as CSV cannot hold a vertex without an
        edge. The message names the vertex or the edge, and the way out.
    ValueError
        If the format, or the one that the name implies, cannot be written.
    OSError
        If the file cannot be written.

    See Also
    --------
    read : Reads a graph.

    Examples
    --------
    >>> import sys
    >>> import strongbridge as sb
    >>> sb.write([("a", "b"), ("b", "c, d")], sys.stdout, format="csv")
    source,target
    a,b
    b,"c, d"
    """
    if (path := path_of(file, "write")) is not None:
        parts = WRITERS[choose_format(path, format)](as_graph(g))
        replace(path, compressed(path, map(str.encode, parts)))
    else:
        name = getattr(file, "name", "")
        chosen = choose_format(name if isinstance(name, str) else "", format)
        _send(WRITERS[chosen](as_graph(g)), cast(IO[Any], file))


def choose_format(name: str, format: str | None) -> str:
    """Return the format that was asked for, or else the one that a name implies."""
    if format is None:
        path = Path(name.lower())
        suffix = Path(path.stem).suffix if path.suffix in COMPRESSED else path.suffix
        for implied in WRITERS:
            if suffix in FORMATS[implied].suffixes:
                return implied
        problem = f"the name {show(name)} implies no format that can be written"
    elif isinstance(format, str) and format in WRITERS:
        return format
    else:
        problem = f"the format {show(format)} cannot be written"
    raise ArgumentError(
        f"{problem}; choose from {', '.join(WRITERS)} "
        "with --output-format (format= in Python)"
    )


def _send(parts: Iterable[str], stream: IO[Any]) -> None:
    try:
        stream.write("")
        is_text = True
    except TypeError:
        is_text = False
    for part in parts:
        stream.write(part if is_text else part.encode())
