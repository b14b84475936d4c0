"""The lists that a page offers. Each is worked out only when it is read."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from strongbridge.errors import Error
from strongbridge.results import Ranking
from strongbridge.several.spots import PairSpot
from strongbridge.views.closure import Closure
from strongbridge.views.entries import Entry, NewLink, Pair, Record, Several, Single
from strongbridge.views.groups import Group
from strongbridge.views.rows import Row, without_twins
from strongbridge.views.scenario import Scenario
from strongbridge.views.stretches import stretch_rows
from strongbridge.views.suggestion import Suggestion

_OF_ACCESS = ("cut_off",)
_OF_CONNECTIVITY = "cut_off", "lost_pairs"
_OF_DELAYS = "cut_off", "delay"


class Tab(NamedTuple):
    """`columns` name the numbers of an entry. The last one ranks them."""

    key: str
    columns: Sequence[str]
    entries: Callable[[], Iterator[Entry]]
    facts: Callable[[], Record] = dict

    def record(self) -> Record:
        return {"key": self.key, "columns": self.columns}


def failure_tabs(
    scenario: Scenario, by: str | None = None, *, fold: bool = True
) -> list[Tab]:
    """Return the single failures, by the question that fits first.

    With `fold`, a row is a weak spot or a stretch of road, and holds lesser rows.
    """
    case = scenario.case
    kinds = ["edges", "vertices"]
    if case.leads_with_access and not case.asks_access:
        kinds.reverse()  # among dependencies, it is the vertices that have names

    def tabs(prefix: str, question: str, criterion: str) -> list[Tab]:
        return [_ranked(scenario, prefix, k, question, criterion, fold) for k in kinds]

    split = "cut_off" if by == "cut_off" else "lost_pairs"
    if not case.leads_with_access:
        return tabs("", "connectivity", split)
    found = tabs("", "access", "cut_off")
    if by == "delay":
        return tabs("delay-", "access", "delay") + found
    if not case.asks_access and scenario.start.has_cycles:
        found += tabs("cycle-", "connectivity", split)
    return found


def _ranked(
    scenario: Scenario, prefix: str, kind: str, asked: str, by: str, fold: bool
) -> Tab:
    case = scenario.case

    @cache
    def ranking() -> Ranking[Any]:
        whole: Ranking[Any] = getattr(getattr(case, asked), f"rank_{kind}")(by)
        return whole if case.area is None else whole._among(*case.area)

    def entries() -> Iterator[Entry]:
        question = getattr(case, asked)
        if not fold or not ranking():
            for failure, _ in without_twins(question, ranking()):
                yield Single(scenario, question, failure)
        elif by == "delay":
            yield from _stretches(scenario, question, ranking())
        else:
            for spot in ranking().weak_spots():
                yield Single(scenario, question, spot.worst, spot.lesser)

    columns: Sequence[str] = _OF_DELAYS if by == "delay" else _OF_ACCESS
    if asked == "connectivity":
        columns = _OF_CONNECTIVITY if by == "lost_pairs" else _OF_CONNECTIVITY[::-1]
    return Tab(prefix + kind, columns, entries, lambda: {"failures": len(ranking())})


def _stretches(
    scenario: Scenario, question: Any, ranking: Ranking[Any]
) -> Iterator[Entry]:
    for row in stretch_rows(ranking, scenario.atlas.names):
        yield Single(scenario, question, row.failure, row.alike)


def delay_tab(scenario: Scenario) -> Tab:
    return _ranked(scenario, "delay-", "edges", "access", "delay", True)


def detour_tab(scenario: Scenario, ranking: Ranking[Any], *, is_estimate: bool) -> Tab:
    return Tab(
        "detours",
        _OF_DELAYS,
        lambda: _stretches(scenario, None, ranking),
        lambda: {"failures": len(ranking), "estimate": is_estimate},
    )


def _columns(scenario: Scenario, by: str | None) -> Sequence[str]:
    if scenario.case.leads_with_access:
        return _OF_DELAYS if by == "delay" else _OF_ACCESS
    return _OF_CONNECTIVITY[::-1] if by == "cut_off" else _OF_CONNECTIVITY


def group_tab(
    scenario: Scenario, groups: Sequence[tuple[Row, Group]], by: str | None
) -> Tab:
    def entries() -> Iterator[Entry]:
        for rank, (row, group) in enumerate(groups, 1):
            parts = group.vertices, group.edges
            yield Several(scenario, str(rank), row.failure, *parts, group.name)

    return Tab("groups", _columns(scenario, by), entries)


def closure_entry(scenario: Scenario, closure: Closure, edges: Sequence[int]) -> Entry:
    return Several(scenario, "1", closure.effect, closure.vertices, edges)


def has_delay(closure: Closure) -> bool:
    """Return whether routes were asked about, and have the lengths that it takes."""
    try:
        return closure.case.asks_access and closure.loss.delay >= 0
    except Error:
        return False


def closure_tab(scenario: Scenario, closure: Closure) -> Tab:
    columns = _OF_DELAYS[::-1] if has_delay(closure) else _columns(scenario, None)
    entry = closure_entry(scenario, closure, closure._numbers)
    return Tab("closure", columns, lambda: iter([entry]))


def pair_tab(scenario: Scenario, spots: Callable[[], Sequence[PairSpot]]) -> Tab:
    def entries() -> Iterator[Entry]:
        return (Pair(scenario, rank, spot) for rank, spot in enumerate(spots(), 1))

    return Tab("pairs", ("pairs", "stranded"), entries)


def suggestion_tab(scenario: Scenario, plan: Callable[[], Suggestion]) -> Tab:
    def entries() -> Iterator[Entry]:
        return (NewLink(scenario, k, link) for k, link in enumerate(plan().links, 1))

    def facts() -> Record:
        return {"risk": [float(plan().risk_before), float(plan().risk_after)]}

    return Tab("suggestions", ("protected", "removed"), entries, facts)
