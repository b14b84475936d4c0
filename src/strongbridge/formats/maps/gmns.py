"""Read GMNS: a table of links, with the table of nodes that lies beside it."""

import io
import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.directions import coded, flagged
from strongbridge._inputs.edge_values import (
    Column,
    as_floats,
    as_list,
    is_missing,
    take_values,
)
from strongbridge._inputs.geometry import Geometry, Points
from strongbridge._inputs.numbering import Numbered, restrict
from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.vertex_values import (
    moved_columns,
    vertex_columns,
)
from strongbridge._inputs.wording import count
from strongbridge.formats.maps.earth import in_space, position_columns
from strongbridge.formats.maps.profiles import DEFAULT_PROFILE, PROFILES
from strongbridge.formats.maps.projections import to_degrees
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.delimited import read_table
from strongbridge.formats.tables.headed import HeadedTable
from strongbridge.formats.tables.named_edges import number_named, spelling

# In the header, which titles may stand above. A Shapefile cuts the name short.
_USES = re.compile(rb"(?im)^(?=.*from[_ ]node).*?\b(allowed[_ ]us(?:es?)?)\b")
_LONGEST_TOP = 1 << 16  # bytes
_STANDARD = {"name": "label", "zone_id": "zone"}
_OWN = "node_id", "x_coord", "y_coord"
_UNITS = {"metres": 1, "feet": 0.3048, "kilometres": 1000, "miles": 1609.344}


def is_gmns(source: Source) -> bool:
    """Return whether a table with the header of GMNS's links has nodes beside it."""
    nodes = "link" in source.file_name and source.beside(_companion(source, "node"))
    return bool(nodes and re.search(rb"(?i)node[_ ]id", nodes[:4096]))


def _companion(source: Source, kind: str) -> str:
    """Return the name of another table: node.csv for link.csv."""
    return kind.join(Path(source.member).name.lower().rsplit("link", 1))


def _table(source: Source, kind: str, column: str) -> HeadedTable | None:
    """Return the table of a kind beside the links, if it has one with that column."""
    name = _companion(source, kind)
    if "link" not in source.file_name or (data := source.beside(name)) is None:
        return None
    stream = io.BytesIO(data)
    stream.name = str(Path(source.name).with_name(name))
    with open_source(stream, source.encoding) as other:
        table = HeadedTable(other, lambda names: column in map(_folded, names))
    table.names = [*map(_folded, table.names)]
    return table if table.names else None


def _folded(name: str) -> str:
    return name.strip().casefold().replace(" ", "_")


def _node_name(value: Any) -> str:
    """Return an id as text. A column that once had a gap has 7.0 for 7."""
    return re.sub(r"^(-?\d+)\.0+$", r"\1", spelling(str(value)))


def read_gmns(source: Source, options: Options) -> Parsed:
    """Read the links that a profile may use, between the nodes of the table beside."""
    if (nodes := _table(source, "node", "node_id")) is None:
        raise source.error("GMNS needs a node.csv with a node_id beside its link.csv")
    found = _USES.search(source.head[:_LONGEST_TOP])
    uses, asked = found[1].decode() if found else "", options.edge_attributes
    wanted = (*(asked or ()), uses) if uses and asked is not True else asked
    links = read_table(source, options._replace(format=None, edge_attributes=wanted))
    edges, order = _with_nodes(source, links.edges, nodes)
    source.notes.append(f"The vertices are those of {Path(nodes.source.name).name}.")
    attributes = vertex_columns(_node_values(nodes, order), edges.vertex_index)
    values = {} if asked is False else dict(links.values)
    if isinstance(asked, tuple) and uses not in asked:
        values.pop(uses, None)
    if set(_OWN) <= set(nodes.names):
        axes = (nodes.coordinates(nodes.names.index(name)) for name in _OWN[1:])
        points = np.column_stack([*axes])[order]
        points[~np.isfinite(points).all(axis=1)] = np.nan
        located = to_degrees(source, points, crs := _declared_crs(source))
        attributes |= position_columns(edges.vertex_index, *located)
        if isinstance(lines := values.get("geometry"), Geometry):
            drawn = Geometry(
                lines.offsets, to_degrees(source, lines.points, crs).points
            )
            values["geometry"] = _from_their_sources(drawn, located.points, edges)
        if located.in_degrees and (lengths := values.get("length")) is not None:
            values["length"] = _in_metres(source, lengths, located.points, edges)
    parsed = Parsed("gmns", edges, True, links.ways, values, attributes)
    if uses not in links.values:
        return parsed
    name = options.profile or DEFAULT_PROFILE
    is_open = _are_open(source, links.values[uses], name)
    if not is_open.any():
        raise source.error(f"no link's {uses} is for the profile {name}")
    if closed := int(np.count_nonzero(~is_open)):
        left_out = count(closed, "link")
        source.notes.append(f"By {uses}, the profile {name} leaves out {left_out}.")
    return _with_links(parsed, np.flatnonzero(is_open)) if closed else parsed


def _node_values(nodes: HeadedTable, order: Any) -> dict[str, Any]:
    """Return the attributes of the vertices, which are in these rows of the table."""
    found = {}
    for i, name in enumerate(nodes.names):
        if name not in ("", *_OWN) and not is_missing(column := nodes.values(i)).all():
            found[name] = column[order]
    found |= {new: found[old] for old, new in _STANDARD.items() if old in found}
    is_centroid = flagged(coded(found.get("node_type", [])), "centroid".__eq__)
    return found | {"centroid": is_centroid} if is_centroid.any() else found


def _are_open(source: Source, column: Column, profile: str) -> NDArray[np.bool_]:
    """Flag the links whose uses are for a profile, or are not stated."""

    def listed(text: Any) -> set[str]:
        return set(re.findall(r"[^\s,;|]+", str(text or "").casefold()))

    fitting = {"all", *PROFILES[profile].uses}
    groups = _table(source, "use_group", "use_group")
    if groups is not None and "uses" in groups.names:
        columns = (groups.texts(groups.names.index(k)) for k in ("use_group", "uses"))
        members = dict(zip(*columns, strict=True))
        for _ in members:  # a group may hold others
            fitting |= {_folded(g) for g in members if listed(members[g]) & fitting}
    texts, codes = coded(as_list(column))
    found = [set() if text == "None" else listed(text) for text in texts]
    known = fitting.union(*(other.uses for other in PROFILES.values()))
    if known.isdisjoint(set().union(*found)):
        return np.ones(len(codes), bool)
    return np.array([not uses or bool(uses & fitting) for uses in found]).take(codes)


def _with_links(parsed: Parsed, rows: NDArray[np.intp]) -> Parsed:
    """Return some of the links, without the nodes that only the others have."""
    vertex_index, tails, heads = parsed.edges
    keep = np.ones(vertex_index.size, bool)
    keep.put(np.append(tails, heads), False)
    keep.put(np.append(tails[rows], heads[rows]), True)
    edges = restrict(Numbered(vertex_index, tails[rows], heads[rows]), keep)
    old = np.flatnonzero(keep).astype(np.int32)
    return parsed._replace(
        edges=edges,
        ways=np.broadcast_to(parsed.ways, len(tails))[rows],
        values=take_values(parsed.values, rows),
        attributes=moved_columns(parsed.attributes or {}, edges.vertex_index, old),
    )


def _with_nodes(
    source: Source, links: Numbered, nodes: HeadedTable
) -> tuple[Numbered, Any]:
    """Return the links between all the nodes, and the row of each vertex."""
    rows: dict[str, int] = {}
    ids = nodes.texts(nodes.names.index("node_id"))
    for k, name in enumerate(map(_node_name, ids)):
        if not name or rows.setdefault(name, k) != k:
            repeated = f"the node {show(name)} is repeated"
            problem = repeated if name else "a node has no id"
            raise nodes.source.error(problem, nodes.rows[k].line)
    used = links.vertex_index
    names = [_node_name(v) for v in used.take(np.arange(used.size))]
    for name in names:
        if name not in rows:
            problem = f"the node {show(name)} is not in {Path(nodes.source.name).name}"
            raise source.error(f"{problem}; --format csv reads the links alone")
    everyone = np.arange(len(rows), dtype=np.int32)
    vertex_index, moved, _ = number_named(list(rows), everyone, everyone)
    new = moved.take([rows[name] for name in names])
    edges = Numbered(vertex_index, new.take(links.tails), new.take(links.heads))
    return edges, np.argsort(moved)


def _declared_crs(source: Source) -> str | None:
    config = _table(source, "config", "crs")
    if config is None or not config.rows:
        return None
    crs = config.texts(config.names.index("crs"))[0].strip()
    return f"EPSG:{crs}" if crs.isdecimal() else crs or None


def _from_their_sources(lines: Geometry, points: Points, edges: Numbered) -> Geometry:
    """Turn round the lines that are drawn from the target, as GMNS allows."""
    drawn, first, last = lines.courses()
    known, turned = np.flatnonzero(first != last), np.zeros(len(lines), bool)
    along = drawn[last[known]] - drawn[first[known]]
    turned[known] = (along * _spans(points, edges)[known]).sum(axis=1) < 0
    return lines.take(np.arange(len(lines)), turned)


def _spans(points: Points, edges: Numbered) -> Points:
    return points.take(edges.heads, axis=0) - points.take(edges.tails, axis=0)


def _in_metres(
    source: Source, column: Column, points: Points, edges: Numbered
) -> Column:
    """Return lengths in metres, by the unit that fits the distances between nodes."""
    lengths = as_floats(column)
    direct = np.linalg.norm(_spans(in_space(points), edges), axis=1)
    if not (known := (lengths > 0) & (direct > 0)).any():
        return column
    ratio = np.median(lengths[known] / direct[known])
    for unit, metres in _UNITS.items():
        if metres != 1 and 0.9 < ratio * metres < 1.4:
            source.notes.append(f"The lengths are turned from {unit} into metres.")
            return lengths * metres
    return column
