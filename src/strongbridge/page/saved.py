"""The page as one file, which holds the first rows and their scenes."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from strongbridge.page.charts import chart_among, map_chart, packed
from strongbridge.page.comparison import Comparison
from strongbridge.page.drawn_graph import DrawnGraph
from strongbridge.page.geography import geography
from strongbridge.page.projection import SIDE
from strongbridge.page.scenario import Scenario
from strongbridge.page.scenes import PageRow, Tab
from strongbridge.page.tabs import about, in_order
from strongbridge.page.template import fill
from strongbridge.page.unranked import quick_cut_offs, streets_of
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
    start = Scenario(DrawnGraph(model))
    tabs = [Tab(start, table, model) for table in tables]
    return saved_page(start, tabs, findings.notes)


def saved_page(scenario: Scenario, tabs: list[Tab], notes: Sequence[str] = ()) -> str:
    """Return the page of some tabs, with as many rows and as exact a map as fit."""
    drawn = scenario.drawn
    data: Record = {"about": about(scenario.start, notes), "sites": scenario.sites}
    if scenario is not scenario.start:
        data["changes"] = Comparison(scenario).record()
    data["geography"], streets = geography(drawn), _street_records(scenario)
    whole = [_tab_record(tab) for tab in tabs]
    to_reopen = [e for tab in whole for e in tab.pop("closed", ())]
    data["about"]["shut"] = packed(np.unique(drawn.line[to_reopen]))
    rows, detail = MOST_ROWS, MAP_DETAIL
    while True:
        data["tabs"] = [_shortened(tab, rows) for tab in whole]
        data["streets"] = streets[: MOST_STREETS * rows // MOST_ROWS]
        data |= _chart(scenario, data, detail)
        text = fill(data)
        if len(text.encode()) < MOST_BYTES or detail == 1:
            return text
        if 2 * len(str(data["chart"])) < len(text):
            rows = rows // 2
        if 3 * len(str(data["chart"])) > len(text) or rows < _FEWEST_ROWS:
            rows = max(rows * 3 // 4, _FEWEST_ROWS)
            detail = max(min(detail, drawn.links.n + drawn.links.m) // 2, 1)


def _street_records(scenario: Scenario) -> list[Record]:
    """Return the streets. The longest have their whole scenes, as many as is quick."""
    streets, records = streets_of(scenario)[:MOST_STREETS], []
    whole = STREET_WORK // max(scenario.drawn.links.m, 1)
    cut_offs = quick_cut_offs(scenario.model, streets[whole:])
    for k, street in enumerate(streets):
        report("Closing each street", k, len(streets))
        scene = street.scene() if k < whole else street.outline(cut_offs[k - whole])
        if scenario.drawn.places is not None:  # a diagram of each would take much room
            scene.pop("near", None)
        records.append(street.record() | {"text": street.name, "scene": scene})
    return records


def _tab_record(tab: Tab) -> Record:
    """Return a tab with its first rows, each with its scene and some lesser rows."""

    def record(entry: PageRow) -> Record:
        report("Drawing the page")
        names = {"text": entry.text(), "number": entry.number}
        return entry.record() | names | {"scene": entry.scene()}

    most = MOST_PAIRS if tab.key == "pairs" else MOST_ROWS
    entries, first, cut_off = tab.entries(), list[PageRow](), 0
    for entry in entries:
        first.append(entry)
        cut_off += len(entry.region)
        if len(first) >= (_FEWEST_ROWS if cut_off > MOST_CUT_OFF else most):
            break
    counts = np.array([entry.n_lesser for entry in first], np.int64)
    sizes = np.array([len(entry.region) for entry in first], np.int64)
    each = MOST_ROWS
    while (n := counts.clip(0, each)).sum() > MOST_ROWS or n @ sizes > MOST_CUT_OFF:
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


def _chart(scenario: Scenario, data: Record, detail: int) -> Record:
    """Return a chart that is exact near each row in the data, and if it names all."""
    drawn, every = scenario.drawn, scenario.drawn.model.alive
    rows = [row for tab in data["tabs"] for row in tab["rows"]]
    rows += [inner for row in rows for inner in row["inner"]] + data["streets"]
    rows += [data["changes"]] if "changes" in data else []
    chart = chart_among(scenario, [row["scene"].get("near", ()) for row in rows])
    if drawn.places and not drawn.is_small:
        chart = map_chart(drawn, _EVERYWHERE, detail, chart)
    if names_all := len(every) <= detail and not len(chart.rough):
        chart = chart._replace(dots=every)
    return {"chart": chart.record(drawn), "namesAll": names_all or drawn.is_small}
