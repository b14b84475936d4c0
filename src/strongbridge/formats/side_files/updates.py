"""Lines such as `+ u v` and `- u v`: read each as it arrives, or write them."""

import csv
import re
from collections.abc import Iterable, Iterator
from typing import IO, NamedTuple

from strongbridge._inputs.vertex_index import Edge, Vertex, show
from strongbridge.errors import Error, FormatError
from strongbridge.formats.side_files.name_table import VertexFinder
from strongbridge.formats.streams.opening import open_lines
from strongbridge.formats.streams.source import MAX_LINE
from strongbridge.formats.tables.named_edges import INTEGER, spelling
from strongbridge.graph import Graph, indexed

_SIGN = re.compile(r'"?([-+\u2212])"?(?: *([,;|\t])| )(.*)', re.DOTALL)
_SKIPPED = re.compile(r"[#%]|// |[\s,;|]*$")
_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x7f]")


class Update(NamedTuple):
    """An edge that a line of updates adds or removes."""

    line: int
    added: bool
    edge: Edge


def read_updates(
    file: str | IO[bytes], graph: Graph, encoding: str | None = None
) -> Iterator[Update | Error]:
    """Yield each line's update, or what is wrong with the line.

    A new name is read as those of `graph` were: as an integer, unless some are text.
    """
    find = VertexFinder(graph)
    has_text = any(isinstance(v, str) for v in indexed(graph).vertex_index.others)

    def vertex(name: str) -> Vertex:
        if not has_text and INTEGER.fullmatch(name):
            return int(name)
        return name if (known := find(name)) is None else known

    with open_lines(file, encoding) as (source, lines):
        for number, line in enumerate(lines, 1):
            try:
                if len(line) > MAX_LINE:
                    raise ValueError(f"the line is longer than {MAX_LINE >> 20} MiB")
                if not _SKIPPED.match(text := spelling(line.decode())):
                    added, u, v = _parse(text)
                    yield Update(number, added, (vertex(u), vertex(v)))
            except (ValueError, csv.Error) as problem:
                yield source.error(str(problem), number)


def _parse(text: str) -> tuple[bool, str, str]:
    if not (found := _SIGN.fullmatch(text)) or _CONTROL.search(text):
        raise ValueError(f"expected '+ U V' or '- U V', not {show(text)}")
    sign, separator, rest = found.groups()
    names = _fields(rest, separator) if separator else []
    if len(names) < 2 and separator in (None, "\t"):
        names = _fields(rest.replace("\t", " "), " ")
    if len(names) != 2 or not all(names):
        raise ValueError(
            f"expected two names after {sign}, not {show(rest)}; "
            "put double quotes around a name with spaces"
        )
    return sign == "+", names[0], names[1]


def _fields(text: str, separator: str) -> list[str]:
    if text.count('"') % 2:
        raise ValueError("a quote is not closed")
    rows = csv.reader([text], delimiter=separator, skipinitialspace=True)
    names = [spelling(name) for name in next(rows, [])]
    while names and not names[-1]:  # a spreadsheet pads its rows
        names.pop()
    return names


def update_lines(edges: Iterable[Edge]) -> Iterator[str]:
    """Yield the lines that add these edges, as `read_updates` reads them."""
    for u, v in edges:
        yield f"+ {_quoted(u)} {_quoted(v)}\n"


def _quoted(v: Vertex) -> str:
    if re.search(r"[\x00-\x1f\x7f]", text := str(v)):
        raise FormatError(f"a line of updates cannot hold the name {show(v)}")
    return text if re.fullmatch(r"\w+", text) else '"' + text.replace('"', '""') + '"'
