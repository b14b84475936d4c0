"""A table as a tab of the page, and each row as its line there and its *scene*.

A scene is what the picture shows of a chosen row, and what the sentences say of it.
"""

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
from strongbridge.page.charts import packed
from strongbridge.page.drawn_graph import DrawnGraph, shortened
from strongbridge.page.geography import area_outlines
from strongbridge.page.scenario import Scenario
from strongbridge.page.steps import MAX_STEPS, step_at
from strongbridge.page.titles import Titles
from strongbridge.questions.findings import Column, Record, Row, Table
from strongbridge.questions.model import Model
from strongbridge.questions.names import MOST_NAMED, Names, Way
from strongbridge.questions.pairs import products_of
from strongbridge.questions.what_if import NO_WAY_ROUND

# What the page calls each kind of row. Any other is a "failure".
_KINDS = {"group": "closure", "direct": "saving", "indirect": "saving"}
_KINDS |= {kind: kind for kind in ("closure", "pair", "link", "repair")}
_SAID_ELSEWHERE = "vertex", "root", "name", "cost", "share"  # in titles and sentences
_MOST_CROSSES = 12
_MOST_LISTED = 200  # streets, and parts that do the same


def exact(number: Any) -> Any:
    """Return a number for JSON. JavaScript would round an integer past 2**53."""
    return str(number) if isinstance(number, int) and number > 2**53 else number


def without_blanks(record: Record) -> Record:
    """Return a record without what is None, False or empty, to keep a page small."""
    return {k: v for k, v in record.items() if v or (v == 0 and v is not False)}


def key_of(*names: Any) -> str:
    """Return what an address calls a row. It stays the same while these names do."""
    return "r" + hashlib.blake2s(ascii(names).encode(), digest_size=5).hexdigest()


class Tab:
    """A table as the page shows it. Its `model` is the scenario's, or a variant of it.

    The rows are worked out only when they are read.
    """

    def __init__(self, scenario: Scenario, table: Table, model: Model) -> None:
        self.scenario, self.table, self.model = scenario, table, model
        self.key, self.is_closure = table.tab, table.key == "."

    @cached_property
    def columns(self) -> dict[str, Column]:
        """The columns that the page shows as numbers. The last one ranks the rows."""
        table = self.table
        shown = [c for c in table.columns if c.heading and c.meaning]
        shown = [c for c in shown if c.is_amount or c.key == table.by]
        for row in table.rows() if self.is_closure else ():  # its delay may be unknown
            shown = [c for c in shown if row.get(c.key) is not None]
        return {c.key: c for c in sorted(shown, key=lambda c: c.key == table.by)}

    def entries(self) -> Iterator["PageRow"]:
        """Yield the rows, worst first."""
        for rank, row in enumerate(self.table.rows(), 1):
            yield PageRow(self, row, rank)

    def record(self) -> Record:
        """Return its name, and the headings and meanings of its columns."""
        words = [[column.heading, column.legend] for column in self.columns.values()]
        return {"key": self.key, "columns": list(self.columns), "words": words}


class PageRow:
    """One row of a tab. A lesser row has the key and the rank of its `parent`."""

    def __init__(self, tab: Tab, row: Row, rank: int = 0, parent: str = "") -> None:
        self._tab, self.row, self.rank, self._parent = tab, row, rank, parent
        self._drawn, self._names = tab.scenario.drawn, tab.model.names
        self._titles = Titles(self._drawn)
        is_scenario = tab.key == "scenarios"
        self._kind = "scenario" if is_scenario else _KINDS.get(row.kind, "failure")
        self.n_lesser: int = row.get("lesser") or 0

    @cached_property
    def key(self) -> str:
        """What an address calls it, which goes by the names of its parts."""
        row, drawn = self.row, self._drawn
        if self._kind == "scenario":
            return key_of(row.name)
        most = 1 if self._kind == "failure" else MOST_NAMED
        ways = [step_at("", drawn, way) for way in row.ways[:most]]
        return key_of(self._kind, [drawn.ids[v] for v in row.indices[:most]], ways)

    @property
    def number(self) -> str:
        """The number by which a stored address may name the row."""
        if self._kind != "failure":
            return str(0 if self._parent else self.rank)
        ends = self.row.indices or self.row.ways[0][:2]
        return "-".join(map(str, self._drawn.model.alive.searchsorted(ends)))

    def is_called(self, key: str) -> bool:
        """Return whether an address names this row."""
        return bool(key) and key == (self.number if key[0].isdecimal() else self.key)

    @cached_property
    def region(self) -> Numbers:
        """The vertices that it cuts off, makes late, strands or protects."""
        if self._tab.is_closure and self._tab.table.by == "late":
            return self._tab.model.late_vertices(self.row)
        return self.row.region()

    @cached_property
    def anchors(self) -> list[int]:
        """The vertices that its picture cannot do without."""
        ends = (v for way in self.row.ways[:MOST_NAMED] for v in way[:2])
        return [*dict.fromkeys([*self.row.indices[:MOST_NAMED], *ends])]

    @cached_property
    def _is_area(self) -> bool:
        """Whether it closes too many streets to have one place, or a way round."""
        return len({self._names.name(way) for way in self.row.ways}) > MOST_NAMED

    @cached_property
    def route(self) -> list[int]:
        """The lines of its way round."""
        return [] if self._is_area else self._drawn.lines_of(self.row.route)

    def lesser(self) -> Iterator["PageRow"]:
        """Yield the `n_lesser` rows that are folded into this one."""
        for row in self.row.folded():
            yield PageRow(self._tab, row, self.rank, self.key)

    # Its line in the table.

    @cached_property
    def title(self) -> str:
        """Its name in the table."""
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

    def text(self) -> str:
        """Return what a search looks through, one spelling on each line."""
        names, ways = self._names, self.row.ways[:9]
        spellings = [self.title, *map(names.spelled, self.row.indices[:9])]
        spellings += map(names.spelled, ways)
        spellings += ["{} -> {}".format(*names.edge(way)) for way in ways]
        spellings += map(names.name, ways)
        spellings += [*map(names.brief, self.anchors), *map(names.label, self.anchors)]
        return "\n".join(dict.fromkeys(map(shortened, filter(None, spellings))))

    def numbers(self) -> Record:
        """Return its values in the tab's columns."""
        return {key: exact(self.row.get(key)) for key in self._tab.columns}

    def record(self) -> Record:
        """Return what the table shows. `streets` say where what is cut off lies."""
        row, names, places = self.row, self._names, self._drawn.places
        streets = names.streets_at(self.region) if names.has_streets else []
        said = [c.show and c.show(row) for c in self._tab.columns.values()]
        parts = [] if self._is_area else row.indices or row.ways
        record = {
            "key": self.key,
            "rank": self.rank or None,
            "parent": self._parent,
            "title": self.title,
            "numbers": [*self.numbers().values()],
            "said": any(said) and [t if isinstance(t, str) else None for t in said],
            "remarks": [*map(shortened, self._remarks())],
            "atLeast": bool(row.get("at_least")),
            "lesser": self.n_lesser or None,
            "inside": row.get("inside"),
            "streets": [shortened(s) for s in streets[:4] if s != self.title][:3],
            "at": places and parts and places.middle(parts[0]),
            "was": self._was(),
        }
        if self._kind in ("failure", "saving"):
            record |= {"ids": shortened(self._ids()), "ends": self.anchors[:2]}
        return without_blanks(record | self.doubt())

    def doubt(self) -> Record:
        """Say whether the map's border may hide more harm, and how much."""
        if not self.row.get("border"):
            return {"border": False}
        return {"border": True, "atMost": exact(self.row.get("at_most"))}

    def _remarks(self) -> Iterator[str]:
        """Yield the row's remark, and the columns that hold text."""
        if remark := self.row.remark:
            yield remark[0].upper() + remark[1:].removesuffix(".") + "."
        for c in self._tab.table.columns:
            is_text = c.heading and not c.meaning and c.key not in _SAID_ELSEWHERE
            text = is_text and (c.show(self.row) if c.show else self.row.get(c.key))
            if text:
                yield f"{c.heading}: {text}."

    def _ids(self) -> str:
        """Return what else the file calls it, if the title does not say."""
        names, ways, title = self._names, self.row.ways, self.title
        if not ways:
            text = self._drawn.ids[self.row.indices[0]]
            is_said = text == title or (title in text and not title.isdecimal())
            return "" if is_said else text
        ends = (" ↔ " if len(ways) > 1 else " → ").join(map(names.brief, ways[0][:2]))
        return names.name(ways[0]) if shortened(ends) == title else ends

    def _was(self) -> Any:
        """Return what it cut off before the scenario, if that was different."""
        scenario, row = self._tab.scenario, self.row
        is_own = self._tab.model is scenario.model and row.kind in ("vertex", "edge")
        if not is_own or scenario.base is None:
            return None
        is_new = row.ways and row.ways[0].edge == NONE
        was = 0 if is_new else scenario.base.model.single(row.part).cut_off
        return None if was == row.cut_off else exact(was)

    # Trying it out.

    def steps(self) -> list[list[Any]]:
        """Return the steps that try this out, or none if they cannot name it."""
        drawn, row, edges = self._drawn, self.row, [way.edge for way in self.row.ways]
        if self._kind == "link":
            return [*map(self._building, self._plan)]
        if NONE in edges or len(edges) + len(row.indices) > MAX_STEPS:
            return []
        steps = [["vertex", drawn.ids[v]] for v in row.indices]
        for way, both in drawn.pieces(row.ways):
            kind = "street" if both or drawn.twin[way.edge] == NONE else "edge"
            steps.append(step_at(kind, drawn, way))
        return steps

    @cached_property
    def _plan(self) -> list[Row]:
        """The links that a link's numbers assume, and any later ones that it needs."""
        links = list(self._tab.table.rows())
        helping = (k for k in range(self.rank, len(links)) if links[k - 1].removed)
        return links[: next(helping, len(links))]

    def _building(self, link: Row) -> list[Any]:
        if (way := link.ways[0]).along != NONE:
            return step_at("two-way", self._drawn, self._names.way(way.along))
        return step_at("link" if link.two_way else "one-way link", self._drawn, way)

    # Its scene.

    def scene(self) -> Record:
        """Return what fails, what that affects, and what lies around both."""
        drawn, row, region, model = self._drawn, self.row, self.region, self._tab.model
        alike, lines = [*islice(row.drawn(), _MOST_LISTED)], drawn.lines_of(row.ways)
        vertices = {v for part in alike for v in part.indices}.difference(row.indices)
        others = {*drawn.lines_of(w for part in alike for w in part.ways)} - {*lines}
        trail = drawn.trail(self.anchors[0]) if self.anchors else []
        shown = np.append([*self.anchors, *vertices], region)
        places = drawn.places
        record = {
            "kind": self._kind,
            "extent": self._extent(),
            "route": packed(self.route),
            "trail": trail,
            "areas": area_outlines(places, [row.shape()]),
            "isLate": self._tab.table.by == "late",
            "waysRound": self._ways_round(),
            "sentence": "" if row.remark else row.sentence,
            "failed": packed(row.indices),
            "lines": packed(lines),
            "ways": len(lines) <= _MOST_CROSSES and way_records(drawn, row.ways),
            "alike": packed([*vertices]),
            "alikeLines": packed([*others]),
            **region_record(self._names, region),
            "near": drawn.neighbourhood(self.anchors, region, trail),
            "box": places and places.box_around(shown, [*lines, *others, *self.route]),
        }
        if self._kind == "pair":
            record["products"] = [[*map(self._side, p)] for p in products_of(row)[:3]]
        elif self._kind == "link":
            record |= self._link_record()
        elif not model.is_access and len(region) and self._kind != "repair":
            record |= _ways_left(model, row, np.sort(region))
        elif self._kind == "failure" and model.is_access and model.limit is None:
            record["staying"] = len(model.served) - len(region) - len(row.indices)
        return without_blanks(record)

    def _extent(self) -> str:
        """Say which pieces of their streets fail, if the title does not."""
        if self._kind not in ("failure", "pair"):
            return ""
        pieces = self._drawn.pieces(self.row.ways)
        needs_names = len(pieces) > 1 and self._names.has_streets
        say = self._titles.piece if needs_names else self._titles.extent
        return "; ".join(filter(None, (shortened(say(*piece)) for piece in pieces)))

    def _ways_round(self) -> list[str]:
        """Say how to get round each stretch of a closure, unless its sentence has."""
        is_apt = self._tab.is_closure and not self._is_area
        if not (rounds := self._tab.table.facts().get("rounds") if is_apt else None):
            return [] if rounds is None else [NO_WAY_ROUND]
        junction = self._titles.junction
        return [
            f"From {junction(start)} to {junction(end)}, {words}."
            for start, end, words in rounds
            if not self.row.sentence.endswith(f"{words}.")
        ]

    def _side(self, parts: Sequence[Row]) -> Record:
        """Return the number and the first names of the parts on one side of a pair."""
        names = [self._names.joint_title(p.indices, p.ways) for p in parts[:MOST_NAMED]]
        return {"size": len(parts), "names": [*dict.fromkeys(map(shortened, names))]}

    def _link_record(self) -> Record:
        """Return a link's figures. Its `trial` is of all that its `steps` build."""
        row, places, way = self.row, self._drawn.places, self.row.ways[0]
        risk = self._tab.table.facts()["risk"][0]
        trial = len(self._plan), risk, risk - sum(link.removed for link in self._plan)
        record = {"share": row.share, "cost": row.cost, "served": row.newly_served}
        if places and places.positions.in_degrees and places.middle(way):
            metres = places.positions.distances([way.tail], [way.head])
            record["metres"] = round(metres.item())
        return record | {"trial": trial}


def way_records(drawn: DrawnGraph, ways: Sequence[Way]) -> list[Record]:
    """Return the ends, the middle and the line of each piece among some edges."""

    def record(way: Way, both: bool) -> Record:
        line = None if way.course == NONE else drawn.line.item(way.course)
        at = drawn.places and drawn.places.middle(way)
        ends = {"tail": way.tail, "head": way.head}
        return ends | {"line": line, "at": at, "both": both}

    return [without_blanks(record(*piece)) for piece in drawn.pieces(ways)]


def region_record(names: Names, region: Numbers) -> Record:
    """Return some vertices, with the names of the streets that they lie on."""
    streets = names.streets_at(region)
    return {
        "region": packed(region),
        "size": len(region),
        "streets": [*map(shortened, streets[:_MOST_LISTED])],
        "moreStreets": len(streets[_MOST_LISTED:]) or None,
    }


def _ways_left(model: Model, row: Row, cut: Numbers) -> Record:
    """Count the `cut` vertices that keep a way in, and those that keep a way out.

    Those are ways from and to the rest of their component, so none has both.
    """
    links = model.names.links
    edges = np.append(links.leaving(cut), links.entering(cut))
    is_failed = flags_at([way.edge for way in row.ways], links.m + 1)
    edges = edges[model.is_open[edges] & ~is_failed[edges]]
    new = numbers_of([way[:2] for way in model.built if way not in row.ways])
    ends = np.hstack([[links.tails[edges], links.heads[edges]], new.reshape(-1, 2).T])
    component = model.component[ends]
    works = ~flags_at(row.indices, links.n)[ends].any(axis=0)
    ends = ends[:, works & (component[0] == component[1])]
    # All that stay become one hub, which follows those that are cut off.
    hub, places = len(cut), cut.searchsorted(ends)
    places[cut.take(places, mode="clip") != ends] = hub
    tails, heads = places.astype(np.int32)
    return {"wayIn": _reached(hub, tails, heads), "wayOut": _reached(hub, heads, tails)}


def _reached(hub: int, tails: Indices, heads: Indices) -> int:
    """Count the vertices that the hub reaches, of those numbered below it."""
    entered = set(heads[tails == hub].tolist()) - {hub}
    if len(entered) in (0, hub):
        return len(entered)
    every = np.arange(hub, dtype=np.int32)
    return int(hub_component(hub, tails, heads, every[:0], every).sum())
