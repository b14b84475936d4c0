"""The page as one file, which holds the first rows and their scenes."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from strongbridge.report.about import About
from strongbridge.report.template import fill
from strongbridge.views.atlas import Atlas
from strongbridge.views.changes import Changes, sites
from strongbridge.views.charts import Chart, chart_among, is_small, map_chart
from strongbridge.views.entries import Entry, Record
from strongbridge.views.places import SIDE
from strongbridge.views.scenario import Scenario
from strongbridge.views.scenes import row_record, scene_record
from strongbridge.views.tabs import Tab

MOST_BYTES = 5_000_000
MOST_ROWS = 1000  # in one tab, and as many lesser ones
MOST_PAIRS = 100  # each takes a search
MAP_DETAIL = 60_000
_FEWEST_ROWS = 5
# In a one-way ring every failure cuts off all the rest, so the rows are also
# limited by the vertices that they cut off in all.
MOST_CUT_OFF = 1_000_000
_EVERYWHERE = -SIDE // 10, -SIDE // 10, SIDE * 11 // 10, SIDE * 11 // 10


def saved_page(
    scenario: Scenario,
    tabs: Sequence[Tab],
    about: About,
    tick: Callable[[], None] = lambda: None,
) -> str:
    """Return the page. `tick` is called for each row, and may raise to stop."""
    data: Record = {"about": about.record(scenario.start), "sites": sites(scenario)}
    groups: list[Any] = [[v] for leg in data["sites"].values() for v in leg]
    if scenario is not scenario.start:
        data["changes"] = Changes(scenario).record()
        groups += [data["changes"]["scene"]["near"], *(w[:2] for w in scenario.added)]
    whole = [_tab_record(tab, tick) for tab in tabs]
    rows, detail = MOST_ROWS, MAP_DETAIL
    while True:
        data["tabs"] = [_shortened(tab, rows) for tab in whole]
        listed = (row for tab in data["tabs"] for row in _with_lesser(tab["rows"]))
        near = [row["scene"].get("near", ()) for row in listed]
        data |= _chart(scenario.atlas, groups + near, detail)
        text = fill(data)
        if len(text.encode()) < MOST_BYTES or detail == 1:
            return text
        if 2 * len(str(data["chart"])) < len(text):
            rows = rows // 2
        if 3 * len(str(data["chart"])) > len(text) or rows < _FEWEST_ROWS:
            rows, detail = max(rows * 3 // 4, _FEWEST_ROWS), detail // 2


def _tab_record(tab: Tab, tick: Callable[[], None]) -> Record:
    def record(entry: Entry) -> Record:
        tick()
        more = {"text": entry.text(), "scene": scene_record(entry)}
        return row_record(entry, tab.columns) | more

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
    return tab.record() | tab.facts() | more


def _shortened(tab: Record, most: int) -> Record:
    rows = [row | {"inner": row["inner"][:most]} for row in tab["rows"][:most]]
    return tab | {"rows": rows, "cutShort": tab["cutShort"] or len(tab["rows"]) > most}


def _with_lesser(rows: Sequence[Record]) -> Iterator[Record]:
    return (inner for row in rows for inner in (row, *row["inner"]))


def _chart(atlas: Atlas, groups: Sequence[Any], detail: int) -> Record:
    """Return a chart that is exact within each group, and whether it names all."""
    every = np.arange(atlas.links.n)
    chart = Chart(every, atlas.lines) if is_small(atlas) else chart_among(atlas, groups)
    if atlas.places is not None and not is_small(atlas):
        chart = map_chart(atlas, _EVERYWHERE, detail, chart)
    if names_all := len(every) <= detail and not len(chart.rough):
        chart = chart._replace(dots=every)
    return {"chart": chart.record(atlas), "namesAll": names_all or is_small(atlas)}
