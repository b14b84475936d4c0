"""`analyze`: the single points of failure, or whole groups, worst first."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from strongbridge._inputs.geometry import Points
from strongbridge._inputs.links import flags_at
from strongbridge._inputs.wording import count
from strongbridge.errors import ArgumentError
from strongbridge.formats.maps.layer_writing import geo_library
from strongbridge.questions.caller import argument, sources_or_targets
from strongbridge.questions.dependents import Dependents, is_of_calls
from strongbridge.questions.findings import NOUNS, Findings, Layers, Record, Row, Table
from strongbridge.questions.grouping import group_table
from strongbridge.questions.model import Model
from strongbridge.questions.savings import SavingsTables
from strongbridge.questions.selecting import Selection
from strongbridge.questions.singles import BY_DISTANCE, Singles
from strongbridge.questions.waits import Waits
from strongbridge.questions.words import INDENT, Notes, is_are
from strongbridge.results import Ranking
from strongbridge.results.ranking import ranking_among

_MOST_DOUBTFUL = 3
# What a row in doubt has in a CSV: a kind of its own, and no numbers of pairs.
_IN_DOUBT = dict(kind="doubtful", lost_pairs=None, n_components=None, largest=None)
_TRY_EVERY = "--every-failure gives each failure a row of its own."
_TRY_PAIRS = "`strongbridge pairs` finds what two failures would cut off together."


def singles_of(
    model: Model, of: str, by: str, area: Selection | None = None
) -> Singles:
    """Return one ranking, of only the failures in an `area` if one is given."""

    def rank() -> Ranking[Any]:
        return inside(model, model.ranking(of, by), area)

    def describe(row: Row) -> None:
        waits.describe(row)
        if by == "late":
            row.region = partial(model.late_vertices, row)

    waits = Waits(model)
    return Singles(model, of, by, rank, describe if by in BY_DISTANCE else None)


def inside(model: Model, ranking: Ranking[Any], area: Selection | None) -> Ranking[Any]:
    """Return the part of a ranking that lies in an area, or all of it for None."""
    if area is None:
        return ranking
    names = model.names
    vertices = [v for v in area.vertices if model.is_alive[v]]
    edges = [names.edge(names.way(e)) for e in area.edges if model.is_open[e]]
    return ranking_among(ranking, names.vertices(vertices), edges)


def doubtful_table(model: Model, area: Selection | None) -> Table:
    """Return the places whose harm depends mostly on roads beyond the map's border.

    They are ranked by all that they may cut off. In a CSV their kind is "doubtful".
    """
    columns = [column for column in model.columns() if column.key == "cut_off"]
    singles = Singles(
        model, "edges", "at_most", lambda: inside(model, model.doubtful(), area)
    )
    table = singles.table("doubtful_spots", columns)

    def bulk() -> dict[str, list[Any]]:
        found, size = table.bulk(), len(singles.ranking)
        return found and found | {key: [x] * size for key, x in _IN_DOUBT.items()}

    return replace(
        table,
        title="In doubt, at the edge of the map",
        columns=[column for column in table.columns if column.key != "inside"],
        total=None,
        each=lambda: (replace(r, values=r.values | _IN_DOUBT) for r in singles.each()),
        bulk=bulk,
        layers=Layers("doubtful_spots", streets="doubtful_cut_off"),
        tab="doubtful",
    )


def _first_few(table: Table) -> Table:
    return replace(table, rows=lambda: islice(table.rows(), _MOST_DOUBTFUL), tab="")


def usual_criterion(model: Model) -> str:
    """Return the column that ranks a model's failures unless another is asked for."""
    if not model.is_access:
        return "lost_pairs"
    return "cut_off" if model.limit is None else "late"


def weak_spots(
    model: Model,
    of: str = "edges",
    by: str | None = None,
    group_key: str | None = None,
    within: Selection | None = None,
    *,
    fold: bool = True,
    savings_only: bool = False,
) -> Findings:
    """Rank the vertices and the edges. Those that `of` names are the main table."""
    if by == "dependents":
        return _by_dependents(model, group_key, within)
    _check_criterion(model, by)
    model = model.among_all() if by == "lost_pairs" else model
    by, area = by or usual_criterion(model), within and whole_area(model, within)
    notes = [*area.notes, "Only the failures in there are ranked."] if area else []
    notes += [model.unit_in_words()] if by == "delay" or model.limit is not None else []
    columns, waits = model.columns(delay=by == "delay"), Waits(model)
    if by in BY_DISTANCE:
        columns += waits.columns(in_sheet=by == "late")
    singles = {of: singles_of(model, of, by, area) for of in ("vertices", "edges")}
    shown = [s.table(f"{NOUNS[kind]}_spots", columns) for kind, s in singles.items()]
    more = [s.plain_table(f"worst_{kind}", columns) for kind, s in singles.items()]
    if not fold:  # the JSON keeps its spots
        more += [replace(table, tab="") for table in shown]
        shown = [s.table("", columns, fold=False) for s in singles.values()]
    needed = []
    if by == "cut_off" and group_key is None and is_of_calls(model):
        counted = Dependents(model)
        needed = [counted.table("most_needed", area)]
        shown[0] = counted.added_to(shown[0])
        more[::2] = map(counted.added_to, more[::2])  # the tables of vertices
    groups = None if group_key is None else group_table(model, group_key, by, area)
    savings = SavingsTables(model) if model.has_dependencies else None
    tables = [groups] if groups else shown
    if savings and savings_only:
        tables = savings.tables
    elif savings:
        more += savings.tables
    more += [] if tables is shown else shown
    further = []
    if tables is shown and by not in BY_DISTANCE and model.has_border:
        doubtful = doubtful_table(model, area)
        more.append(replace(doubtful, key=""))  # the page has room for all
        further.append(_first_few(doubtful))
    if within and within.edges and not within.vertices:
        further.append(waits.table(within.edges))
    unserved = model.unserved_places()

    def story(top: int | None) -> Iterator[str | Table]:
        yield model.headline()
        yield Notes([*model.network.how_read(), *model.notes, *notes])
        if savings:
            yield from savings.story()
        if savings and savings_only:
            return
        if not model.graph.n_edges or (not model.is_access and max(model.sizes) < 2):
            yield from model.no_cycle()
            return
        yield from ("", _served(model) if model.is_access else _shape(model))
        if unserved is not None and len(unserved):
            places = f"{count(len(unserved), 'place')} {is_are(len(unserved))}"
            yield f"{places} not served even with no failure (--geo lists them)."
        yield from filter(None, [model.in_time_in_words()])
        if groups:
            total, harmful = groups.facts().values()
            total = count(total, "group")
            yield f"Of {total}, {harmful:,} would {_harm(by, '')} by failing whole."
        else:
            sizes = (len(s.ranking) for s in singles.values())
            yield from _totals_in_words(model, by, *sizes, in_area=bool(area))
        yield from (*needed, *tables, *further)

    def totals(top: int | None) -> Record:
        points, bridges = model.own_counts()
        return {
            **model.size(),
            **model.network.oddities(),
            "components": len(model.sizes),
            "largest": int(model.sizes.max(initial=0)),
            "strong_bridges": bridges,
            "strong_articulation_points": points,
            **model.access_record(),
            **({} if unserved is None else {"unserved_places": len(unserved)}),
            **({"savings": savings.totals()} if savings else {}),
        }

    hints = [_TRY_EVERY] if fold and tables is shown else []
    if model.is_access and not model.names_ends and model.network.on_cycles:
        cycles = f"{count(model.network.on_cycles, 'vertex')} lie on cycles."
        hints.append(f"{cycles} --by lost-pairs ranks what holds those together.")
    main = tables[of == "edges"] if tables is shown else None
    return Findings(
        model,
        [*tables, *further],
        story,
        totals,
        main,
        [*more, *needed],
        notes,
        tells_notes=True,
        hints=hints,
        drawn=[] if unserved is None else [_unserved(model, unserved)],
    )


def _check_criterion(model: Model, by: str | None) -> None:
    name = argument("by")
    if by == "lost_pairs" and model.names_ends:
        raise ArgumentError(f"{name}: lost pairs take no sources or targets")
    if by == "delay" and not model.is_access:
        hint = "For the delays of all trips, use detours."
        raise ArgumentError(f"{name} delay needs {sources_or_targets()}. {hint}")
    if by == "late" and model.limit is None:
        raise ArgumentError(f"{name} late needs {argument('limit')}.")


def _by_dependents(
    model: Model, group_key: str | None, within: Selection | None
) -> Findings:
    """Rank the vertices by all that need them. The JSON keeps its other tables."""
    if group_key is not None:
        problem = f"dependents takes no {argument('group_by')}"
        raise ArgumentError(f"{argument('by')} {problem}")
    usual = weak_spots(model, within=within)
    area = within and whole_area(model, within)
    table = Dependents(model).table("worst_vertices", area)
    others = [t for t in (*usual.tables, *usual.more) if t.key != table.key]

    def story(top: int | None) -> Iterator[str | Table]:
        yield from islice(usual.story(top), 2)  # what was read, and how
        yield table if any(table.rows()) else "No vertex needs another."

    return replace(usual, tables=[table], story=story, main=None, more=others, hints=())


def whole_area(model: Model, chosen: Selection) -> Selection:
    """Return an area with the ends of its edges, and all edges among its vertices."""
    links = model.names.links
    edges = flags_at(chosen.edges, links.m)
    vertices = chosen.vertices or np.append(links.tails[edges], links.heads[edges])
    is_in = flags_at(vertices, links.n)
    edges |= is_in[links.tails] & is_in[links.heads]
    these, those = (np.flatnonzero(flags).tolist() for flags in (is_in, edges))
    return Selection(these, those, chosen.notes)


def _served(model: Model) -> str:
    served, size = len(model.served), count(model.size()["vertices"], "vertex")
    return f"{model.in_words()} {served:,} of {size} {is_are(served)} served."


def _unserved(model: Model, places: Points) -> Table:
    """Return the places that nothing serves, for a GIS."""

    def rows() -> Iterator[Row]:
        point = geo_library("shapely", "a layer of places").Point
        for place in places:
            yield Row(model.names, "place", shape=partial(point, place))

    return Table("", "", [], rows, layers=Layers(shapes="unserved"), draws_all=True)


def _shape(model: Model) -> str:
    components, largest = len(model.sizes), int(model.sizes.max())
    if components == 1:
        return "Every vertex can reach every other: the network is one component."
    permille = 1000 * largest // model.size()["vertices"]  # never rounds to 100%
    share = f" ({permille / 10}%)" if permille else ""
    return (
        f"The network has {components:,} components: groups in which every "
        f"vertex can reach every other. The largest has {largest:,} vertices{share}."
    )


def _harm(by: str, ending: str) -> str:
    """Return what a failure does, with an ending for the verb."""
    harms = {"delay": f"lengthen{ending} a route", "late": f"make{ending} someone late"}
    return harms.get(by, f"cut{ending} something off")


def _totals_in_words(
    model: Model, by: str, points: int, bridges: int, *, in_area: bool
) -> Iterator[str]:
    if model.is_access:
        legs = zip(("source", "target"), model.ends, strict=True)
        only = " and ".join(f"the only {end}" for end, found in legs if len(found) == 1)
        harm = _harm(by, "s")
        harm += f", leaving aside {only}" if only else ""
        nouns = count(points, "vertex"), count(bridges, "edge")
        none = f"No single failure {harm}."
        some = f"Single failures, each of which {harm}:"
    else:
        nouns = (
            f"{count(points, 'strong articulation point')} (vertices)",
            f"{count(bridges, 'strong bridge')} (edges)",
        )
        none = (
            "There is no single point of failure: 0 strong articulation points and 0 "
            "strong bridges. Whichever vertex or edge fails, the vertices that reach "
            "each other still do."
        )
        some = "Single points of failure, each of which splits a component on its own:"
    if points or bridges:
        yield from (some, *(INDENT + noun for noun in nouns))
    elif in_area:
        yield "There is no single point of failure inside the area."
    else:
        yield from (none,) if by in BY_DISTANCE else (none, _TRY_PAIRS)
