"""One row for each stretch of road, in a ranking by delay."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any

from strongbridge._inputs.roster import Vertex
from strongbridge.results import Ranking
from strongbridge.views.drawing import Drawing
from strongbridge.views.names import Names
from strongbridge.views.rows import Row, numbers, row_of

_ALIKE = 0.9  # of the worst delay in a stretch


def stretch_rows(ranking: Ranking[Any], names: Names) -> Iterator[Row]:
    """Yield the edges or streets, worst first. A row takes in its like neighbours.

    Those continue it at either end, have the same name or none, and have a delay
    within a tenth of its own.
    """
    # The failures that have no row yet, and have been read: by either end, worst first.
    waiting: dict[Vertex, dict[int, Any]] = defaultdict(dict)
    read = 0
    for k, worst in enumerate(ranking):
        if not worst.edges or not worst.delay:
            if k >= read:
                yield row_of(worst, names)
            continue
        while (
            read < len(ranking)
            and (other := ranking[read]).delay >= _ALIKE * worst.delay
        ):
            for v in other.edges[0]:
                waiting[v][read] = other
            read += 1
        if k in waiting[worst.edges[0][0]]:
            _take(waiting, k, worst)
            yield _stretch(worst, waiting, names)


def draw_stretches(
    drawing: Drawing, layer: str, ranking: Ranking[Any], top: int
) -> None:
    """Add the failures of the first rows, each with the `rank` of its row, from 1."""
    for rank, row in enumerate(islice(stretch_rows(ranking, drawing.names), top), 1):
        for failure in row.failure, *row.alike:
            drawing.failure(layer, failure, rank=rank, **numbers(failure, delay=True))


def _take(waiting: dict[Vertex, dict[int, Any]], k: int, failure: Any) -> None:
    for v in failure.edges[0]:
        del waiting[v][k]


def _stretch(worst: Any, waiting: dict[Vertex, dict[int, Any]], names: Names) -> Row:
    road = names.edge_name(worst.edges[0]), len(worst.edges)
    ends, passed = list(worst.edges[0]), set(worst.edges[0])
    alike = []
    for side in 0, 1:  # back from the source, then on from the target
        while step := next(
            (
                (k, failure, edge[side])
                for k, failure in waiting[ends[side]].items()
                for edge in failure.edges
                if edge[1 - side] == ends[side]
                and edge[side] not in passed
                and (names.edge_name(failure.edges[0]), len(failure.edges)) == road
            ),
            None,
        ):
            _take(waiting, step[0], step[1])
            ends[side] = step[2]
            passed.add(step[2])
            alike.append(step[1])
    row = row_of(worst, names, lesser=len(passed) - 2)
    if not row.lesser:
        return row
    arrow = " <-> " if row.both_ways else " -> "
    return row._replace(
        ids=arrow.join([names.short(ends[0]), "...", names.short(ends[1])]),
        alike=alike,
    )
