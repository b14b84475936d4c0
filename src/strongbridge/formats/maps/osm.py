"""Read OpenStreetMap as a network: a profile's ways, cut at junctions and barriers."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import BOTH, kept_names
from strongbridge._inputs.geometry import Points
from strongbridge._inputs.links import Flags, flags_at
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.vertex_index import Indices, VertexIndex
from strongbridge._inputs.wording import count
from strongbridge._kernels.base.arrays import check_count
from strongbridge._kernels.base.keys import distinct, keys_of
from strongbridge.errors import TooLargeError
from strongbridge.formats.maps.earth import position_columns, steps
from strongbridge.formats.maps.extract import WAY, Extract, Rows, read_extract
from strongbridge.formats.maps.map_border import MapBorder
from strongbridge.formats.maps.profiles import (
    CLOSED,
    DEFAULT_PROFILE,
    FRONTAGE_KEYS,
    MAIN_ROADS,
    PROFILES,
    SQUARES,
    Profile,
    Tags,
    has_frontage,
)
from strongbridge.formats.maps.shared_lines import SharedLines
from strongbridge.formats.maps.speeds import way_times
from strongbridge.formats.maps.turns import BANNED_TURNS, read_turns
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.source import Source

_STANDARD = "name", "id", "length", "time", "geometry", "frontage"
MAX_VALUES = 200_000_000  # edges times tags, where all tags are kept
_NEXT_SIDE = 10**12  # added to a barrier's id, to name its next side


class _Pieces(NamedTuple):
    """The stretches of the roads between missing nodes. Each has two nodes or more."""

    nodes: Indices  # their rows, end to end
    starts: Rows
    way: Rows  # the row of each piece's
    cut: Indices  # the nodes next to a missing one
    lacking: int  # how many nodes are missing


class _Segments(NamedTuple):
    """The stretches of the roads between vertices."""

    points: Points  # of the pieces
    first: Indices  # the place among those where each segment starts
    last: Indices
    tails: Indices
    heads: Indices
    way: Rows
    ids: Rows  # of the vertices
    nodes: Rows  # of the vertices


def read_osm(source: Source, options: Options) -> Parsed:
    """Read the roads of an OpenStreetMap file that the chosen profile can use."""
    name = options.profile or DEFAULT_PROFILE
    extract, profile, notes = read_extract(source), PROFILES[name], source.notes
    runs = _directions(extract, profile)
    pieces = _pieces(extract, np.flatnonzero(runs))
    if not len(pieces.starts):
        problem = f"the extract has no road for the profile {name}"
        if pieces.lacking:
            raise source.error(f"{problem}: it lacks the nodes of its ways")
        others = ", ".join(other for other in PROFILES if other != name)
        raise source.error(f"{problem}; --profile (profile= in Python) takes {others}")
    segments = _split(extract, pieces, profile)
    points, first, last, tails, heads, way, ids, nodes = segments
    vertices, runs = VertexIndex(ids), runs[way]
    attributes: dict[str, Any] = position_columns(vertices, extract.points(nodes))
    attributes["border"] = _border(extract, pieces, segments)

    used = count(len(distinct(pieces.way)), "way")
    notes.append(f"The profile is {name}, with {used}.")
    if pieces.lacking:
        notes.append(f"Ways are cut at {count(pieces.lacking, 'missing node')}.")
    del pieces
    if options.directed is None:
        roads = nodes[tails], nodes[heads], way, runs
        if banned := read_turns(extract, profile, roads, notes):
            at = extract.nodes.ids[list(banned)].tolist()
            attributes[BANNED_TURNS] = dict(zip(at, banned.values(), strict=True))

    # A two-way loop is two edges, one for each way round.
    is_two_way = runs == BOTH if options.directed is None else not options.directed
    loops = np.flatnonzero((tails == heads) & is_two_way)
    rows = np.append(np.arange(len(way)), loops)
    edges = Numbered(vertices, tails[rows], heads[rows])
    parsed = Parsed("osm", edges, True, runs[rows], {}, attributes, extract=extract)
    if options.edge_attributes is False:
        return parsed
    values = _way_columns(source, options, extract, way[rows])
    lengths = _totals(steps(points), first, last)
    time, back = way_times(extract.ways, way, lengths, name, options.speeds, notes)
    values["length"], values["time"] = lengths[rows], np.append(time, back[loops])
    ends = np.append(first, last[loops]), np.append(last, first[loops])
    values["geometry"] = SharedLines(points, *ends)
    return parsed._replace(values=values, time_back=back[rows])


def _directions(extract: Extract, profile: Profile) -> NDArray[np.int8]:
    """Return the directions in which each way of the extract can be used."""
    ways, relations = extract.ways, extract.relations
    rows = distinct(np.append(ways.having("highway"), ways.having("route")))
    runs = np.full(len(ways), CLOSED, np.int8)
    runs[rows] = ways.classify(rows, profile.keys, profile.ways)

    def is_open_square(tags: Tags) -> bool:
        is_square = tags.get("type") == "multipolygon" and tags["highway"] in SQUARES
        return is_square and profile.ways({**tags, "area": "yes"}) != CLOSED

    areas = relations.having("highway")
    squares = areas[relations.classify(areas, profile.keys, is_open_square)]
    members = extract.members_of(squares)
    outlines = members.rows[(members.kinds == WAY) & (members.rows >= 0)]
    runs[outlines[~np.isin(outlines, rows)]] = BOTH
    return runs


def _pieces(extract: Extract, ways: Rows) -> _Pieces:
    """Cut some ways where the file lacks a node, and drop repeated nodes."""
    nodes, sizes = extract.nodes_of(ways)
    check_count(len(nodes), "nodes of roads")
    offsets, present = np.cumsum(sizes) - sizes, nodes >= 0
    follows = np.ones(len(nodes), bool)  # another node of its way
    follows[offsets[sizes > 0]] = False
    gaps = np.flatnonzero(follows[1:] & (present[1:] != present[:-1]))
    cut = nodes[np.where(present[gaps], gaps, gaps + 1)]
    follows[1:] &= present[:-1]
    keep = present.copy()
    keep[1:] &= ~(follows[1:] & (nodes[1:] == nodes[:-1]))
    starts = np.flatnonzero(keep & ~follows)
    lengths = np.add.reduceat(keep, starts, dtype=np.int64)
    keep[starts[lengths == 1]] = False
    starts, lengths = starts[lengths > 1], lengths[lengths > 1]
    way = ways[offsets.searchsorted(starts, "right") - 1]
    lacking = len(distinct(nodes[~present]))
    return _Pieces(nodes[keep], np.cumsum(lengths) - lengths, way, cut, lacking)


def _split(extract: Extract, pieces: _Pieces, profile: Profile) -> _Segments:
    """Cut the pieces at their junctions and at the barriers that stop a profile."""
    nodes, starts = pieces.nodes, pieces.starts
    barriers = extract.nodes.having("barrier")
    barriers = barriers[extract.nodes.classify(barriers, profile.keys, profile.stops)]
    is_vertex, ordered = np.zeros(len(extract.nodes), bool), np.sort(nodes)
    is_vertex.put(ordered[1:][ordered[1:] == ordered[:-1]], True)
    nearest = ordered.take(ordered.searchsorted(barriers), mode="clip")
    on_roads = barriers[nearest == barriers]
    for ends in nodes[starts], nodes[starts - 1], on_roads:
        is_vertex.put(ends, True)
    del ordered
    at = np.flatnonzero(is_vertex.take(nodes)).astype(np.int32)
    piece = starts.searchsorted(at, "right") - 1
    k = np.flatnonzero(piece[1:] == piece[:-1])
    first, last = at[k], at[k + 1]

    vertex_nodes = np.flatnonzero(is_vertex)
    ends = (np.cumsum(is_vertex, dtype=np.int32) - 1)[nodes[np.append(first, last)]]
    ids = extract.nodes.ids[vertex_nodes]

    # Each side of a barrier is a dead end. All but the first get a new vertex.
    sides = np.flatnonzero(np.isin(vertex_nodes, barriers).take(ends))
    sides = sides[np.argsort(keys_of(ends[sides], sides % len(k)), kind="stable")]
    rank = np.arange(len(sides)) - ends[sides].searchsorted(ends[sides])
    if len(sides := sides[rank > 0]):
        step = max(_NEXT_SIDE, int(ids[-1]) - int(ids[0]) + 1)
        new_ids = ids[ends[sides]] + step * rank[rank > 0]
        order = np.argsort(new_ids)
        ids = np.append(ids, new_ids[order])
        vertex_nodes = np.append(vertex_nodes, vertex_nodes[ends[sides[order]]])
        ends[sides[order]] = np.arange(len(ids) - len(sides), len(ids))
    tails, heads = np.split(ends, 2)
    points, way = extract.points(nodes), pieces.way[piece[k]]
    return _Segments(points, first, last, tails, heads, way, ids, vertex_nodes)


def _totals(values: Rows, first: Indices, last: Indices, add: Any = np.add) -> Any:
    """Return the sum of the values from each `first` to just before its `last`."""
    return add.reduceat(values, np.column_stack([first, last]).ravel())[::2]


def _border(extract: Extract, pieces: _Pieces, segments: _Segments) -> Flags:
    """Flag the vertices where a road may go on outside the map."""
    points, first, last, tails, heads, way, _, nodes = segments
    map_border, ends = MapBorder(extract), np.append(tails, heads)
    is_beyond = map_border.are_beyond(points)
    if len(pieces.cut):
        is_beyond |= flags_at(pieces.cut, len(extract.nodes))[pieces.nodes]
    found = flags_at(ends[is_beyond[np.append(first, last)]], len(nodes))
    # A road may also leave the map and come back between two junctions.
    strays = _totals(is_beyond, first, last, np.logical_or)
    found[ends[np.tile(strays & ~found[tails] & ~found[heads], 2)]] = True
    dead = np.flatnonzero((np.bincount(ends) == 1).take(ends))
    is_main = extract.ways.classify(
        way[dead % len(way)], ["highway"], lambda t: t.get("highway") in MAIN_ROADS
    )
    found[ends[dead]] |= map_border.lead_out(extract.points(nodes[ends[dead]]), is_main)
    return found


def _way_columns(
    source: Source, options: Options, extract: Extract, way: Rows
) -> dict[str, Any]:
    """Return the values that edges have from their ways, which are given by row."""
    ways, asked = extract.ways, options.edge_attributes
    wanted = options.tags if asked is True else tuple(asked or ())
    keys = ways.keys(way) if wanted is None or wanted else []
    if isinstance(asked, tuple):  # raises for a tag that none has
        kept_names([*keys, *_STANDARD], asked, source.error)
    keys = [k for k in keys if k not in _STANDARD and (wanted is None or k in wanted)]
    if len(keys) * len(way) > MAX_VALUES:
        raise source.error(
            f"{len(keys):,} tags on {len(way):,} edges are past the limit of "
            f"{MAX_VALUES:,} values; list those to keep in edge_attributes",
            kind=TooLargeError,
        )
    names = ways.column("name", way)
    unnamed = np.flatnonzero(~names.astype(bool))
    names[unnamed] = ways.column("ref", way[unnamed])
    columns = {"name": names} | {key: ways.column(key, way) for key in keys}
    columns["id"] = ways.ids[way]
    if not (frontage := ways.classify(way, FRONTAGE_KEYS, has_frontage)).all():
        columns["frontage"] = frontage
    return columns
