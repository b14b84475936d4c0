"""A row as the page needs it: its line in the table, and the *scene* of its picture."""

import hashlib
from collections.abc import Iterator, Sequence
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
from strongbridge.page.geography import area_outlines
from strongbridge.page.scenario import Scenario
from strongbridge.page.steps import MAX_STEPS, step_at
from strongbridge.page.titles import Titles
from strongbridge.questions.findings import Column, Record, Row, Table
from strongbridge.questions.model import Model
from strongbridge.questions.names import MOST_NAMED, Names, Way
from strongbridge.questions.pairs import products_of
from strongbridge.questions.what_if import NO_WAY_ROUND

_KINDS = {"group": "closure", "direct": "saving", "indirect": "saving"}
_KINDS |= {kind: kind for kind in ("closure", "pair", "link", "repair")}
_SAID_ELSEWHERE = "vertex", "root", "name", "cost", "share"  # in titles and sentences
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


def amounts_of(table: Table) -> dict[str, Column]:
    """Return the columns that the page shows as numbers. The last one ranks rows."""
    shown = [c for c in table.columns if c.heading and c.meaning]
    shown = [c for c in shown if c.is_amount or c.key == table.by]
    if table.key == ".":  # the delay of a closure may be unknown
        shown = [
            c for c in shown if all(r.get(c.key) is not None for r in table.rows())
        ]
    return {c.key: c for c in sorted(shown, key=lambda c: c.key == table.by)}


def key_of(*names: Any) -> str:
    """Return what an address calls a row. It stays the same while these names do."""
    return "r" + hashlib.blake2s(ascii(names).encode(), digest_size=5).hexdigest()


class Entry:
    """One row of a `model`, which is the scenario's or another question about it."""

    def __init__(
        self, scenario: Scenario, model: Model, table: Table, row: Row, rank: int = 0
    ) -> None:
        self._scenario, self._atlas, self._model = scenario, scenario.atlas, model
        self._table, self.row, self._rank = table, row, rank
        self._names, self._titles = model.names, Titles(scenario.atlas)
        self._kind = _KINDS.get(row.kind, "failure")
        if table.tab == "scenarios":
            self._kind = "scenario"
        self.n_lesser: int = row.get("lesser") or 0

    @cached_property
    def key(self) -> str:
        row, atlas = self.row, self._atlas
        if self._kind == "scenario":
            return key_of(row.name)
        most = 1 if self._kind == "failure" else MOST_NAMED
        ways = [step_at("", atlas, way) for way in row.ways[:most]]
        return key_of(self._kind, [atlas.ids[v] for v in row.indices[:most]], ways)

    @property
    def number(self) -> str:
        """What the addresses of the first release call it."""
        if self._kind != "failure":
            return str(self._rank)
        ends = self.row.indices or self.row.ways[0][:2]
        return "-".join(map(str, self._atlas.model.alive.searchsorted(ends)))

    @cached_property
    def region(self) -> Numbers:
        if self._table.by == "late" and self._table.key == ".":
            return self._model.late_vertices(self.row)
        return self.row.region()

    @cached_property
    def route(self) -> list[Way]:
        return [] if self._is_area else self.row.route

    def lesser(self) -> Iterator["Entry"]:
        """Yield the `n_lesser` rows that are folded into this one."""
        for row in self.row.folded():
            yield Entry(self._scenario, self._model, self._table, row)

    @cached_property
    def title(self) -> str:
        row, names, titles = self.row, self._names, self._titles
        if self._kind == "link" and (along := row.ways[0].along) != NONE:
            title = f"Make {titles.street(names.way(along))} two-way"
        elif self._kind == "link":
            title = f"Link {titles.link(row.ways[0], row.two_way)}"
            if (name := row.get("name")) not in (None, names.describe(row.ways[0])):
                title = f"{name}: {title}"  # that a list of candidates gave it
        elif row.kind == "group" or self._kind in ("saving", "scenario"):
            title = row.name
        elif self._kind in ("closure", "repair"):
            title = titles.closure(row.indices, row.ways)
        else:
            title = names.joint_title(row.indices, row.ways)
        return shortened(title)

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
        spellings += map(names.name, row.ways[:9])
        spellings += (
            text for v in self.anchors for text in (names.brief(v), names.label(v))
        )
        return "\n".join(dict.fromkeys(map(shortened, filter(None, spellings))))

    def numbers(self) -> Record:
        return {key: exact(self.row.get(key)) for key in amounts_of(self._table)}

    def record(self) -> Record:
        """Return what the table shows. `streets` say where what is cut off lies."""
        row, names = self.row, self._names
        is_single = self._kind in ("failure", "saving")
        streets = names.streets_at(self.region) if names.has_streets else []
        streets = [shortened(name) for name in streets[:4] if name != self.title]
        first = row.indices[0] if row.indices else row.ways[0] if row.ways else None
        said = [c.show and c.show(row) for c in amounts_of(self._table).values()]
        return without_blanks(
            {
                "key": self.key,
                "title": self.title,
                "ids": shortened(self._ids()) if is_single else "",
                "numbers": [*self.numbers().values()],
                "said": [t if isinstance(t, str) else None for t in said] * any(said),
                "remarks": [*map(shortened, self._remarks())],
                "atLeast": bool(row.get("at_least")),
                "lesser": self.n_lesser or None,
                "inside": row.get("inside"),
                "streets": streets[:3],
                "at": None
                if first is None or self._is_area
                else self._atlas.middle(first),
                "ends": self.anchors[:2] if is_single else None,
                **self.doubt(),
                "was": self._was() if row.kind in ("vertex", "edge") else None,
            }
        )

    def doubt(self) -> Record:
        """Say whether the edge of the map may hide more harm, and how much."""
        if not self.row.get("border"):
            return {"border": False}
        return {"border": True, "atMost": exact(self.row.get("at_most"))}

    def _remarks(self) -> Iterator[str]:
        """Yield the row's remark, and the columns that hold text."""
        if remark := self.row.remark:
            yield remark[0].upper() + remark[1:].removesuffix(".") + "."
        for column in self._table.columns:
            if (
                column.heading
                and column.key not in _SAID_ELSEWHERE
                and not column.meaning
            ):
                text = (
                    column.show(self.row) if column.show else self.row.get(column.key)
                )
                if text:
                    yield f"{column.heading}: {text}."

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
        """Return what it cut off before the scenario, if that was different."""
        base, part = self._scenario.base, self.row.part
        if base is None or self._model is not self._scenario.model:
            return None
        is_new = isinstance(part, Way) and part.edge == NONE
        was = 0 if is_new else base.model.single(part).cut_off
        return None if was == self.row.cut_off else exact(was)

    def steps(self) -> list[list[Any]]:
        """Return the steps that try this out, or none if they cannot name it."""
        atlas, row, edges = self._atlas, self.row, [way.edge for way in self.row.ways]
        if self._kind == "link":
            return [*map(self._building, self._plan)]
        if NONE in edges or len(edges) + len(row.indices) > MAX_STEPS:
            return []
        steps = [["vertex", atlas.ids[v]] for v in row.indices]
        for k, way in enumerate(row.ways):
            if (twin := atlas.twin[way.edge]) not in edges[:k]:
                kind = "street" if twin == NONE or twin in edges else "edge"
                steps.append(step_at(kind, atlas, way))
        return steps

    @cached_property
    def _plan(self) -> list[Row]:
        """The links that a link's numbers assume, and any later ones that it needs."""
        links = list(self._table.rows())
        helping = (k for k in range(self._rank, len(links)) if links[k - 1].removed)
        return links[: next(helping, len(links))]

    def _building(self, link: Row) -> list[Any]:
        if (way := link.ways[0]).along != NONE:
            return step_at("two-way", self._atlas, self._names.way(way.along))
        return step_at("link" if link.two_way else "one-way link", self._atlas, way)

    def _ways_round(self) -> list[str]:
        """Say how to get round each stretch of a closure, unless its sentence has."""
        if self._table.key != "." or self._is_area:
            return []
        if (rounds := self._table.facts().get("rounds")) is None:
            return []
        junction = self._titles.junction
        return (
            [
                f"From {junction(start)} to {junction(end)}, {words}."
                for start, end, words in rounds
                if not self.row.sentence.endswith(f"{words}.")
            ]
            if rounds
            else [NO_WAY_ROUND]
        )

    @cached_property
    def _is_area(self) -> bool:
        """Whether it closes too many streets to have one place, or a way round."""
        streets = {self._names.name(way) for way in self.row.ways}
        return len(streets) > MOST_NAMED

    def _extent(self) -> str:
        """Say which pieces of their streets fail, if the title does not."""
        if self._kind not in ("failure", "pair"):
            return ""
        titles, pieces = self._titles, self._titles.pieces(self.row.ways)
        said = (
            titles.piece
            if len(pieces) > 1 and self._names.has_streets
            else titles.extent
        )
        return "; ".join(filter(None, (shortened(said(*piece)) for piece in pieces)))

    def scene(self) -> Record:
        atlas, row, region, model = self._atlas, self.row, self.region, self._model
        alike = [*islice(row.drawn(), _MOST_LISTED)]
        vertices = sorted(
            {v for part in alike for v in part.indices}.difference(row.indices)
        )
        lines = self._lines(row.ways)
        others = sorted(self._lines([w for part in alike for w in part.ways]) - lines)
        route = sorted(self._lines(self.route))
        trail = atlas.trail(self.anchors[0]) if self.anchors else []
        record = {
            "kind": self._kind,
            "extent": self._extent(),
            "route": packed(route),
            "trail": trail,
            "areas": area_outlines(atlas.places, [row.shape()]),
            "isLate": self._table.by == "late",
            "waysRound": self._ways_round(),
            "sentence": "" if row.remark else row.sentence,
            "failed": packed(row.indices),
            "lines": packed(sorted(lines)),
            "ways": self.way_records(row.ways) if len(lines) <= _MOST_CROSSES else [],
            "alike": packed(vertices),
            "alikeLines": packed(others),
            **region_record(self._names, region),
            "near": atlas.neighbourhood(self.anchors, region, trail),
            "box": atlas.box_around(
                [self.anchors, vertices, region], [list(lines), others, route]
            ),
        }
        if self._kind == "pair":
            record["products"] = [
                [*map(self._side, sides)] for sides in products_of(row)[:3]
            ]
        elif self._kind == "link":
            record |= {"share": row.share, "cost": row.cost, "served": row.newly_served}
            record["metres"] = atlas.metres(row.ways[0])
            risk = self._table.facts()["risk"][0]
            removed = sum(r.removed for r in self._plan)
            record["trial"] = [len(self._plan), risk, risk - removed]
        elif not model.is_access and len(region) and self._kind != "repair":
            record |= self._ways_left()
        elif self._kind == "failure" and model.is_access and model.limit is None:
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
        model = self._model
        row = self.row
        links = self._atlas.links
        cut = np.sort(self.region)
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
