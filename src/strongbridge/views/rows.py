"""Ranked failures as rows for people, and as records for programs."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from strongbridge._inputs.roster import Edge
from strongbridge.connectivity import Connectivity
from strongbridge.results import Failure, Ranking
from strongbridge.views.names import Names
from strongbridge.views.outside import Outside

NOUNS = {"edges": "edge", "streets": "street", "vertices": "vertex"}
_OF_A_FAILURE = "lost_pairs", "cut_off", "n_components", "largest"


class Row(NamedTuple):
    """One line of a table. It may stand for more than its own failure."""

    ids: str  # the vertex, or the ends of the edge
    name: str
    failure: Any
    both_ways: bool = False
    lesser: int = 0  # the other failures that it stands for
    alike: Sequence[Any] = ()  # those, in a stretch of road
    near_border: bool = False  # there may be another way outside the map


class Listing(NamedTuple):
    """The first rows of a ranking, and how many failures they leave out."""

    kind: str  # "vertex" or "edge"
    rows: Sequence[Row]
    rest: int


def row_of(
    failure: Any, names: Names, *, both_ways: bool = False, lesser: int = 0
) -> Row:
    """Return the row of one vertex, one edge, or an edge and its twin."""
    if not failure.edges:
        v = failure.vertex
        return Row(
            names.short(v),
            "" if names.label(v) else names.describe_vertex(v),
            failure,
            False,
            lesser,
        )
    edge, both_ways = failure.edges[0], both_ways or len(failure.edges) > 1
    ids = names.ends(edge, both_ways=both_ways)
    return Row(ids, names.describe_edge(edge), failure, both_ways, lesser)


def has_twin_bridge(question: Any, failure: Any) -> bool:
    """Return whether the other direction of a strong bridge does just the same."""
    if not isinstance(question, Connectivity) or failure.edge is None:
        return False
    u, v = failure.edge
    return question.graph.has_edge(v, u) and question.is_strong_bridge(v, u)


def spot_rows(question: Any, ranking: Ranking[Any], names: Names) -> Iterator[Row]:
    """Yield the worst failure of each weak spot."""
    for spot in ranking.weak_spots():
        both_ways = has_twin_bridge(question, spot.worst)
        yield row_of(spot.worst, names, both_ways=both_ways, lesser=len(spot.lesser))


def without_twins(question: Any, ranking: Iterable[Any]) -> Iterator[tuple[Any, bool]]:
    """Yield each failure, and whether it stands for its twin, which is left out."""
    twins = set()
    for failure in ranking:
        if failure.edge not in twins:
            if both_ways := has_twin_bridge(question, failure):
                twins.add(failure.edge[::-1])
            yield failure, both_ways


def failure_rows(question: Any, ranking: Iterable[Any], names: Names) -> Iterator[Row]:
    """Yield every failure; twin bridges once, at the place of the worse."""
    for failure, both_ways in without_twins(question, ranking):
        yield row_of(failure, names, both_ways=both_ways, lesser=both_ways)


def listing(kind: str, rows: Iterable[Row], top: int, total: int) -> Listing:
    first = list(islice(rows, top))
    return Listing(kind, first, total - sum(1 + row.lesser for row in first))


def edge_record(edge: Edge) -> dict[str, Any]:
    """Return an edge's JSON object."""
    return {"source": edge[0], "target": edge[1]}


def numbers(failure: Any, *, delay: bool = False) -> dict[str, Any]:
    """Return what a failure does, by the names that JSON and CSV use."""
    keys = _OF_A_FAILURE if isinstance(failure, Failure) else ("cut_off",)
    return {key: getattr(failure, key) for key in (("delay",) * delay + keys)}


def record(failure: Any, names: Names, *, delay: bool = False) -> dict[str, Any]:
    """Return the JSON object of one vertex, edge or street."""
    if not failure.edges:
        what, name = {"vertex": failure.vertex}, names.vertex_name(failure.vertex)
    else:
        what, name = edge_record(failure.edges[0]), names.edge_name(failure.edges[0])
    return what | numbers(failure, delay=delay) | ({"name": name} if name else {})


def spot_records(
    ranking: Ranking[Any], names: Names, top: int, outside: Outside
) -> list[dict[str, Any]]:
    spots = ranking.weak_spots()[:top] if top and ranking else []
    return [
        record(s.worst, names) | {"lesser": len(s.lesser)} | outside.record(s.worst)
        for s in spots
    ]


def sheet_records(
    ranking: Ranking[Any], names: Names, *, delay: bool = False
) -> Iterator[dict[str, Any]]:
    """Yield every failure's record, with its kind, its id and its spot, from 1."""
    spots = None if delay or not ranking else (ranking._spot_numbers() + 1).data
    for k, failure in enumerate(ranking):
        kind = ("vertex", "edge", "street")[len(failure.edges)]
        found = {"kind": kind, **record(failure, names, delay=delay)}
        found["id"] = names.edge_id(failure.edges[0]) if failure.edges else None
        yield found if spots is None else found | {"spot": spots[k]}
