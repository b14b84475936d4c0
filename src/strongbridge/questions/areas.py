"""`what-if --per`: the numbers of a closure for each district, or for each place."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import as_list
from strongbridge._inputs.links import Numbers, flags_at, numbers_of
from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.wording import clipped, count
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import distinct, ends_of, keys_of
from strongbridge.errors import ArgumentError
from strongbridge.formats.maps.earth import METRES_PER_DEGREE
from strongbridge.formats.maps.layer_reading import shapely_for
from strongbridge.formats.maps.locating import Sited
from strongbridge.formats.maps.places import Places
from strongbridge.formats.side_files.conditions import find_key, parse_condition
from strongbridge.formats.streams.source import recording
from strongbridge.questions.caller import as_name, blaming, file_in
from strongbridge.questions.findings import (
    NOTHING,
    Column,
    Findings,
    Layers,
    Record,
    Row,
    Table,
)
from strongbridge.questions.model import Model
from strongbridge.questions.people import People
from strongbridge.questions.scenario_inputs import spelled
from strongbridge.questions.selecting import Selector
from strongbridge.questions.street_model import StreetModel

# Square metres, up to which a polygon is one place: in a file, and tagged on a map.
_LARGEST_PLACE = 2_000, 200_000

# The columns that rank the areas. A later one goes before an earlier one.
_WORSE = "exposed_before", "exposed_after", "delay", "cut_off", "late"
_OF_PLACES = Column("street", "Street"), Column("x"), Column("y")

Sums = dict[str, NDArray[Any]]  # by column, and then by area


class AreaSites(NamedTuple):
    """Which sites lie in which areas, as two parallel arrays of numbers."""

    areas: Numbers
    sites: Numbers
    size: int  # the number of areas

    def sums(self, people: People, values: Any = True) -> NDArray[Any]:
        """Return each area's weight, where that of each site is times its value."""
        amounts = (people.sites.amounts * values)[self.sites]
        sums = np.zeros(self.size, amounts.dtype)
        np.add.at(sums, self.areas, amounts)
        return sums

    def harm(self, people: People, row: Row, keys: Sequence[str]) -> Sums:
        """Return some numbers of a closure, and who is served after it."""
        lost = people.cut_off(row)
        sites = people.sites
        is_gone = np.isin(sites.vertices, row.indices) & (sites.edges == NONE)
        found = {"cut_off": lost, "served_after": people.served & ~lost & ~is_gone}
        if "late" in keys:
            found["late"] = late = people.late(row)
            found["in_time_after"] = people.in_time & ~late & ~is_gone
        if "delay" in keys:
            found["delay"] = people.delays(row)
        return {key: self.sums(people, values) for key, values in found.items()}


class Areas:
    """The districts or places that `per` names, and the weight that lies in each.

    Districts share out the question's weights. Places each count 1, so unless they are
    the weights they get a `model` of their own.
    """

    def __init__(self, model: Model, selector: Selector, given: Any) -> None:
        self.model, self._selector, self.notes = model, selector, list[str]()
        self.people = People(model)
        self.kind, self._shape = "area", lambda k: None
        self._names: Sequence[str] = ()
        self._more: Callable[[int], Record] = lambda k: {}
        given = as_name(given)
        is_text, attributes = isinstance(given, str), model.network.attributes
        with blaming("per"), recording(model.network.files):
            if is_text and (key := find_key(given, attributes)):
                self._by_attribute(attributes[key])
            elif found := selector.places_and_column(given, labelled=True):
                self._by_position(*found)
            elif is_text and not (file_in(given) or parse_condition(given)):
                raise selector.no_file_or_attribute(given)
            else:
                raise ArgumentError(f"{show(given)} has no polygons or points")

    def _by_attribute(self, values: Any) -> None:
        names = np.array([*map(spelled, as_list(values.column))], object)
        names[~values.present] = ""
        vertices = self.people.sites.vertices
        sites = np.flatnonzero(names[vertices] != "")
        found, areas = np.unique(names[vertices[sites]], return_inverse=True)
        self._names = found.tolist()
        self.members = AreaSites(areas, sites, len(self._names))

    def _by_position(self, places: Places, column: str) -> None:
        self.notes += places.source.notes
        places, are_districts = _sorted_out(places)
        column = column or find_key("name", places.columns) or ""
        cells = as_list(places.column(column)) if column else [""] * len(places.centres)
        ids = places.columns.get("osm_id", range(1, len(cells) + 1))
        names = [spelled(cell) or str(k) for k, cell in zip(ids, cells, strict=True)]
        if not are_districts:
            return self._of_places(places, names)
        assert places.shapes
        shapely, shapes = shapely_for(places.source), places.shapes()
        code = {name: k for k, name in enumerate(dict.fromkeys(names))}
        area = np.array([*map(code.get, names)])
        polygons, sites = self._owned(places) or self._inside(places, shapes)
        if not len(sites):
            raise places.source.error("nothing of the network lies in these areas")
        pairs = ends_of(distinct(keys_of(area[polygons], sites)))
        areas, members = map(numbers_of, pairs)
        self._names, self.members = list(code), AreaSites(areas, members, len(code))
        self._shape = cache(lambda k: shapely.union_all(shapes[area == k]))

    def _owned(self, places: Places) -> tuple[Numbers, Numbers] | None:
        """Return the place of each site, if these very places are the weights."""
        residents = self.people.residents
        if not (residents and np.array_equal(residents.places.centres, places.centres)):
            return None
        return residents.owners, np.arange(len(residents.owners))

    def _inside(self, places: Places, shapes: Any) -> tuple[Numbers, Numbers]:
        """Return polygons and the sites in them. One on a border is in only one."""
        people, locator = self.people, self._selector.locator
        shapely, sites = shapely_for(places.source), people.sites
        points = shapely.points(locator.positions.points[sites.vertices])
        if (residents := people.residents) and residents.is_spread:
            on = np.flatnonzero(sites.edges != NONE)
            points[on] = locator.courses.points_along(sites.edges[on], sites.along[on])
        elif residents:
            centres = residents.places.centres[residents.owners]
            points[: len(centres)] = shapely.points(centres)
        tree = shapely.STRtree(points)
        inner, outer = (tree.query(shapes, how) for how in ("contains", "intersects"))
        outer = outer[:, np.unique(outer[1], return_index=True)[1]]
        found = np.hstack([inner, outer[:, ~np.isin(outer[1], inner[1])]])
        if left := sum(sites.amounts[~flags_at(found[1], len(points))].tolist()):
            self.notes.append(f"In none of the areas: {self.model.who(left)}.")
        return found[0], found[1]

    def _of_places(self, places: Places, names: list[str]) -> None:
        if (owned := self._owned(places)) is None:
            sited = self._selector.locator.residents(places)
            self.model = _weighed_by(self.model, sited)
            self.people = People(self.model)
        owners, sites = owned or self._owned(places) or (NOTHING, NOTHING)
        kept, first, areas = np.unique(owners, return_index=True, return_inverse=True)
        if far := len(names) - len(kept):
            self.notes.append(f"Left out, as far from streets: {count(far, 'place')}.")
        self.kind, self._names = "place", [names[k] for k in kept.tolist()]
        self.members = AreaSites(areas, sites, len(kept))
        shapely, at = shapely_for(places.source), self.people.sites.take(first)

        def more(k: int) -> Record:
            names, edge = self.model.names, at.edges.item(k)
            part = at.vertices.item(k) if edge == NONE else names.way(edge)
            x, y = places.centres[kept[k]].round(7).tolist()
            return {"street": names.describe(part) or None, "x": x, "y": y}

        self._more, self._shape = more, lambda k: shapely.Point(places.centres[kept[k]])

    def before(self) -> Sums:
        """Return each area's weight, and how much of it is served with no closure."""
        people = self.people
        found = {"weight": True, "served_before": people.served}
        if self.model.limit is not None:
            found["in_time_before"] = people.in_time
        return {key: self.members.sums(people, x) for key, x in found.items()}

    def table(self, results: Sequence[tuple[str, Sums]]) -> Table:
        """Return a row for each area and named result, the worst first."""
        before, n = self.before(), self.members.size
        keys = [*before, *results[0][1]]
        ranks = [key for key in _WORSE if key in keys]
        figures = [np.concatenate([sums[k] for _, sums in results]) for k in ranks]
        order = np.lexsort([-column.astype(float) for column in figures])

        def rows() -> Iterator[Row]:
            for result, k in (divmod(int(row), n) for row in order):
                name, sums = results[result]
                values = {key: x.item(k) for key, x in (before | sums).items()}
                values |= {"name": self._names[k], **self._more(k)}
                values |= {"scenario": name} if name else {}
                shape = partial(self._shape, k)
                yield Row(self.model.names, self.kind, values=values, shape=shape)

        columns = [
            Column("name", self.kind.title(), show=lambda row: clipped(row.name)),
            *(_OF_PLACES if self.kind == "place" else ()),
            *([Column("scenario", "Scenario")] if results[0][0] else []),
            *(c for c in self._columns() if c.key in keys),
        ]
        return Table(
            "areas",
            f"For each {self.kind}",
            columns,
            rows,
            total=lambda: len(order),
            by=ranks[-1],
            least=1,
            sheet=("name",),
            layers=Layers(shapes=f"{self.kind}s"),
            draws_all=True,
        )

    def _columns(self) -> list[Column]:
        return [
            Column("weight", "Total"),
            Column("served_before", "Served"),
            Column("served_after", "Still"),
            Column("in_time_before", "In time"),
            Column("in_time_after"),
            *self.model.columns(delay=True),
            Column("exposed_before", "Exposed", "those whom one edge could cut off"),
            Column("exposed_after", "Then", "the same, after the closure"),
        ]


def _sorted_out(places: Places) -> tuple[Places, bool]:
    """Tell whether shapes are districts. If so, drop the lines of their borders."""
    if places.shapes is None:
        return places, False
    shapely, shapes = shapely_for(places.source), places.shapes()
    places = places._replace(shapes=shapes.view)
    is_kept = shapely.get_dimensions(shapes) != 1
    area = np.median(shapely.area(shapes[is_kept])) if is_kept.any() else 0
    if places.in_degrees:
        area *= METRES_PER_DEGREE**2 * np.cos(np.radians(places.centres[0, 1]))
    if area <= _LARGEST_PLACE[places.are_tagged]:
        return places, False
    return places.only(is_kept), True


def _weighed_by(model: Model, places: Sited) -> Model:
    """Return the same question, where some places alone have weight."""
    own = {f.name: getattr(model, f.name) for f in fields(model) if f.init}
    sites = places.sites
    own["weights"] = np.bincount(sites.vertices, sites.amounts, len(model.is_alive))
    own |= {"residents": places, "unlisted": 0, "noun": ("place", "places")}
    return StreetModel(**own)


def per_area(findings: Findings, areas: Areas) -> Findings:
    """Return the findings of one closure, with its areas as the rows."""
    (closure,), model, members = findings.tables[0].rows(), areas.model, areas.members
    keys = [c.key for c in findings.tables[0].columns if closure.get(c.key) is not None]
    row = closure
    if model is not findings.model:
        row = model.without(closure.indices, closure.ways, "closure")
    sums = {"exposed_before": members.sums(areas.people, areas.people.exposed)}
    if row.indices or row.ways:
        after = model.closing(row.indices, [way.edge for way in row.ways])
        is_exposed = not after.lost_leg() and People(after).exposed
        sums["exposed_after"] = members.sums(areas.people, is_exposed)
        sums |= members.harm(areas.people, row, keys)
    table, notes = areas.table([("", sums)]), [*findings.notes, *areas.notes]
    exposed = model.who(sum(areas.people.sites.amounts[areas.people.exposed].tolist()))

    def story(top: int | None) -> Iterator[str | Table]:
        if row.indices or row.ways:
            yield from findings.story(top)
        else:
            yield model.headline()
            yield f"{model.in_words()} With a single way in or out: {exposed}.".lstrip()
        yield table

    more = [*findings.tables, *findings.more]
    found = replace(findings, main=None, more=more, drawn=findings.tables)
    return replace(found, tables=[table], story=story, notes=notes)
