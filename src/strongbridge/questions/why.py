"""`why`: every single failure that parts two vertices, or cuts one off."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from strongbridge._inputs.wording import count, series
from strongbridge._kernels.base.arrays import NONE
from strongbridge.errors import Error
from strongbridge.formats.software.dependency_savings import Savings
from strongbridge.questions.findings import (
    Column,
    Findings,
    Record,
    Row,
    Table,
    edge_records,
)
from strongbridge.questions.measure import Measure
from strongbridge.questions.model import Model, Parts
from strongbridge.questions.savings import SavingsTables
from strongbridge.questions.singles import failure_table
from strongbridge.questions.weak_spots import usual_criterion
from strongbridge.questions.words import INDENT, Heading, fill, listing, paragraph


def why_apart(model: Model, u: int, v: int, notes: Sequence[str]) -> Findings:
    """List what would leave no way from u to v, or no way back."""
    model, ends = model.among_all(), model.names.vertices([u, v])
    pair = " and ".join(map(model.names.spelled, (u, v)))
    connected = model.are_connected(u, v)
    parts = model.separators(u, v) if connected else ([], [])
    tables, total, found = _separators(model, parts)

    def story(top: int | None) -> Iterator[str | Table]:
        if not connected:
            yield f"{pair} are apart already: they do not reach each other both ways."
            yield from model.no_cycle()
        elif not total:
            yield (
                f"No single failure parts {pair}: whichever edge or other vertex "
                "fails, there is still a way there and a way back."
            )
        else:
            heading = f"{count(total, 'single failure')} can part {pair}"
            yield from map(Heading, paragraph(heading))
            yield "Each one alone leaves no way there, or no way back."
            yield from tables

    record = {"vertices": ends, "strongly_connected": connected} | found
    return Findings(model, tables, story, lambda top: record, notes=notes)


def farther_end(model: Model, nearer: int, edge: int) -> int:
    """Return the junction that stands for a place: on a dead end, the one behind it."""
    if edge == NONE:
        return nearer
    ends = np.intersect1d(model.names.way(edge)[:2], model.served).tolist()
    behind = (v for v in ends if nearer in model.separators(v)[0])
    return int(next(behind, nearer))


def why_cut_off(model: Model, v: int, notes: Sequence[str]) -> Findings:
    """List what would cut v off, with a shortest route, or what keeps a package in."""
    vertex, name, notes = model.names.at(v), model.names.spelled(v), list(notes)
    served = bool(np.any(model.served == v))
    timing = _timing(model, v) if served else {}
    in_time = timing.get("in_time", False)
    if in_time:
        parts = _making_late(model, v)
    else:
        parts = model.separators(v) if served else ([], [])
    tables, total, found = _separators(model, parts, asked_about=vertex)
    try:
        route = model.route(v) if served else ([], [])
    except Error as problem:  # the separators do not depend on lengths
        notes.append(f"The route is the shortest in steps, since {problem}.")
        route = model.route(v, in_steps=True)
    path, sources, targets = map(model.names.vertices, (route[0], *model.ends))
    record: Record = {"vertices": [vertex], "sources": sources, "targets": targets}
    record |= {"served": served, "path": path} | timing | found
    if savings := SavingsTables(model).savings if model.has_dependencies else None:
        record["needed_by"] = savings.holders(vertex)
        record["direct_dependencies"] = savings.leading_to(vertex)

    def story(top: int | None) -> Iterator[str | Table]:
        if savings and served:
            yield from _keepers(record, savings, _route(model, route))
            return
        failing = count(total, "single failure") if total else "No single failure"
        heading = f"{failing} can cut off {name}" if served else f"{name} is not served"
        measure = model.network.measure
        if in_time:
            heading = f"{failing} can put {name} past {measure.say_limit()}"
        yield from (*map(Heading, paragraph(heading)), model.in_words())
        if timing:
            yield _timing_in_words(measure, timing)
        if served:
            yield ""
            yield Heading(f"A shortest route, of {count(len(route[1]), 'edge')}")
            yield from fill(_route(model, route), INDENT)
            yield from tables
        elif savings and (options := savings.options_for(vertex)):
            yield from listing([*map(str, options)], "Groups and extras that need it: ")

    return Findings(model, tables, story, lambda top: record, notes=notes)


def _timing(model: Model, v: int) -> Record:
    """With a limit, return how far a vertex is on each leg, and if it is in time."""
    if model.limit is None:
        return {}
    at = int((model.roads.junction == v).argmax())
    legs = [x if np.isfinite(x) else None for x in model.distances[:, at].tolist()]
    return {"limit": model.limit, "distances": legs, "in_time": bool(model.in_time[at])}


def _timing_in_words(measure: Measure, timing: Record) -> str:
    if None in timing["distances"]:
        return "It is served only by roads beyond the edge of the map."
    away = f"It is {series([*map(measure.say, timing['distances'])])} away"
    past = f", which is past {measure.say_limit()} with no failure."
    return away + ("." if timing["in_time"] else past)


def _making_late(model: Model, v: int) -> Parts:
    """Return the single failures that put a vertex past the limit, or cut it off."""
    alone = model.only(v)
    vertices = {alone.row(f).indices[0] for f in alone.ranking("vertices", "late")}
    ways = [way for f in alone.ranking("edges", "late") for way in alone.row(f).ways]
    return sorted(vertices - {v}), sorted(ways)


def _separators(
    model: Model, parts: Parts, **cells: Any
) -> tuple[list[Table], int, Record]:
    """Return the tables, the number and the JSON of some single failures.

    Every row gains the `cells`, which tell several answers apart in one CSV.
    """
    indices, ways = parts
    vertices, edges = model.names.vertices(indices), [*map(model.names.edge, ways)]
    by, columns = usual_criterion(model), [*model.columns(), *model.marks]
    columns += map(Column, cells)

    def table(of: str, parts: Sequence[Any]) -> Table:
        def rows() -> list[Row]:
            found = sorted(map(model.single, parts), key=lambda row: -row.get(by))
            return [replace(row, values=row.values | cells) for row in found]

        found = failure_table(of, columns, rows)
        return replace(found, total=parts.__len__, by=by, affects="", top=None)

    tables = [table("vertices", indices), table("edges", ways)]
    record = {"separating_vertices": vertices, "separating_edges": edge_records(edges)}
    return tables, len(vertices) + len(edges), record


def _route(model: Model, route: Parts) -> list[str]:
    """Return the steps of a route: by the names of its edges, where they have any."""
    steps = [*map(model.names.ids, route[0])]
    if roads := model.names.along(route[1]):
        steps = [steps[0], *roads, steps[-1]]
    return [*(f"{step} ->" for step in steps[:-1]), steps[-1]]


def _keepers(record: Record, savings: Savings, route: list[str]) -> Iterator[str]:
    (v,) = record["vertices"]
    if v in savings.roots:
        yield Heading(f"{v} is a root")
        return
    yield Heading(f"What keeps {v} in")
    yield from fill(route, f"{INDENT}A shortest path: ")
    alone = set(record["separating_vertices"]).difference(savings.roots)
    for title, vertices in (
        ("Needed by", record["needed_by"]),
        ("Direct dependencies that lead to it", record["direct_dependencies"]),
        ("Every path passes", [u for u in record["path"] if u in alone]),
    ):
        yield from listing([*map(str, vertices)], f"{INDENT}{title}: ")
