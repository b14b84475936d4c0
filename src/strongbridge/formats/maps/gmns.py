"""GMNS: a table of links, with the table of nodes that lies beside it."""

import io
from pathlib import Path
from typing import Any

import numpy as np

from strongbridge._inputs.edge_values import Column, as_floats, is_missing
from strongbridge._inputs.geometry import Geometry, Points
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.roster import show
from strongbridge._inputs.vertex_values import VertexColumn
from strongbridge.formats.maps.earth import in_space, position_columns
from strongbridge.formats.maps.projections import to_degrees
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import Source, starts_with
from strongbridge.formats.tables.headed import HeadedTable
from strongbridge.formats.tables.names import number_named, spelling
from strongbridge.formats.tables.table import read_table

_has_link_header = starts_with(rb"(?:[^\n]*+\n){0,20}?(?=[^\n]*from_node)[^\n]*to_node")
_STANDARD = {"name": "label", "zone_id": "zone"}
_OWN = "node_id", "x_coord", "y_coord"
_UNITS = {"metres": 1, "feet": 0.3048, "kilometres": 1000, "miles": 1609.344}


def is_gmns(source: Source) -> bool:
    return (
        "link" in source.file_name
        and _has_link_header(source)
        and b"node_id"
        in (source.beside(_companion(source, "node")) or b"")[:4096].lower()
    )


def _companion(source: Source, kind: str) -> str:
    """Return the name of another table: node.csv for link.csv."""
    return kind.join(Path(source.member).name.lower().rsplit("link", 1))


def _table(source: Source, kind: str, column: str) -> HeadedTable | None:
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
    return name.strip().casefold()


def read_gmns(source: Source, options: Options) -> Parsed:
    if (nodes := _table(source, "node", "node_id")) is None:
        raise source.error("GMNS needs a node.csv with a node_id beside its link.csv")
    links = read_table(source, options._replace(format="csv"))
    edges, order = _with_nodes(source, links.edges, nodes)
    source.notes.append(f"The vertices are those of {Path(nodes.source.name).name}.")
    attributes = {}
    for i, name in enumerate(nodes.names):
        if name and name not in _OWN:
            column = nodes.values(i)[order]
            if (present := ~is_missing(column)).any():
                attributes[name] = VertexColumn(edges.roster, column, present)
    attributes |= {
        new: attributes[old] for old, new in _STANDARD.items() if old in attributes
    }
    values = dict(links.values)
    if set(_OWN) <= set(nodes.names):
        axes = (nodes.numbers(nodes.names.index(a), "the coordinate") for a in _OWN[1:])
        points = np.column_stack([*map(as_floats, axes)])[order]
        points[~np.isfinite(points).all(axis=1)] = np.nan
        crs = _declared_crs(source)
        points, in_degrees, projection = to_degrees(source, points, crs)
        attributes |= position_columns(
            edges.roster, points, in_degrees=in_degrees, projection=projection
        )
        if isinstance(lines := values.get("geometry"), Geometry):
            lines = Geometry(
                lines.offsets, to_degrees(source, lines.points, crs).points
            )
            values["geometry"] = _from_their_sources(lines, points, edges)
        if in_degrees and "length" in values:
            values["length"] = _in_metres(source, values["length"], points, edges)
    return Parsed("gmns", edges, True, links.ways, values, attributes)


def _with_nodes(
    source: Source, links: Numbered, nodes: HeadedTable
) -> tuple[Numbered, Any]:
    """Return the links between all the nodes, and the row of each vertex."""
    rows: dict[str, int] = {}
    for k, name in enumerate(map(spelling, nodes.texts(nodes.names.index("node_id")))):
        if not name or rows.setdefault(name, k) != k:
            problem = (
                f"the node {show(name)} is repeated" if name else "a node has no id"
            )
            raise nodes.source.error(problem, nodes.rows[k].line)
    names = [spelling(str(v)) for v in links.roster.take(np.arange(links.roster.size))]
    for name in names:
        if name not in rows:
            problem = f"the node {show(name)} is not in {Path(nodes.source.name).name}"
            raise source.error(f"{problem}; --format csv reads the links alone")
    everyone = np.arange(len(rows), dtype=np.int32)
    roster, moved, _ = number_named(list(rows), everyone, everyone)
    new = moved.take([rows[name] for name in names])
    return Numbered(roster, new.take(links.tails), new.take(links.heads)), np.argsort(
        moved
    )


def _declared_crs(source: Source) -> str | None:
    config = _table(source, "config", "crs")
    if config is None or not config.rows:
        return None
    crs = config.texts(config.names.index("crs"))[0].strip()
    return f"EPSG:{crs}" if crs.isdecimal() else crs or None


def _from_their_sources(lines: Geometry, points: Points, edges: Numbered) -> Geometry:
    """Turn round the lines that are drawn from the target, as GMNS allows."""
    drawn = np.flatnonzero(np.diff(lines.offsets))
    along = (
        lines.points[lines.offsets[drawn + 1] - 1] - lines.points[lines.offsets[drawn]]
    )
    turned = np.zeros(len(lines), bool)
    turned[drawn] = (along * _spans(points, edges)[drawn]).sum(axis=1) < 0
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
