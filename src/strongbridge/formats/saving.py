"""Write graphs to files. docs/formats.md says what each format can hold."""

import os
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import IO, Any, Literal

from strongbridge._inputs.vertex_index import show
from strongbridge.convert import as_graph
from strongbridge.errors import ArgumentError, ArgumentTypeError, FormatError
from strongbridge.formats.registry import FORMATS, call
from strongbridge.formats.streams.source import File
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
    """Write a graph to a path, or to a file that is open for text or bytes.

    The `format` comes from the name, or is "edgelist", "csv", "tsv", "dimacs",
    "mtx", "graphml", "dot" or "json". With neither it is an edge list. A path that
    ends in .gz, .bz2, .xz or .zip is compressed.

    What is written reads back equal. If the format cannot hold the graph,
    `FormatError` says why and nothing is written. A path's file is replaced whole
    or not at all.

    >>> import sys
    >>> write([("a", "b"), ("b", "c, d")], sys.stdout, format="csv")
    source,target
    a,b
    b,"c, d"
    """
    if isinstance(file, str | os.PathLike):
        path = os.fsdecode(file)
        if "\0" in path or not path:
            raise FormatError(f"{show(path)} is not a file name")
        parts = WRITERS[choose_format(path, format)](as_graph(g))
        replace(path, compressed(path, map(str.encode, parts)))
    elif hasattr(file, "write"):
        name = getattr(file, "name", "")
        chosen = choose_format(name if isinstance(name, str) else "", format)
        _send(WRITERS[chosen](as_graph(g)), file)
    else:
        raise ArgumentTypeError(f"give a path or an open file, not {show(file)}")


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
