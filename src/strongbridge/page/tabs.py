"""The tables that a page offers, and what it says of its network whichever is open."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import PurePath

from strongbridge._kernels.base.arrays import NONE
from strongbridge.graph import indexed
from strongbridge.page.atlas import shortened
from strongbridge.page.charts import is_small
from strongbridge.page.geography import area_outlines
from strongbridge.page.scenario import Scenario
from strongbridge.page.scenes import Entry, amounts_of
from strongbridge.questions.caller import title
from strongbridge.questions.findings import Column, Record, Table
from strongbridge.questions.model import Model
from strongbridge.questions.savings import SavingsTables
from strongbridge.questions.singles import BY_DISTANCE
from strongbridge.questions.weak_spots import (
    doubtful_table,
    singles_of,
    usual_criterion,
)

PAGE = 25  # rows


class Tab:
    """A table of some model, which is worked out only when it is read."""

    def __init__(self, scenario: Scenario, table: Table, model: Model) -> None:
        self._scenario, self._model = scenario, model
        self.table, self.key = table, table.tab

    @cached_property
    def columns(self) -> dict[str, Column]:
        return amounts_of(self.table)

    def entries(self) -> Iterator[Entry]:
        for rank, row in enumerate(self.table.rows(), 1):
            yield Entry(self._scenario, self._model, self.table, row, rank)

    def record(self) -> Record:
        words = [[column.heading, column.legend] for column in self.columns.values()]
        return {"key": self.key, "columns": list(self.columns), "words": words}


def in_order(model: Model, tables: Iterable[Table]) -> list[Table]:
    """Return the tables that have a tab. Rankings come last, the named kind first."""
    later = "edges" if model.is_access and not model.names_ends else "vertices"
    return sorted(
        (table for table in tables if table.tab),
        key=lambda t: (
            t.tab == "doubtful",
            t.tab.endswith(("edges", "vertices")),
            t.tab.endswith(later),
        ),
    )


def failure_tabs(scenario: Scenario) -> list[Tab]:
    """Return the tabs of `explore` that take about one ranking."""

    def tabs(model: Model, by: str, prefix: str = "") -> list[Tab]:
        kinds = ["edges"] if by in BY_DISTANCE else ["edges", "vertices"]
        tables = [
            singles_of(model, of, by).table("", model.columns(delay=by == "delay"))
            for of in kinds
        ]
        return [
            Tab(scenario, replace(t, tab=prefix + t.tab), model)
            for t in in_order(scenario.model, tables)
        ]

    model = scenario.model
    found = tabs(model, usual_criterion(model))
    if model.limit is not None:
        found += tabs(model, "cut_off")
    if model.has_dependencies and not model.added:
        found[:0] = [
            Tab(scenario, table, model) for table in SavingsTables(model).tables
        ]
    if model.names_ends:
        found += tabs(model, "delay")
    elif model.is_access and model.network.on_cycles:
        found += tabs(model.among_all(), "lost_pairs", "cycle-")
    if model.has_border:
        found.append(Tab(scenario, doubtful_table(model, None), model))
    return found


def about(start: Scenario, notes: Iterable[str] = ()) -> Record:
    atlas, model, network = start.atlas, start.model, start.model.network
    # OSMnx, and layers cut from OpenStreetMap, have attributes like these.
    keys = (*indexed(network.graph).attributes, *indexed(network.graph).edge_values)
    marks = ("osmid", "osm_id", "street_count")
    record = model.size() | {
        "title": PurePath(title(network.file)).name,  # pages get sent to other people
        "notes": [*network.how_read(), *model.notes, *notes],
        "unit": network.unit,
        "osm": bool(network.extract) or any(key.startswith(marks) for key in keys),
        "components": len(model.sizes),
        "largest": int(model.sizes.max(initial=0)),
        "weighted": model.weights is not None,
        "lines": len(atlas.lines),
        "nouns": atlas.nouns,
        "limit": model.limit is not None and network.measure.say_limit(),
        "roads": model.names.has_streets and atlas.places is not None,
        "small": is_small(atlas),
        "map": atlas.record(),
        "areas": area_outlines(atlas.places, model.shapes),
        "twoWay": 2 * int((atlas.twin != NONE).sum()) >= model.graph.n_edges,
        "page": PAGE,
        "asked": model.names_ends,
        "access": model.is_access,
    }
    if model.is_access:
        record["served"] = len(model.served)
        for leg, ends in zip(("sources", "targets"), model.ends, strict=True):
            record[leg] = [
                len(ends),
                *(shortened(model.names.title(v)) for v in ends[:1]),
            ]
    return record
