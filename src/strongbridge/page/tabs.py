"""The tables that a page offers, and what it says of its network whichever is open."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath

from strongbridge._kernels.base.arrays import NONE
from strongbridge.graph import indexed
from strongbridge.page.drawn_graph import shortened
from strongbridge.page.geography import area_outlines
from strongbridge.page.scenario import Scenario
from strongbridge.page.scenes import Tab
from strongbridge.questions.caller import title
from strongbridge.questions.findings import Record, Table
from strongbridge.questions.model import Model
from strongbridge.questions.savings import SavingsTables
from strongbridge.questions.singles import BY_DISTANCE
from strongbridge.questions.weak_spots import (
    doubtful_table,
    singles_of,
    usual_criterion,
)

PAGE = 25  # rows


def in_order(model: Model, tables: Iterable[Table]) -> list[Table]:
    """Return the tables that have a tab. Rankings come last, the named kind first."""
    later = "edges" if model.is_access and not model.names_ends else "vertices"

    def place(table: Table) -> tuple[bool, ...]:
        is_ranking = table.tab.endswith(("edges", "vertices"))
        return table.tab == "doubtful", is_ranking, table.tab.endswith(later)

    return sorted((table for table in tables if table.tab), key=place)


def failure_tabs(scenario: Scenario) -> list[Tab]:
    """Return the tabs of `explore` that take about one ranking."""

    def tabs(model: Model, by: str, prefix: str = "") -> list[Tab]:
        kinds = ["edges"] if by in BY_DISTANCE else ["edges", "vertices"]
        columns = model.columns(delay=by == "delay")
        tables = [singles_of(model, of, by).table("", columns) for of in kinds]
        tables = [replace(table, tab=prefix + table.tab) for table in tables]
        return [Tab(scenario, t, model) for t in in_order(scenario.model, tables)]

    model = scenario.model
    can_save = model.has_dependencies and not model.added
    savings = SavingsTables(model).tables if can_save else []
    found = [Tab(scenario, table, model) for table in savings]
    found += tabs(model, usual_criterion(model))
    if model.limit is not None:
        found += tabs(model, "cut_off")
    if model.names_ends:
        found += tabs(model, "delay")
    elif model.is_access and model.network.on_cycles:
        found += tabs(model.among_all(), "lost_pairs", "cycle-")
    if model.has_border:
        found.append(Tab(scenario, doubtful_table(model, None), model))
    return found


def about(start: Scenario, notes: Iterable[str] = ()) -> Record:
    """Return what the page knows of the network and the question, in any tab."""
    drawn, model, network = start.drawn, start.model, start.model.network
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
        "lines": len(drawn.lines),
        "nouns": drawn.nouns,
        "limit": model.limit is not None and network.measure.say_limit(),
        "roads": model.names.has_streets and drawn.places is not None,
        "small": drawn.is_small,
        "map": drawn.places and drawn.places.record(drawn.lines),
        "areas": area_outlines(drawn.places, model.shapes),
        "twoWay": 2 * int((drawn.twin != NONE).sum()) >= model.graph.n_edges,
        "page": PAGE,
        "asked": model.names_ends,
        "access": model.is_access,
    }
    if model.is_access:
        record["served"] = len(model.served)
        for leg, ends in zip(("sources", "targets"), model.ends, strict=True):
            first = map(shortened, map(model.names.title, ends[:1]))
            record[leg] = [len(ends), *first]
    return record
