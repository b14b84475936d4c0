"""What `analyze` says about one network."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from strongbridge._inputs.wording import count
from strongbridge.access import Access
from strongbridge.connectivity import Connectivity
from strongbridge.formats import Reading
from strongbridge.results import Ranking
from strongbridge.views import rows
from strongbridge.views.case import Case
from strongbridge.views.groups import Closer, Group
from strongbridge.views.names import Names
from strongbridge.views.rows import Listing, Row
from strongbridge.views.stretches import stretch_rows

_KINDS = {"vertex": "vertices", "edge": "edges"}


class Rankings:
    """The vertices and the edges of one question, ranked `by` one of its criteria."""

    def __init__(self, question: Connectivity | Access, by: str, names: Names) -> None:
        self.question, self.by, self._names = question, by, names
        self.vertices, self.edges = (self._rank(kind, by) for kind in _KINDS)

    def _rank(self, kind: str, by: str) -> Ranking[Any]:
        ranking: Ranking[Any] = getattr(self.question, f"rank_{_KINDS[kind]}")(by)
        return ranking

    def _both(self) -> Iterator[tuple[str, Ranking[Any]]]:
        return zip(_KINDS, (self.vertices, self.edges), strict=True)

    def listings(self, top: int, *, fold: bool) -> Iterator[Listing]:
        """Yield the first rows. With `fold`, a row is a weak spot or a stretch."""
        for kind, ranking in self._both():
            if fold and self.by == "delay":
                found = stretch_rows(ranking, self._names)
            else:
                rows_of = rows.spot_rows if fold and ranking else rows.failure_rows
                found = rows_of(self.question, ranking, self._names)
            yield rows.listing(kind, found, top, len(ranking))

    def record(self, top: int) -> dict[str, Any]:
        """Return the four lists of JSON. The spots never go by delay."""
        delay, names = self.by == "delay", self._names
        worst, spots = {}, {}
        for kind, ranking in self._both():
            first = [rows.record(f, names, delay=delay) for f in ranking[:top]]
            folded = self._rank(kind, "cut_off") if delay else ranking
            worst[f"worst_{_KINDS[kind]}"] = first
            spots[f"{kind}_spots"] = rows.spot_records(folded, names, top)
        return worst | spots

    def sheet_records(self) -> Iterator[dict[str, Any]]:
        for _, ranking in self._both():
            yield from rows.sheet_records(
                ranking, self._names, delay=self.by == "delay"
            )


class Summary:
    """One file's rankings, of which the first `top` rows are shown.

    `by` is a criterion, or None for each question's own. With `groups`, those are
    ranked too.
    """

    def __init__(
        self,
        file: str,
        reading: Reading,
        case: Case,
        top: int,
        by: str | None = None,
        groups: list[Group] | None = None,
    ) -> None:
        self.file, self.reading, self.case, self.top = file, reading, case, top
        self.by, self.groups = by, groups

    @cached_property
    def connectivity(self) -> Rankings:
        by = "cut_off" if self.by == "cut_off" else "lost_pairs"
        return Rankings(self.case.connectivity, by, self.case.names)

    @cached_property
    def access(self) -> Rankings:
        return Rankings(self.case.access, self.by or "cut_off", self.case.names)

    @cached_property
    def components(self) -> tuple[int, int]:
        """Their number, and the vertices in the largest."""
        sizes = self.case.connectivity.strong_components().sizes
        return len(sizes), int(sizes.max(initial=0))

    @cached_property
    def served(self) -> int:
        return len(self.case.access.served())

    @cached_property
    def group_rows(self) -> list[Row]:
        """The groups whose failure does any harm, worst first."""
        case, closer, found = self.case, Closer(self.case.graph), []
        by = self.by or ("cut_off" if case.leads_with_access else "lost_pairs")
        for group in self.groups or ():
            failure = closer.without(case.question, group.vertices, group.edges)
            if failure.delay if by == "delay" else failure.cut_off_vertices():
                found.append(Row(_extent(failure, case.names), group.name, failure))
        return sorted(found, key=lambda row: -getattr(row.failure, by))

    def group_records(self) -> Iterator[dict[str, Any]]:
        for row in self.group_rows:
            yield {
                "name": row.name,
                **rows.numbers(row.failure, delay=self.by == "delay"),
                "vertices": list(row.failure.vertices),
                "edges": [*map(rows.edge_record, row.failure.edges)],
            }

    def record(self) -> dict[str, Any]:
        """Return the object that `--json` prints."""
        case = self.case
        record = {
            "file": self.file,
            "vertices": case.graph.n_vertices,
            "edges": case.graph.n_edges,
            "self_loops": self.reading.self_loops,
            "repeated_edges": self.reading.repeated_edges,
            "components": self.components[0],
            "largest": self.components[1],
            "strong_bridges": len(self.connectivity.edges),
            "strong_articulation_points": len(self.connectivity.vertices),
            **self.connectivity.record(self.top),
        }
        if case.leads_with_access:
            record["access"] = {
                "sources": case.access.sources,
                "targets": case.access.targets,
                "served": self.served,
                **self.access.record(self.top),
            }
        if self.groups is not None:
            record["groups"] = list(self.group_records())[: self.top]
        return record

    def sheet_records(self) -> Iterator[dict[str, Any]]:
        """Yield the rows of the CSV: those of connectivity, unless told otherwise."""
        if self.groups is not None:
            return ({"kind": "group"} | record for record in self.group_records())
        of_access = self.case.asks_access or self.by == "delay"
        return (self.access if of_access else self.connectivity).sheet_records()


def _extent(failure: Any, names: Names) -> str:
    """Say how large a group is, and give a vertex to tell it from its namesakes."""
    if failure.vertices:
        return count(len(failure.vertices), "vertex")
    return f"{count(len(failure.edges), 'edge')} at {names.short(failure.edges[0][0])}"
