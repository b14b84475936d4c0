"""OpenStreetMap: the ways of one profile, split at their junctions."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import BOTH, Column, kept_names
from strongbridge._inputs.geometry import Points
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.roster import Roster
from strongbridge._inputs.vertex_values import VertexColumn
from strongbridge._inputs.wording import count
from strongbridge._kernels.base.arrays import check_count
from strongbridge._kernels.base.keys import distinct
from strongbridge.errors import TooLargeError
from strongbridge.formats.maps.border import beyond_the_edge, main_dead_ends
from strongbridge.formats.maps.earth import position_columns, steps
from strongbridge.formats.maps.extract import (
    Extract,
    Longs,
    Nodes,
    open_extract,
    tags_of,
    unescaped,
)
from strongbridge.formats.maps.profiles import MAIN_ROADS, PROFILES
from strongbridge.formats.maps.shared_lines import SharedLines
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.source import Source

Flags = NDArray[np.bool_]

_STANDARD = "name", "id", "length", "geometry"
MAX_VALUES = 200_000_000  # edges times tags, where all tags are kept


class _Roads(NamedTuple):
    """The ways that a profile may use, in the order of the file."""

    ids: Longs
    ways: NDArray[np.int8]  # in which each runs
    is_main: Flags
    tags: Mapping[str, tuple[list[int], list[str]]]  # which have a key, and its values


class _Pieces(NamedTuple):
    """The stretches of the roads between missing nodes. Each has two nodes or more."""

    ids: Longs  # of the nodes, end to end
    points: Points
    starts: Longs
    road: Longs  # of each piece
    cut: Longs  # the nodes next to a missing one


def read_osm(source: Source, options: Options) -> Parsed:
    profile = options.profile or "drive"
    with open_extract(source) as extract:
        roads, nodes = _read_roads(extract, profile, _wanted_tags(options))
        box = extract.box
    del extract  # with its index of all nodes
    pieces = _pieces(roads, nodes)
    lacking = len(distinct(nodes.ids[np.isnan(nodes.points[:, 0])]))
    del nodes
    if not len(pieces.starts):
        problem = f"the extract has no road for the profile {profile}"
        if lacking:
            raise source.error(f"{problem}: it lacks the nodes of its ways")
        others = ", ".join(name for name in PROFILES if name != profile)
        raise source.error(f"{problem}; --profile (profile= in Python) takes {others}")
    used = count(len(distinct(pieces.road)), "way")
    source.notes.append(f"The profile is {profile}, with {used}.")
    if lacking:
        source.notes.append(f"They are cut at {count(lacking, 'missing node')}.")
    return _split(source, options, roads, pieces, box)


def _wanted_tags(options: Options) -> tuple[str, ...] | None:
    """Return the keys to keep beside the name, or None for all."""
    if options.edge_attributes is True:
        return options.tags
    return tuple(key for key in options.edge_attributes or () if key not in _STANDARD)


def _read_roads(
    extract: Extract, name: str, keys: tuple[str, ...] | None
) -> tuple[_Roads, Nodes]:
    profile, osmium = PROFILES[name], extract.osmium
    kinds = profile.highways | profile.if_granted
    # Nodes such as crossings pass too, so that the scan is never long out of Python.
    of_kind = osmium.filter.TagFilter(*(("highway", kind) for kind in kinds))
    of_kind.enable_for(osmium.osm.WAY)
    ids, ways, is_main = list[int](), bytearray(), bytearray()
    values: dict[str, tuple[list[int], list[str]]] = defaultdict(lambda: ([], []))
    texts: dict[str, str] = {}
    columns = bytearray(), bytearray(), bytearray()  # these grow in place
    for batch in extract.scan(
        osmium.osm.WAY, osmium.filter.KeyFilter("highway"), of_kind
    ):
        lists = []
        for fields in batch:
            if fields[0][0] != "w" or not (
                way := profile.ways(tags := tags_of(fields[1]))
            ):
                continue
            tags["name"] = tags.get("name") or tags.get("ref", "")
            for key in tags if keys is None else ("name", *keys):
                if text := tags.get(key):
                    if text not in texts:
                        texts[text] = unescaped(text)
                    rows, found = values[key]
                    rows.append(len(ids))
                    found.append(texts[text])
            ids.append(int(fields[0][1:]))
            ways.append(way)
            is_main.append(tags["highway"] in MAIN_ROADS)
            lists.append(fields[2])
        for column, part in zip(columns, extract.nodes(lists), strict=True):
            column += part.tobytes()
    roads = _Roads(
        np.array(ids, np.int64),
        np.frombuffer(ways, np.int8),
        np.frombuffer(is_main, bool),
        {unescaped(key): found for key, found in values.items()},
    )
    sizes, node_ids = (np.frombuffer(column, np.int64) for column in columns[:2])
    check_count(len(node_ids), "nodes of roads")
    return roads, Nodes(sizes, node_ids, np.frombuffer(columns[2]).reshape(-1, 2))


def _pieces(roads: _Roads, nodes: Nodes) -> _Pieces:
    sizes, ids, points = nodes
    offsets = np.cumsum(sizes) - sizes
    # Extracts that were joined may hold a way twice. The later one counts.
    is_latest = np.zeros(len(sizes), bool)
    is_latest[len(sizes) - 1 - np.unique(roads.ids[::-1], return_index=True)[1]] = True
    present = ~np.isnan(points[:, 0]) & np.repeat(is_latest, sizes)
    follows = np.ones(len(ids), bool)  # another node of its way
    follows[offsets[sizes > 0]] = False
    gaps = np.flatnonzero(follows[1:] & (present[1:] != present[:-1]))
    cut = ids[np.where(present[gaps], gaps, gaps + 1)]
    follows[1:] &= present[:-1]
    keep = present.copy()
    keep[1:] &= ~(follows[1:] & (ids[1:] == ids[:-1]))
    starts = np.flatnonzero(keep & ~follows)
    lengths = np.add.reduceat(keep, starts, dtype=np.int64)
    keep[starts[lengths == 1]] = False
    starts, lengths = starts[lengths > 1], lengths[lengths > 1]
    if not keep.all():
        ids, points = ids[keep], points[keep]
    road = offsets.searchsorted(starts, "right") - 1
    return _Pieces(ids, points, np.cumsum(lengths) - lengths, road, cut)


def _junctions(pieces: _Pieces) -> tuple[Longs, Longs]:
    """Return the ids of the vertices, and where among the nodes there is one."""
    ids, ordered = pieces.ids, np.sort(pieces.ids)
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    del ordered
    ends = ids[pieces.starts], ids[pieces.starts - 1]
    vertices = distinct(np.concatenate([repeated, *ends]))
    return vertices, np.flatnonzero(_are_among(ids, vertices))


def _are_among(ids: Longs, ordered: Longs) -> Flags:
    if not len(ordered):
        return np.zeros(len(ids), bool)
    parts = np.array_split(ids, len(ids) // 2**16 + 1)
    return np.concatenate(
        [ordered.take(ordered.searchsorted(p), mode="clip") == p for p in parts]
    )


def _split(
    source: Source, options: Options, roads: _Roads, pieces: _Pieces, box: Points | None
) -> Parsed:
    vertices, at = _junctions(pieces)
    vertex = vertices.searchsorted(pieces.ids[at]).astype(np.int32)
    piece = pieces.starts.searchsorted(at, "right") - 1
    # A segment runs from junction k to junction k + 1 of the same piece.
    k = np.flatnonzero(piece[1:] == piece[:-1])
    road = pieces.road[piece[k]]
    del piece

    roster, points = Roster(vertices), np.empty((len(vertices), 2))
    points[vertex.astype(np.intp)] = pieces.points[at]
    outside = beyond_the_edge(pieces.points, pieces.starts, box)
    outside |= _are_among(pieces.ids, distinct(pieces.cut))
    border = main_dead_ends(
        len(vertices), vertex[k], vertex[k + 1], roads.is_main[road]
    )
    border.put(vertex[outside[at]], True)
    outside[at] = False
    strays = k[np.logical_or.reduceat(outside, at)[k]]  # between their ends
    border.put(np.append(vertex[strays], vertex[strays + 1]), True)
    attributes = position_columns(roster, points)
    attributes["border"] = VertexColumn(roster, border, np.ones(len(border), bool))

    # A two-way loop is two edges, one for each way round.
    ways = roads.ways[road]
    is_two_way = ways == BOTH if options.directed is None else not options.directed
    loops = np.flatnonzero((vertex[k] == vertex[k + 1]) & is_two_way)
    first, last = np.append(k, k[loops] + 1), np.append(k + 1, k[loops])
    road, ways = np.append(road, road[loops]), np.append(ways, ways[loops])

    values: dict[str, Column] = {}
    if options.edge_attributes is not False:
        values = _tag_columns(source, options, roads, road)
        values["id"] = roads.ids[road]
        values["length"] = np.add.reduceat(steps(pieces.points), at)[
            np.minimum(first, last)
        ]
        rows = (at[end].astype(np.int32) for end in (first, last))
        values["geometry"] = SharedLines(pieces.points, *rows)
    edges = Numbered(roster, vertex[first], vertex[last])
    return Parsed("osm", edges, True, ways, values, attributes)


def _tag_columns(
    source: Source, options: Options, roads: _Roads, road: Longs
) -> dict[str, Any]:
    """Return a column for the name and each kept tag. `road` is that of each edge."""
    keys = ["name", *(key for key in roads.tags if key not in _STANDARD)]
    if isinstance(options.edge_attributes, tuple):  # raises for a tag that none has
        kept_names([*keys, *_STANDARD], options.edge_attributes, source.error)
    if len(keys) * len(road) > MAX_VALUES:
        raise source.error(
            f"{len(keys):,} tags on {len(road):,} edges are past the limit of "
            f"{MAX_VALUES:,} values; list those to keep in edge_attributes",
            kind=TooLargeError,
        )
    columns = {}
    for key in keys:
        rows, texts = roads.tags.get(key, ([], []))
        column = np.full(len(roads.ids), None)
        column[rows] = np.array(texts, object)
        columns[key] = column[road]
    return columns
