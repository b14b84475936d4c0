"""The page as one file, which holds the first rows and their scenes."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from strongbridge._inputs.links import numbers_of
from strongbridge.page.atlas import Atlas
from strongbridge.page.changes import Changes
from strongbridge.page.charts import Chart, chart_among, is_small, map_chart, packed
from strongbridge.page.geography import geography
from strongbridge.page.projection import SIDE
from strongbridge.page.scenario import Scenario
from strongbridge.page.scenes import Entry
from strongbridge.page.streets import quick_cut_offs, streets_of
from strongbridge.page.tabs import Tab, about, in_order
from strongbridge.page.template import fill
from strongbridge.questions.caller import report
from strongbridge.questions.findings import Findings, Record

MOST_BYTES = 5_000_000
MOST_ROWS = 1000  # in one tab, and as many lesser ones
MOST_PAIRS = 100  # each takes a search
MAP_DETAIL = 60_000
_FEWEST_ROWS = 5
# In a one-way ring every failure cuts off all the rest, so the rows are also
# limited by the vertices that they cut off in all.
MOST_CUT_OFF = 1_000_000
# Closing a street takes a pass over the graph, so this limits streets times edges.
STREET_WORK = 1_500_000
MOST_STREETS = 5000
_EVERYWHERE = -SIDE // 10, -SIDE // 10, SIDE * 11 // 10, SIDE * 11 // 10


def page_of(findings: Findings) -> str:
    """Return the page of an answer, or "" if its rows have no pictures."""
    model = findings.model
    if not (tables := in_order(model, [*findings.tables, *findings.more])):
        return ""
    start = Scenario(Atlas(model))
    return saved_page(
        start, [Tab(start, table, model) for table in tables], findings.notes
    )


def saved_page(
    scenario: Scenario, tabs: Sequence[Tab], notes: Sequence[str] = ()
) -> str:
    data: Record = {"about": about(scenario.start, notes), "sites": scenario.sites()}
    groups: list[Any] = [[v] for leg in data["sites"].values() for v in leg]
    if scenario is not scenario.start:
        data["changes"] = Changes(scenario).record()
        groups += [
            data["changes"]["scene"]["near"],
            *(w[:2] for w in scenario.model.built),
        ]
    data["geography"], streets = geography(scenario.atlas), _street_records(scenario)
    whole = [_tab_record(tab) for tab in tabs]
    closed = numbers_of(
        [e for tab in whole for e in tab.pop("closed", ())]
    )  # to reopen
    data["about"]["shut"] = packed(np.unique(scenario.atlas.line[closed]))
    rows, detail, links = MOST_ROWS, MAP_DETAIL, scenario.atlas.links
    while True:
        data["tabs"] = [_shortened(tab, rows) for tab in whole]
        data["streets"] = streets[: MOST_STREETS * rows // MOST_ROWS]
        listed = [row for tab in data["tabs"] for row in _with_lesser(tab["rows"])]
        listed += data["streets"]
        near = [row["scene"].get("near", ()) for row in listed]
        data |= _chart(scenario.atlas, groups + near, detail)
        text = fill(data)
        if len(text.encode()) < MOST_BYTES or detail == 1:
            return text
        if 2 * len(str(data["chart"])) < len(text):
            rows = rows // 2
        if 3 * len(str(data["chart"])) > len(text) or rows < _FEWEST_ROWS:
            rows = max(rows * 3 // 4, _FEWEST_ROWS)
            detail = max(min(detail, links.n + links.m) // 2, 1)


def _street_records(scenario: Scenario) -> list[Record]:
    """Return the streets. The longest have their whole scenes, as many as is quick."""
    streets, records = streets_of(scenario)[:MOST_STREETS], []
    whole = STREET_WORK // max(scenario.atlas.links.m, 1)
    cut_offs = quick_cut_offs(scenario.model, streets[whole:])
    for k, street in enumerate(streets):
        report("Closing each street", k, len(streets))
        scene = street.scene() if k < whole else street.outline(cut_offs[k - whole])
        if scenario.atlas.places is not None:  # a diagram of each would take much room
            scene.pop("near", None)
        records.append(street.record() | {"text": street.name, "scene": scene})
    return records


def _tab_record(tab: Tab) -> Record:
    def record(entry: Entry) -> Record:
        report("Drawing the page")
        more = {"text": entry.text(), "number": entry.number, "scene": entry.scene()}
        return entry.record() | more

    most = MOST_PAIRS if tab.key == "pairs" else MOST_ROWS
    entries, first, cut_off = tab.entries(), list[Entry](), 0
    for entry in entries:
        first.append(entry)
        cut_off += len(entry.region)
        if len(first) >= (_FEWEST_ROWS if cut_off > MOST_CUT_OFF else most):
            break
    counts = np.array([entry.n_lesser for entry in first], np.int64)
    sizes = np.array([len(entry.region) for entry in first], np.int64)
    each = MOST_ROWS
    while each and (
        (kept := np.minimum(counts, each)).sum() > MOST_ROWS
        or kept.dot(sizes) > MOST_CUT_OFF
    ):
        each = each * 3 // 4
    # The first rows are the ones that get read, so they keep more.
    limits = [max(each, 20 * (k < 10 and sizes[k] < 10_000)) for k in range(len(first))]
    rows = [
        record(entry) | {"inner": [*map(record, islice(entry.lesser(), limit))]}
        for entry, limit in zip(first, limits, strict=True)
    ]
    more = {"rows": rows, "cutShort": next(entries, None) is not None}
    return tab.record() | tab.table.facts() | more


def _shortened(tab: Record, most: int) -> Record:
    rows = [row | {"inner": row["inner"][:most]} for row in tab["rows"][:most]]
    return tab | {"rows": rows, "cutShort": tab["cutShort"] or len(tab["rows"]) > most}


def _with_lesser(rows: Sequence[Record]) -> Iterator[Record]:
    return (inner for row in rows for inner in (row, *row["inner"]))


def _chart(atlas: Atlas, groups: Sequence[Any], detail: int) -> Record:
    """Return a chart that is exact within each group, and whether it names all."""
    every = atlas.model.alive
    chart = Chart(every, atlas.lines) if is_small(atlas) else chart_among(atlas, groups)
    if atlas.places is not None and not is_small(atlas):
        chart = map_chart(atlas, _EVERYWHERE, detail, chart)
    if names_all := len(every) <= detail and not len(chart.rough):
        chart = chart._replace(dots=every)
    return {"chart": chart.record(atlas), "namesAll": names_all or is_small(atlas)}
