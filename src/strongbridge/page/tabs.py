"""The tables that a page offers, and what it says of its network whichever is open."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import PurePath

from strongbridge._kernels.base.arrays import NONE
from strongbridge.page.atlas import shortened
from strongbridge.page.charts import is_small
from strongbridge.page.scenario import Scenario
from strongbridge.page.scenes import Entry
from strongbridge.questions.caller import title
from strongbridge.questions.findings import Column, Record, Table
from strongbridge.questions.model import Model
from strongbridge.questions.savings import SavingsTables
from strongbridge.questions.weak_spots import singles_of, usual_criterion

PAGE = 25  # rows


class Tab:
    """A table of some model, which is worked out only when it is read."""

    def __init__(self, scenario: Scenario, table: Table, model: Model) -> None:
        self._scenario, self.table, self._model, self.key = (
            scenario,
            table,
            model,
            table.tab,
        )

    @cached_property
    def columns(self) -> dict[str, Column]:
        """The numbers of a row. The last one ranks them."""
        table = self.table
        shown = [c for c in table.columns if c.heading and c.meaning and c.is_amount]
        if table.key == ".":  # the delay of a closure may be unknown
            shown = [
                c for c in shown if all(r.get(c.key) is not None for r in table.rows())
            ]
        return {
            c.key: c for c in sorted(shown, key=lambda column: column.key == table.by)
        }

    def entries(self) -> Iterator[Entry]:
        rows = enumerate(self.table.rows(), 1)
        return (Entry(self._scenario, self._model, row, rank) for rank, row in rows)

    def record(self) -> Record:
        words = [[column.heading, column.legend] for column in self.columns.values()]
        return {"key": self.key, "columns": list(self.columns), "words": words}


def in_order(model: Model, tables: Iterable[Table]) -> list[Table]:
    """Return the tables that have a tab. Rankings come last, the named kind first."""
    later = "edges" if model.is_access and not model.names_ends else "vertices"
    return sorted(
        (table for table in tables if table.tab),
        key=lambda t: (t.tab.endswith(("edges", "vertices")), t.tab.endswith(later)),
    )


def failure_tabs(scenario: Scenario) -> list[Tab]:
    """Return the tabs of `explore` that take about one ranking."""

    def tabs(model: Model, by: str, prefix: str = "") -> list[Tab]:
        kinds = ["edges"] if by == "delay" else ["edges", "vertices"]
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
    if model.has_dependencies and not model.added:
        found[:0] = [
            Tab(scenario, table, model) for table in SavingsTables(model).tables
        ]
    if model.names_ends:
        found += tabs(model, "delay")
    elif model.is_access and model.network.on_cycles:
        found += tabs(model.among_all(), "lost_pairs", "cycle-")
    return found


def about(start: Scenario, notes: Iterable[str] = ()) -> Record:
    atlas, model, network = start.atlas, start.model, start.model.network
    # OSMnx, and layers cut from OpenStreetMap, have attributes like these.
    keys, marks = (
        (*network.graph._attributes, *network.graph._edge_values),
        ("osmid", "osm_id", "street_count"),
    )
    record = model.size() | {
        "title": PurePath(title(network.file)).name,  # pages get sent to other people
        "notes": [*network.how_read(), *model.notes, *notes],
        "unit": network.unit,
        "osm": bool(network.extract) or any(key.startswith(marks) for key in keys),
        "components": len(model.sizes),
        "largest": int(model.sizes.max(initial=0)),
        "weighted": model.weights is not None,
        "distance": network.distance_unit,
        "roads": model.names.has_streets and atlas.places is not None,
        "small": is_small(atlas),
        "map": atlas.record(),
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
