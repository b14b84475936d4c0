"""Failures as people read them, as JSON and as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from strongbridge import Connectivity, Failure
from strongbridge._inputs.labels import Edge, Vertex
from strongbridge.cli.text import Aside, page_width, paragraph, sample, table, width
from strongbridge.cli.vertices import Names

Rows = Sequence[tuple[str, Failure]]  # each failure after its name

CSV_COLUMNS = (
    *("file", "kind", "vertex", "source", "target"),
    *("lost_pairs", "cut_off", "n_components", "largest"),
)
# In a one-way ring every failure cuts off all the rest, so a long table that named
# vertices in every row would take quadratic time.
_LOOK_UPS = 20_000_000
_FORMULA = re.compile(r"['\s]*[-=+@]|[\t\r\n]")


def edge_record(edge: Edge) -> dict[str, Any]:
    """Return an edge's JSON object."""
    return {"source": edge[0], "target": edge[1]}


def numbers(failure: Failure) -> dict[str, int]:
    """Return what a failure does, by the names that JSON and CSV use."""
    return {
        "lost_pairs": failure.lost_pairs,
        "cut_off": failure.cut_off,
        "n_components": failure.n_components,
        "largest": failure.largest,
    }


def record(failure: Failure) -> dict[str, Any]:
    """Return the JSON object of a single failure."""
    if failure.edge is None:
        return {"vertex": failure.vertex, **numbers(failure)}
    return edge_record(failure.edge) | numbers(failure)


def csv_rows(file: str, failures: Iterable[Failure]) -> str:
    """Return one row of `CSV_COLUMNS` for each single failure."""
    text = io.StringIO()
    # All text is quoted, for the spreadsheets that split at semicolons too.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    for failure in failures:
        kind = "vertex" if failure.edge is None else "edge"
        cells = {"file": file, "kind": kind, **record(failure)}
        writer.writerow(_inert(cells.get(column, "")) for column in CSV_COLUMNS)
    return text.getvalue()


def _inert(cell: object) -> object:
    """Mark as text what a spreadsheet would run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def worst_first(
    network: Connectivity,
    vertices: Iterable[Vertex],
    edges: Iterable[Edge],
    names: Names,
) -> Iterator[tuple[str, Rows]]:
    """Yield the kind and the rows of a table of vertices, and of one of edges."""
    points = [(names.vertex(v), network.without_vertex(v)) for v in vertices]
    bridges = [(names.edge(edge), network.without_edge(*edge)) for edge in edges]
    for kind, rows in ("Vertex", points), ("Edge", bridges):
        if rows:
            yield kind, sorted(rows, key=lambda row: -row[1].lost_pairs)


def number_table(kind: str, rows: Rows, *, weighted: bool = False) -> list[str]:
    """Return a table of named failures and their numbers, header first."""
    return table(
        [kind, "Lost pairs", "Weight cut off" if weighted else "Cut off"],
        [(name, failure.lost_pairs, failure.cut_off) for name, failure in rows],
    )


def failure_table(
    kind: str, rows: Rows, names: Names, *, weighted: bool = False
) -> Iterator[str]:
    """Yield `number_table`, with the start of what each failure cuts off."""
    header, *lines = number_table(kind, rows, weighted=weighted)
    yield Aside(f"{header}  Which")
    room = page_width() - width(header) - 2
    budget = _LOOK_UPS
    for line, (_, failure) in zip(lines, rows, strict=True):
        if budget <= 0:
            yield line
            continue
        cut_off = failure.cut_off_vertices()
        budget -= len(cut_off)
        yield f"{line}  {sample(map(names.vertex, cut_off), len(cut_off), room)}"


def legend(*, weighted: bool = False, twins: bool = False) -> Iterator[str]:
    """Yield the meaning of the columns of `failure_table`."""
    entries = [
        "Lost pairs: pairs of vertices that can no longer reach each other both "
        "ways" + (", each counted as the product of its weights." if weighted else "."),
        "Weight cut off: the total weight parted from the heaviest piece that is left."
        if weighted
        else "Cut off: the vertices parted from the largest piece that is left.",
    ]
    if twins:
        entries.append(
            "<->: each direction is a strong bridge. The row shows the worse one; "
            "closing both does the same."
        )
    for entry in entries:
        yield from map(Aside, paragraph(entry))
