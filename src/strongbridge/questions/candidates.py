"""The links that could be built: reversals, short links, and those given."""

from collections.abc import Collection, Sequence
from functools import cache
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import as_list, parts_of
from strongbridge._inputs.vertex_index import Edge, Indices
from strongbridge._inputs.wording import series
from strongbridge._kernels.base.keys import distinct, ends_of, keys_of
from strongbridge.errors import TooLargeError
from strongbridge.formats.maps.earth import Positions, marked
from strongbridge.formats.maps.extract import Extract
from strongbridge.formats.maps.frontage import Frontage
from strongbridge.formats.maps.locating import FAR
from strongbridge.formats.maps.obstacles import BUILDING, EXPRESSWAYS, RAMPS, crossings
from strongbridge.formats.maps.projects import Projects
from strongbridge.graph import Graph, indexed
from strongbridge.questions.network import ROAD_KEYS

MAX_NEAR = 5_000_000  # pairs of vertices
USUAL_NEAR = 200  # metres, on a map
CROSSING = 500  # metres of road that cost as much as a bridge or a level crossing
_BESIDE = 10  # metres from a road, within which a link follows it
_SAMPLES = 5  # points of a link

Flags = NDArray[np.bool_]


class Candidates(NamedTuple):
    """Links that could be built, one in each row. A cost that is not given is NaN."""

    tails: Indices
    heads: Indices
    two_way: Flags
    costs: NDArray[np.float64]
    names: NDArray[Any]  # this and the next hold text, or None
    crosses: NDArray[Any]

    def take(self, rows: Any) -> "Candidates":
        """Return only some rows."""
        return Candidates._make(column[rows] for column in self)


def links_between(
    tails: NDArray[Any], heads: NDArray[Any], two_way: bool, costs: Any = np.nan
) -> Candidates:
    """Return links without names between some vertices, given by their indices."""
    ends = tails.astype(np.int32), heads.astype(np.int32)
    size, blank = len(tails), np.full(len(tails), None)
    priced = np.full(size, costs, np.float64)
    return Candidates(*ends, np.full(size, two_way), priced, blank, blank)


def joined(kinds: Sequence[Candidates], positions: Positions | None) -> Candidates:
    """Return all the links, priced: with no cost, by their length, or with no map 1."""
    every = Candidates(*map(np.concatenate, zip(*kinds, strict=True)))
    unpriced = np.isnan(every.costs)
    every.costs[unpriced] = (
        1
        if positions is None
        else positions.distances(every.tails[unpriced], every.heads[unpriced])
    )
    is_priced = ~np.isnan(every.costs)  # an end with no position gives no length
    return every.take(is_priced)


def listed(
    graph: Graph, rows: Sequence[tuple[Edge, float | None]], two_way: bool
) -> Candidates:
    """Return the links that someone has named by their ends, each with any cost."""
    tails, heads = (
        indexed(graph).vertex_index.indices(e[k] for e, _ in rows) for k in range(2)
    )
    costs = [np.nan if cost is None else cost for _, cost in rows]
    return links_between(tails, heads, two_way, costs)


def drawn(positions: Positions, projects: Projects, two_way: bool) -> Candidates:
    """Return links between the junctions at which some lines start and end."""
    ends, source = projects.ends, projects.ends.source
    if positions.in_degrees and not ends.in_degrees:
        raise source.error("the projection of the coordinates is unknown")
    sites, moved = _streets(positions).sites(ends.centres, np.ones(len(ends.centres)))
    for k in np.flatnonzero((moved > FAR) & positions.in_degrees)[:1]:
        line = k % len(projects.costs) + 1
        raise source.error(f"line {line:,} ends {moved[k]:,.0f} m from any street")
    tails, heads = sites.vertices.reshape(2, -1)
    links = links_between(tails, heads, two_way, projects.costs)
    return links._replace(names=projects.names.astype(object))


def _streets(positions: Positions) -> Frontage:
    return Frontage(positions, np.ones(positions.graph.n_vertices, bool))


def buildable(
    links: Candidates, positions: Positions, extract: Extract | None
) -> Candidates:
    """Drop the links along a road or through a building, and price the others."""
    lengths = positions.distances(links.tails, links.heads)
    starts, ends = (positions.points.take(end, axis=0) for end in links[:2])
    ends[:, 0] -= 360 * np.round((ends[:, 0] - starts[:, 0]) / 360)
    beside, streets = np.zeros(len(lengths), np.int64), _streets(positions)
    spans = ends - starts
    for k in range(_SAMPLES if streets else 0):
        rows = np.flatnonzero(2 * (beside + _SAMPLES - k) >= _SAMPLES)  # still in doubt
        if not len(rows):
            break
        points = starts[rows] + spans[rows] * (k + 1) / (_SAMPLES + 1)
        gaps = streets.distances(points, _BESIDE + 1)
        beside[rows] += gaps <= np.minimum(_BESIDE, lengths[rows] / 8)
    is_kept = (2 * beside < _SAMPLES) & (lengths > 1)  # the sides of a barrier are one
    links = links._replace(costs=lengths).take(is_kept)
    if extract is None or not is_kept.any():
        return links
    found = crossings(extract, starts[is_kept], ends[is_kept])
    is_kept, crossed = ~found.pop(BUILDING), np.array([*found.values()]).T
    for k in np.flatnonzero(crossed.any(axis=1) & is_kept).tolist():
        links.crosses[k] = series([*compress(found, crossed[k])])
    costs = links.costs + CROSSING * crossed.sum(axis=1)
    return links._replace(costs=costs).take(is_kept)


def is_mostly_two_way(graph: Graph) -> bool:
    """Return whether at least half of the edges have a way back."""
    return 2 * int(np.count_nonzero(_is_one_way(graph))) <= graph.n_edges


def reversals(graph: Graph) -> Candidates:
    """Return links that make one-way edges two-way, but no expressway or roundabout."""
    must_stay = _has(graph, "highway", EXPRESSWAYS + RAMPS)
    must_stay |= _has(graph, "junction", ("roundabout", "circular"))
    tails, heads = indexed(graph).ends()
    keys = keys_of(heads, tails)[_is_one_way(graph) & ~must_stay]
    return links_between(*ends_of(distinct(keys)), two_way=False)


def nearby(positions: Positions, metres: float, two_way: bool) -> Candidates:
    """Return the links within a distance, between vertices that no edge joins."""
    from scipy.spatial import KDTree

    graph = positions.graph
    usable = np.flatnonzero(
        positions.known & ~_is_out_of_reach(graph) & ~marked(graph, "centroid")
    )
    tree = KDTree(positions.in_metres(positions.points[usable]))
    if _too_many(tree, metres):
        raise TooLargeError(
            f"more than {MAX_NEAR:,} pairs of vertices, which is the limit, lie within "
            f"{metres:g} metres; give a shorter distance"
        )
    pairs = usable[tree.query_pairs(metres, output_type="ndarray")]
    keys, ends = np.sort(keys_of(*pairs.T)), indexed(graph).ends()
    tails, heads = ends_of(
        keys[~np.isin(keys, keys_of(np.minimum(*ends), np.maximum(*ends)))]
    )
    if not two_way:
        tails, heads = np.append(tails, heads), np.append(heads, tails)
    return links_between(tails, heads, two_way)


def _too_many(tree: Any, metres: float) -> bool:
    """Count the pairs in growing batches, so that a huge number is refused soon."""
    found, start = 0, 0
    while start < tree.n and found <= 2 * MAX_NEAR:
        batch = tree.data[start : 2 * start + 1]
        found += tree.query_ball_point(batch, metres, return_length=True).sum()
        found, start = found - len(batch), 2 * start + 1
    return found > 2 * MAX_NEAR


def has_kinds_of_road(graph: Graph) -> bool:
    """Return whether the edges say which are motorways, bridges and the like."""
    return any(key in indexed(graph).edge_values for key in ROAD_KEYS)


def _is_one_way(graph: Graph) -> Flags:
    """Flag the edges with no way back between their ends, on any line."""
    tails, heads = indexed(graph).ends()
    return ~np.isin(keys_of(heads, tails), keys_of(tails, heads))


def _is_out_of_reach(graph: Graph) -> Flags:
    """Flag the vertices on an expressway, or with only ramps, bridges and tunnels."""
    ends = np.array(indexed(graph).ends())

    def touch(edges: Flags) -> Flags:
        return np.bincount(ends[:, edges].ravel(), minlength=graph.n_vertices) > 0

    is_fast = _has(graph, "highway", EXPRESSWAYS)
    is_fast &= _is_one_way(graph) | _has(graph, "highway", ("motorway",))
    apart = _has(graph, "highway", RAMPS) | _has(graph, "frontage", ("false",))
    apart |= _has(graph, "bridge", None) | _has(graph, "tunnel", None)
    return touch(is_fast) | touch(apart) & ~touch(~apart)


def _has(graph: Graph, key: str, values: Collection[str] | None) -> Flags:
    """Flag the edges with one of these values; for None, with any that means yes."""

    def matches(value: Any) -> bool:
        texts = {str(part).lower() for part in parts_of(value)} - {"none"}
        if values is None:
            return bool(texts - {"", "no", "false", "f", "0", "0.0"})
        return not texts.isdisjoint(values)

    if (column := indexed(graph).edge_values.get(key)) is None:
        return np.zeros(graph.n_edges, bool)
    return np.fromiter(map(cache(matches), map(str, as_list(column))), bool)
