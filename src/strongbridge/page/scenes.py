"""A row as the page needs it: its line in the table, and the *scene* of its picture."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from strongbridge._inputs.links import Numbers, flags_at, numbers_of
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.hub import hub_component
from strongbridge._kernels.base.keys import Indices
from strongbridge.page.atlas import shortened
from strongbridge.page.charts import packed
from strongbridge.page.scenario import Scenario
from strongbridge.page.steps import step_at
from strongbridge.questions.findings import Record, Row
from strongbridge.questions.model import Model
from strongbridge.questions.names import MOST_NAMED, Names, Way
from strongbridge.questions.pairs import products_of

_KINDS = {"group": "closure", "closure": "closure", "pair": "pair", "link": "link"}
_MOST_CROSSES = 12
_MOST_LISTED = 200  # streets, and parts that do the same


def exact(number: Any) -> Any:
    """Return a number for JSON. JavaScript would round an integer past 2**53."""
    return str(number) if isinstance(number, int) and number > 2**53 else number


def without_blanks(record: Record) -> Record:
    return {
        k: v
        for k, v in record.items()
        if v is not None and v is not False and v not in ("", [])
    }


class Entry:
    """One row of a `model`, which is the scenario's or another question about it."""

    def __init__(self, scenario: Scenario, model: Model, row: Row, rank: int) -> None:
        self._scenario, self._atlas, self._model = scenario, scenario.atlas, model
        self.row, self._names, self._kind = (
            row,
            model.names,
            _KINDS.get(row.kind, "failure"),
        )
        self.n_lesser: int = row.get("lesser") or 0
        self.key = str(rank)  # names the row in the page's address
        if self._kind == "failure":
            ends = self._atlas.model.alive.searchsorted(row.indices or row.ways[0][:2])
            self.key = "-".join(map(str, ends))

    @cached_property
    def region(self) -> Numbers:
        return self.row.region()

    def lesser(self) -> Iterator["Entry"]:
        """Yield the `n_lesser` rows that are folded into this one."""
        return (Entry(self._scenario, self._model, row, 0) for row in self.row.folded())

    @cached_property
    def title(self) -> str:
        row, names = self.row, self._names
        if self._kind == "link" and (along := row.ways[0].along) != NONE:
            return shortened(f"Make {names.title(names.way(along))} two-way")
        title = (
            row.name
            if row.kind in ("group", "direct")
            else names.joint_title(row.indices, row.ways)
        )
        return shortened(f"Link {title}" if self._kind == "link" else title)

    @cached_property
    def anchors(self) -> list[int]:
        """The vertices that its picture cannot do without."""
        ends = (v for way in self.row.ways[:MOST_NAMED] for v in way[:2])
        return [*dict.fromkeys([*self.row.indices[:MOST_NAMED], *ends])]

    def text(self) -> str:
        """Return what a search looks through, one spelling on each line."""
        names, row = self._names, self.row
        spellings = [self.title, *map(names.spelled, row.indices[:9])]
        spellings += map(names.spelled, row.ways[:9])
        spellings += ["{} -> {}".format(*names.edge(way)) for way in row.ways[:9]]
        return "\n".join(dict.fromkeys(map(shortened, spellings)))

    def record(self, columns: Iterable[str]) -> Record:
        """Return what the table shows. `streets` say where what is cut off lies."""
        row, names, is_single = self.row, self._names, self._kind == "failure"
        streets = names.streets_at(self.region) if names.has_streets else []
        first = row.indices[0] if row.indices else row.ways[0] if row.ways else None
        return without_blanks(
            {
                "key": self.key,
                "title": self.title,
                "ids": shortened(self._ids()) if is_single else "",
                "numbers": [exact(row.get(key)) for key in columns],
                "lesser": self.n_lesser or None,
                "inside": row.get("inside"),
                "streets": [shortened(name) for name in streets if name != self.title][
                    :3
                ],
                "at": None if first is None else self._atlas.middle(first),
                "ends": self.anchors[:2] if is_single else None,
                "border": row.get("border"),
                "was": self._was() if row.kind in ("vertex", "edge") else None,
            }
        )

    def _ids(self) -> str:
        """Return what else the file calls it, if the title does not say."""
        names, ways, title = self._names, self.row.ways, self.title
        if not ways:
            text = self._atlas.ids[self.row.indices[0]]
            return (
                ""
                if text == title or (title in text and not title.isdecimal())
                else text
            )
        ends = (" ↔ " if len(ways) > 1 else " → ").join(map(names.brief, ways[0][:2]))
        return names.name(ways[0]) if shortened(ends) == title else ends

    def _was(self) -> Any:
        """Return what it cut off at the start, if that was different."""
        scenario, part = self._scenario, self.row.part
        if (
            scenario is scenario.start
            or self._model is not scenario.model
            or not scenario.asks_as_at_start
        ):
            return None
        is_new = isinstance(part, Way) and part.edge == NONE
        was = 0 if is_new else scenario.start.model.single(part).cut_off
        return None if was == self.row.cut_off else exact(was)

    def steps(self) -> list[list[Any]]:
        """Return the steps that try this out, or none if they cannot name it."""
        atlas, row, edges = self._atlas, self.row, [way.edge for way in self.row.ways]
        if self._kind == "link":
            if (way := row.ways[0]).along != NONE:
                return [step_at("two-way", atlas, self._names.way(way.along))]
            return [step_at("link" if row.two_way else "one-way link", atlas, way)]
        if NONE in edges or len(edges) + len(row.indices) > MOST_NAMED:
            return []
        steps = [["vertex", atlas.ids[v]] for v in row.indices]
        for k, way in enumerate(row.ways):
            if (twin := atlas.twin[way.edge]) not in edges[:k]:
                steps.append(
                    step_at(
                        "street" if twin == NONE or twin in edges else "edge",
                        atlas,
                        way,
                    )
                )
        return steps

    def scene(self) -> Record:
        atlas, row, region, model = self._atlas, self.row, self.region, self._model
        alike = [*islice(row.drawn(), _MOST_LISTED)]
        vertices = sorted(
            {v for part in alike for v in part.indices}.difference(row.indices)
        )
        lines = self._lines(row.ways)
        others = sorted(self._lines([w for part in alike for w in part.ways]) - lines)
        record = {
            "kind": self._kind,
            "failed": packed(row.indices),
            "lines": packed(sorted(lines)),
            "ways": self.way_records(row.ways) if len(lines) <= _MOST_CROSSES else [],
            "alike": packed(vertices),
            "alikeLines": packed(others),
            **region_record(self._names, region),
            "near": atlas.neighbourhood(self.anchors, region),
            "box": atlas.box_around(
                [self.anchors, vertices, region], [list(lines), others]
            ),
        }
        if self._kind == "pair":
            record["products"] = [
                [*map(self._side, sides)] for sides in products_of(row)[:3]
            ]
        elif self._kind == "link":
            record |= {"share": row.share, "cost": row.cost, "served": row.newly_served}
            record["metres"] = atlas.metres(row.ways[0])
        elif not model.is_access and len(region):
            record |= self._ways_left()
        elif self._kind == "failure" and model.is_access and len(region):
            record["staying"] = len(model.served) - len(region) - len(row.indices)
        return without_blanks(record)

    def _side(self, parts: Sequence[Row]) -> Record:
        titles = (
            self._names.joint_title(p.indices, p.ways) for p in parts[:MOST_NAMED]
        )
        return {"size": len(parts), "names": [*dict.fromkeys(map(shortened, titles))]}

    def _lines(self, ways: Sequence[Way]) -> set[int]:
        return {self._atlas.line.item(way.course) for way in ways if way.course != NONE}

    def way_records(self, ways: Sequence[Way]) -> list[Record]:
        """Return one record for each line. A straight new link has no line."""
        found: dict[Any, Record] = {}
        for way in ways:
            line = next(iter(self._lines([way])), None)
            if (key := (line, frozenset(way[:2]))) in found:
                found[key]["both"] = True
            else:
                ends = {"tail": way.tail, "head": way.head}
                found[key] = without_blanks(
                    ends | {"line": line, "at": self._atlas.middle(way)}
                )
        return list(found.values())

    def _ways_left(self) -> Record:
        """Count those that are cut off by whether the rest of their component still
        reaches them, or they reach it. None has both.
        """
        model, row, links, cut = (
            self._model,
            self.row,
            self._atlas.links,
            np.sort(self.region),
        )
        edges = np.append(links.leaving(cut), links.entering(cut))
        edges = edges[
            model.is_open[edges]
            & ~flags_at([w.edge for w in row.ways], links.m + 1)[edges]
        ]
        new = numbers_of([way[:2] for way in model.built if way not in row.ways])
        ends = np.hstack(
            [[links.tails[edges], links.heads[edges]], new.reshape(-1, 2).T]
        )
        component = model.component[ends]
        works = ~flags_at(row.indices, links.n)[ends].any(axis=0)
        ends = ends[:, works & (component[0] == component[1])]
        # All that stay become one hub, which follows those that are cut off.
        hub, places = len(cut), cut.searchsorted(ends)
        places[cut.take(places, mode="clip") != ends] = hub
        tails, heads = places.astype(np.int32)
        return {
            "wayIn": _reached(hub, tails, heads),
            "wayOut": _reached(hub, heads, tails),
        }


def region_record(names: Names, region: Numbers) -> Record:
    """Return some vertices, with the names of the streets that they lie on."""
    streets = names.streets_at(region)
    return {
        "region": packed(region),
        "size": len(region),
        "streets": [*map(shortened, streets[:_MOST_LISTED])],
        "moreStreets": len(streets[_MOST_LISTED:]) or None,
    }


def _reached(hub: int, tails: Indices, heads: Indices) -> int:
    """Count the vertices that the hub reaches, of those numbered below it."""
    entered = set(heads[tails == hub].tolist()) - {hub}
    if len(entered) in (0, hub):
        return len(entered)
    every = np.arange(hub, dtype=np.int32)
    return int(hub_component(hub, tails, heads, every[:0], every).sum())
