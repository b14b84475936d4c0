"""What `analyze` says about one network."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from strongbridge._inputs.wording import count
from strongbridge.access import Access
from strongbridge.connectivity import Connectivity
from strongbridge.formats import Reading
from strongbridge.formats.software.savings import Savings
from strongbridge.results import Ranking
from strongbridge.views import rows
from strongbridge.views.case import Case
from strongbridge.views.drawing import Drawing
from strongbridge.views.groups import Closer, Group
from strongbridge.views.names import Names
from strongbridge.views.outside import Outside
from strongbridge.views.rows import Listing, Row
from strongbridge.views.stretches import stretch_rows

_KINDS = {"vertex": "vertices", "edge": "edges"}


class Rankings:
    """The vertices and the edges of one question, ranked `by` one of its criteria."""

    def __init__(self, question: Connectivity | Access, by: str, case: Case) -> None:
        self.question, self.by, self._names = question, by, case.names
        self._area, self.outside = case.area, Outside(question)
        self.vertices, self.edges = (self._rank(kind, by) for kind in _KINDS)

    def _rank(self, kind: str, by: str) -> Ranking[Any]:
        ranking: Ranking[Any] = getattr(self.question, f"rank_{_KINDS[kind]}")(by)
        return ranking if self._area is None else ranking._among(*self._area)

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
            flagged = (
                row._replace(near_border=self.outside.may_help(row.failure))
                for row in found
            )
            yield rows.listing(kind, flagged, top, len(ranking))

    def draw(self, drawing: Drawing, top: int, *, fold: bool) -> None:
        """Add the first rows and the streets that they cut off, joined by a number."""
        key = "spot" if fold and self.by != "delay" else "rank"
        for kind, found, _ in reversed([*self.listings(top, fold=fold)]):
            layer = f"{kind}_spots"
            (drawing.edges if kind == "edge" else drawing.vertices)(layer, [])
            for k, row in enumerate(found, 1):
                number = {"kind": kind, key: k}
                for failure in row.failure, *row.alike:
                    numbers = rows.numbers(failure, delay=self.by == "delay")
                    more = {"lesser": int(row.lesser)} | self.outside.record(failure)
                    drawing.failure(layer, failure, **number, **numbers, **more)
                cut_off = row.failure.cut_off_vertices()
                drawing.streets(
                    f"{kind}_cut_off", cut_off, row.failure.vertices, **number
                )

    def record(self, top: int) -> dict[str, Any]:
        """Return the four lists of JSON. The spots never go by delay."""
        delay, names = self.by == "delay", self._names
        worst, spots = {}, {}
        for kind, ranking in self._both():
            first = [rows.record(f, names, delay=delay) for f in ranking[:top]]
            folded = self._rank(kind, "cut_off") if delay else ranking
            worst[f"worst_{_KINDS[kind]}"] = first
            spots[f"{kind}_spots"] = rows.spot_records(folded, names, top, self.outside)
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
        return Rankings(self.case.connectivity, by, self.case)

    @cached_property
    def access(self) -> Rankings:
        return Rankings(self.case.access, self.by or "cut_off", self.case)

    @cached_property
    def savings(self) -> Savings | None:
        return savings_of(self.reading.unit, self.case)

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
        return [row for row, _ in self._harmful_groups]

    @cached_property
    def _harmful_groups(self) -> list[tuple[Row, Group]]:
        case, closer, found = self.case, Closer(self.case.graph), []
        by = self.by or ("cut_off" if case.leads_with_access else "lost_pairs")
        for group in self.groups or ():
            failure = closer.without(case.question, group.vertices, group.edges)
            if failure.delay if by == "delay" else failure.cut_off_vertices():
                row = Row(_extent(failure, case.names), group.name, failure)
                found.append((row, group))
        return sorted(found, key=lambda pair: -getattr(pair[0].failure, by))

    def draw(self, drawing: Drawing, *, fold: bool) -> None:
        """Add the rows that the summary leads with."""
        if self.groups is None:
            leading = self.access if self.case.leads_with_access else self.connectivity
            leading.draw(drawing, self.top, fold=fold)
            return
        drawing.edges("groups_cut_off", [])
        for rank, (row, group) in enumerate(self._harmful_groups[: self.top], 1):
            numbers = rows.numbers(row.failure, delay=self.by == "delay")
            about = {"rank": rank, "group": group.name, **numbers}
            if group.edges:
                drawing.edges("groups", drawing.once(group.edges), **about)
            else:
                drawing.vertices("groups", group.vertices, **about)
            cut_off = row.failure.cut_off_vertices()
            drawing.streets("groups_cut_off", cut_off, group.vertices, rank=rank)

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
        if self.savings is not None:
            record["savings"] = {
                "total": self.savings.total(),
                "direct": self.savings.direct(),
                "indirect": self.savings.indirect()[: self.top],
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


def savings_of(unit: str, case: Case) -> Savings | None:
    """Return None unless the graph is of dependencies, and is seen from its roots."""
    if not unit or case.targets or not case.access.sources:
        return None
    return Savings(case.graph, case.access.sources)
