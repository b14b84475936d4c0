"""A scenario as files for the command, and its result as layers for a GIS."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from strongbridge._inputs.edge_values import as_list
from strongbridge.errors import ArgumentError
from strongbridge.formats.maps.features import as_geojson
from strongbridge.formats.side_files.links import update_lines
from strongbridge.views.changes import Changes, sites
from strongbridge.views.drawing import Drawing
from strongbridge.views.scenario import Scenario
from strongbridge.views.tabs import Tab

MOST_DRAWN = 100  # rows


def _table(header: str, rows: Iterable[Iterable[Any]]) -> str:
    quoted = (
        ('"' + str(cell).replace('"', '""') + '"' for cell in row) for row in rows
    )
    return "".join(f"{line}\n" for line in (header, *map(",".join, quoted)))


def closed_vertices(scenario: Scenario) -> str:
    """Return a table for `--close`."""
    closed = scenario.atlas.graph._roster.take(np.flatnonzero(~scenario.is_alive))
    return _table("vertex", ([v] for v in closed))


def closed_edges(scenario: Scenario) -> str:
    """Return a table for `--close`. An id tells an edge from its parallel ones."""
    atlas, links = scenario.atlas, scenario.atlas.links
    ids = atlas.graph._edge_values.get("id")

    def rows() -> Iterator[list[Any]]:
        for e in np.flatnonzero(scenario.is_closed).tolist():
            ends = links.tails.item(e), links.heads.item(e)
            copies, own = links.copies(*ends), None
            if ids is not None and not scenario.is_closed[copies].all():
                known = as_list(ids[copies.start : copies.stop])
                own = known[e - copies.start]
                own = own if known.count(own) == 1 and np.isscalar(own) else None
            yield [*map(atlas.vertex, ends), "" if own is None else own]

    return _table("source,target,id", rows())


def updates(scenario: Scenario) -> str:
    """Return lines for `watch`. A closed vertex loses all its edges."""
    atlas, links, is_alive = scenario.atlas, scenario.atlas.links, scenario.is_alive
    gone = scenario.is_closed | ~is_alive[links.tails] | ~is_alive[links.heads]
    removed = atlas.graph._roster.take_pairs(links.tails[gone], links.heads[gone])
    added = [(atlas.vertex(w.tail), atlas.vertex(w.head)) for w in scenario.added]
    closing = ("-" + line.removeprefix("+") for line in update_lines(removed))
    return "".join([*update_lines(added), *closing])


def geojson(scenario: Scenario, tab: Tab) -> str:
    """Return the scenario, what it changes, and the first rows of a tab."""
    atlas = scenario.atlas
    if atlas.places is None or not atlas.places.positions.in_degrees:
        raise ArgumentError("GeoJSON needs longitudes and latitudes")
    drawing, named = Drawing(atlas.graph), atlas.graph._roster.take
    for leg, vertices in sites(scenario).items():
        drawing.vertices(f"{leg}s", named(vertices))
    if scenario is not scenario.start:
        changes, closed = Changes(scenario), np.flatnonzero(~scenario.is_alive)
        edges = np.flatnonzero(scenario.is_closed).tolist()
        drawing.edges("closed_edges", drawing.once(edges))
        drawing.vertices("closed_vertices", named(closed))
        for way in scenario.added:
            drawing.link("links", *named(way[:2]))
        for layer, vertices_in in (
            ("cut_off", changes.entry.region),
            ("better", changes.better),
            ("worse", changes.worse),
        ):
            drawing.streets(layer, named(vertices_in))
            drawing.vertices(f"{layer}_vertices", named(vertices_in))
    for rank, entry in enumerate(islice(tab.entries(), MOST_DRAWN), 1):
        numbers = {"rank": rank} | {key: entry.number(key) for key in tab.columns}
        old = [way.edge for way in entry.ways if way.edge >= 0]
        drawing.vertices("rows", named(entry.vertices), **numbers)
        drawing.edges("rows", drawing.once(old), **numbers)
        for way in (way for way in entry.ways if way.edge < 0):
            drawing.link("rows", *named(way[:2]), **numbers)
        beside = named(entry.vertices)
        drawing.streets("row_regions", named(entry.region), beside, rank=rank)
    return as_geojson(drawing.layers).decode()
