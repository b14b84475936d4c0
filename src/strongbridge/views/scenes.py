"""An entry as records: its row, and its *scene*, which the picture shows."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from strongbridge._inputs.links import Numbers, flags_at, numbers_of
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.hub import hub_component
from strongbridge._kernels.base.keys import Indices
from strongbridge.results import Failure, Loss
from strongbridge.views.atlas import Atlas, shortened
from strongbridge.views.charts import packed
from strongbridge.views.entries import Entry, Record, exact
from strongbridge.views.scenario import Scenario
from strongbridge.views.steps import Way

# A neighbourhood holds what can be told apart in one picture.
_NEAR_CUT_OFF, _NEAR_STAYING, _STAYING_PER_VERTEX = 40, 16, 6
_SCANNED_PER_VERTEX = 200
_MOST_CROSSES = 12
_MOST_STREETS = 200


def without_blanks(record: Record) -> Record:
    return {
        key: value
        for key, value in record.items()
        if value is not None and value is not False and value not in ("", [])
    }


def row_record(entry: Entry, columns: Sequence[str]) -> Record:
    """Return what the table shows. `streets` say where what is cut off lies."""
    title = entry.title
    streets = entry.atlas.streets_at(entry.region) if entry.atlas.has_streets else []
    return without_blanks(
        {
            "key": entry.key,
            "title": title,
            "ids": entry.ids(),
            "numbers": [exact(entry.number(key)) for key in columns],
            "lesser": entry.n_lesser or None,
            "streets": [shortened(name) for name in streets if name != title][:3],
            "at": entry.at(),
            "ends": entry.anchors()[:2] if entry.kind == "failure" else None,
            **entry.marks(),
        }
    )


def scene_record(entry: Entry) -> Record:
    atlas, region = entry.atlas, entry.region
    vertices, ways = entry.alike()
    lines, others = lines_of(atlas, entry.ways), lines_of(atlas, ways)
    vertices = sorted(set(vertices).difference(entry.vertices))
    others = numbers_of(sorted(set(others.tolist()).difference(lines.tolist())))
    record = {
        "kind": entry.kind,
        "failed": packed(entry.vertices),
        "lines": packed(lines),
        "ways": way_records(entry, entry.ways) if len(lines) <= _MOST_CROSSES else [],
        "alike": packed(vertices),
        "alikeLines": packed(others),
        **region_record(atlas, region),
        "near": neighbourhood(entry.scenario, entry.anchors(), region),
        "box": box_around(atlas, [entry.anchors(), vertices, region], [lines, others]),
    }
    if isinstance(entry.effect, Failure) and len(region):
        record |= _ways_left(entry)
    elif isinstance(entry.effect, Loss) and entry.kind == "failure":
        record["staying"] = entry.scenario.n_served - len(region) - len(entry.vertices)
    return without_blanks(record | entry.facts())


def region_record(atlas: Atlas, region: Numbers) -> Record:
    """Return some vertices, with the names of the streets that they lie on."""
    streets = atlas.streets_at(region)
    return {
        "region": packed(region),
        "size": len(region),
        "streets": [*map(shortened, streets[:_MOST_STREETS])],
        "moreStreets": len(streets[_MOST_STREETS:]) or None,
    }


def lines_of(atlas: Atlas, ways: Sequence[Way]) -> Numbers:
    edges = {max(way.edge, way.along) for way in ways} - {NONE}
    return numbers_of(sorted({atlas.line.item(e) for e in edges}))


def way_records(entry: Entry, ways: Sequence[Way]) -> list[Record]:
    """Return one record for each line. A straight new link has no line."""
    found: dict[Any, Record] = {}
    for way in ways:
        edge = max(way.edge, way.along)
        line = None if edge == NONE else entry.atlas.line.item(edge)
        if (key := (line, frozenset(way[:2]))) in found:
            found[key]["both"] = True
        else:
            ends = {"tail": way.tail, "head": way.head}
            found[key] = without_blanks(ends | {"line": line, "at": entry.middle(way)})
    return list(found.values())


def box_around(
    atlas: Atlas, vertices: Sequence[Any], edges: Sequence[Any]
) -> list[int] | None:
    """Return the box of some groups of vertices and of edges."""
    if (places := atlas.places) is None:
        return None
    dots, lines = (np.concatenate([*map(numbers_of, g)]) for g in (vertices, edges))
    known, links = places.known, atlas.links
    lines = lines[known[links.tails[lines]] & known[links.heads[lines]]]
    corners = atlas.boxes[:, lines].T.reshape(-1, 2)
    points = np.concatenate([places.points[dots[known[dots]]], corners])
    if not len(points):
        return None
    return [*points.min(axis=0).tolist(), *points.max(axis=0).tolist()]


def _ways_left(entry: Entry) -> Record:
    """Count those that are cut off by whether the rest of their component still
    reaches them, or they reach it. None has both.
    """
    scenario, links, cut = entry.scenario, entry.atlas.links, np.sort(entry.region)
    edges = np.append(links.leaving(cut), links.entering(cut))
    edges = edges[~scenario.is_closed[edges]]
    edges = edges[~flags_at([w.edge for w in entry.ways], links.m + 1)[edges]]
    new = numbers_of([way[:2] for way in scenario.added if way not in entry.ways])
    ends = np.hstack([[links.tails[edges], links.heads[edges]], new.reshape(-1, 2).T])
    component = scenario.component[ends]
    works = ~flags_at(entry.vertices, links.n)[ends].any(axis=0)
    ends = ends[:, works & (component[0] == component[1])]
    # All that stay become one hub, which follows those that are cut off.
    hub, places = len(cut), cut.searchsorted(ends)
    places[cut.take(places, mode="clip") != ends] = hub
    tails, heads = places.astype(np.int32)
    return {"wayIn": _reached(hub, tails, heads), "wayOut": _reached(hub, heads, tails)}


def _reached(hub: int, tails: Indices, heads: Indices) -> int:
    """Count the vertices that the hub reaches, of those numbered below it."""
    if (
        not (entered := set(heads[tails == hub].tolist()) - {hub})
        or len(entered) == hub
    ):
        return len(entered)
    every = np.arange(hub, dtype=np.int32)
    return int(hub_component(hub, tails, heads, every[:0], every).sum())


def neighbourhood(
    scenario: Scenario, anchors: Sequence[int], region: Numbers
) -> list[int]:
    """Return the anchors, then the nearest of the region, then the nearest others."""
    links, near = scenario.atlas.links, dict.fromkeys(anchors)
    inside = set(region.tolist())

    def grow(is_inside: bool, most: int, most_each: int) -> None:
        queue, full = list(near), len(near) + most
        for v in queue:
            if len(near) >= full:
                return
            others = dict.fromkeys(links.neighbours(v, _SCANNED_PER_VERTEX))
            fresh = [w for w in others if w not in near and (w in inside) == is_inside]
            fresh = fresh[: min(most_each, full - len(near))]
            near.update(dict.fromkeys(fresh))
            queue += fresh

    if len(region) > _NEAR_CUT_OFF:
        grow(True, _NEAR_CUT_OFF, _NEAR_CUT_OFF)
    else:
        near.update(dict.fromkeys(region.tolist()))
    grow(False, _NEAR_STAYING, _STAYING_PER_VERTEX)
    return list(near)
