"""A GIS layer of lines as a network, with an edge for each line."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.directions import direction_columns, may_mean_something_else
from strongbridge._inputs.edge_values import BOTH, as_floats, as_list, is_missing
from strongbridge._inputs.geometry import Geometry, Points
from strongbridge._inputs.headers import find_ends
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.roster import Roster, show
from strongbridge._inputs.wording import count
from strongbridge._kernels.base.keys import keys_of
from strongbridge.formats.maps.earth import (
    METRES_PER_DEGREE,
    Floats,
    position_columns,
    steps,
)
from strongbridge.formats.maps.gis import Features, read_features, shapely_for
from strongbridge.formats.maps.projections import to_degrees
from strongbridge.formats.reader import SAY_DIRECTION, Options, Parsed, note_direction
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.columns import find_columns
from strongbridge.formats.tables.entries import Table
from strongbridge.formats.tables.names import number_named
from strongbridge.formats.tables.rows import Row

Rows = NDArray[np.intp]

_NEAR = 1  # metre


class _Lines:
    """Lines of two points or more, in degrees if that is possible."""

    def __init__(self, source: Source, features: Features, *, split: bool) -> None:
        """Take a line for each feature, or if `split` for each separate part."""
        shapely, shapes = shapely_for(source), features.shapes.copy()
        several = shapely.get_num_geometries(shapes) > 1
        shapes[several] = shapely.line_merge(shapes[several], directed=True)
        self.rows: Rows = np.arange(len(shapes))
        if split:
            shapes, self.rows = shapely.get_parts(shapes, return_index=True)
            filled = ~shapely.is_empty(shapes)
            shapes, self.rows = shapes[filled], self.rows[filled]
        offsets = np.append(
            0, np.cumsum(shapely.get_num_coordinates(shapes), dtype=int)
        )
        found = to_degrees(source, shapely.get_coordinates(shapes), features.crs)
        points, self.in_degrees, self.projection = found
        self.geometry = Geometry(offsets, points)
        self.drawn: Rows = np.flatnonzero(np.diff(offsets))
        first, last = offsets[self.drawn], offsets[self.drawn + 1] - 1
        # Of those that are drawn: the end points, their distinct places, and lengths.
        places, at = np.unique(
            points[np.append(first, last)] @ (1, 1j), return_inverse=True
        )
        self.places = np.column_stack([places.real, places.imag])
        self.at = at.reshape(2, -1)
        moves = steps(points, in_degrees=self.in_degrees)
        moves[last] = 0
        self.lengths = np.full(len(shapes), np.nan)
        self.lengths[self.drawn] = np.add.reduceat(moves, first)

    def flat(self, points: Points) -> Points:
        """Return points in a plane where short distances are about metres."""
        if not self.in_degrees:
            return points
        east = (points[:, 0] - self.places[0, 0] + 180) % 360 - 180
        flat = np.column_stack([east * np.cos(np.radians(points[:, 1])), points[:, 1]])
        return np.asarray(flat * METRES_PER_DEGREE)


def read_lines(source: Source, options: Options) -> Parsed:
    features = _only_lines(source, read_features(source, _may_be_lines))
    names = list(features.columns)
    named = _by_columns(source, options, features)
    if named is not None:
        lines, edges, ends, points = named
        columns = list(features.columns.values())
    else:
        lines = _Lines(source, features, split=True)
        edges, points = _by_end_points(source, lines, len(features.shapes))
        # A column of directions that is empty says nothing.
        unsaid = {names[i] for i in direction_columns(names, ())}
        unsaid = {name for name in unsaid if is_missing(features.columns[name]).all()}
        names = [name for name in names if name not in unsaid]
        columns = [features.columns[name][lines.rows] for name in names]
        names, ends = [*names, "source", "target"], (len(names), len(names) + 1)

    asked = options.edge_attributes
    if isinstance(asked, tuple):
        asked = tuple(name for name in asked if name not in ("length", "geometry"))
    table = Table(source, options._replace(edge_attributes=asked), names, ends)
    parsed = table.parsed(
        features.format,
        edges,
        columns.__getitem__,
        lambda problem, row: source.error(
            f"feature {lines.rows[row] + 1:,}: {problem}"
        ),
    )
    values, ways = dict(parsed.values), parsed.ways
    if asked is not False:
        values["length"] = _lengths(source, lines, values.get("length"))
        values["geometry"] = lines.geometry
    if named is None and isinstance(ways, int) and not _gives_directions(names, ends):
        ways = ways if _are_drawn_twice(source, options, edges) else BOTH
    if not lines.in_degrees:
        source.notes.append(
            "The coordinate system is unknown, so a unit is taken for a metre."
        )
    attributes = position_columns(
        edges.roster, points, in_degrees=lines.in_degrees, projection=lines.projection
    )
    return Parsed(features.format, edges, True, ways, values, attributes)


def _may_be_lines(kind: str) -> bool:
    return any(word in kind for word in ("Line", "Curve", "Unknown"))


def _only_lines(source: Source, features: Features) -> Features:
    """Blank out the shapes that are not lines, or raise if that is all of them."""
    shapely, shapes = shapely_for(source), features.shapes
    kinds = shapely.get_type_id(shapes)
    types = shapely.GeometryType
    is_line = np.isin(kinds, [types.LINESTRING, types.MULTILINESTRING])
    if not np.any(is_line & ~shapely.is_empty(shapes)):
        others = sorted({shape.geom_type for shape in shapes[(kinds >= 0) & ~is_line]})
        only = f", only shapes of the type {' and '.join(others)}" * bool(others)
        raise source.error(f"the layer has no lines{only}")
    keep = is_line | (kinds < 0)
    if left_out := int(np.count_nonzero(~keep)):
        source.notes.append(
            f"Left out for not being lines: {count(left_out, 'feature')}."
        )
    columns = {name: column[keep] for name, column in features.columns.items()}
    return features._replace(shapes=shapes[keep], columns=columns)


def _by_columns(
    source: Source, options: Options, features: Features
) -> tuple[_Lines, Numbered, tuple[int, int], Points] | None:
    """Return the edges between the ends that two columns name, if there are such."""
    names = list(features.columns)
    header = Row(0, names, len(names))
    if options.columns:
        ends = find_columns(source, header, header, [], options)
    elif len(found := find_ends(names, loosely=True)) == 1:
        ends = found[0]
    else:
        return None
    titles = f"{show(names[ends[0]])} and {show(names[ends[1]])}"
    columns = [features.columns[names[i]] for i in ends]
    for row in np.flatnonzero(is_missing(columns[0]) | is_missing(columns[1]))[:1]:
        if options.columns:
            raise source.error(f"feature {row + 1:,} lacks one of {titles}")
        source.notes.append(f"The columns {titles} have gaps, so they are not used.")
        return None
    places: dict[str, int] = {}
    pairs = zip(*map(as_list, columns), strict=True)
    numbers = [
        places.setdefault(_as_name(v), len(places)) for pair in pairs for v in pair
    ]
    edges = number_named(list(places), *np.array(numbers, np.int32).reshape(-1, 2).T)
    lines = _Lines(source, features, split=False)
    points, agreement = _place_vertices(lines, edges)
    if not options.columns:
        if agreement < 0.5:  # they may be house numbers, or the names of side streets
            source.notes.append(f"The columns {titles} do not fit the lines' ends.")
            return None
        source.notes.append(f"The ends are in the columns {titles}.")
    return lines, edges, ends, points


def _as_name(value: Any) -> str:
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _place_vertices(lines: _Lines, edges: Numbered) -> tuple[Points, float]:
    """Turn round the lines that are drawn from their target, and place the vertices.

    Also return which share of the further ends at a vertex lie about there.
    """
    ends = np.array([edges.tails[lines.drawn], edges.heads[lines.drawn]], np.intp)
    keys = np.array([keys_of(vertex, place) for vertex in ends for place in lines.at])
    _, which, counts = np.unique(keys.ravel(), return_inverse=True, return_counts=True)
    votes = counts[which].reshape(4, -1)  # for each end lying at each end point
    turned = np.zeros(len(edges.tails), bool)
    turned[lines.drawn] = backwards = votes[1] + votes[2] > votes[0] + votes[3]
    lines.geometry = lines.geometry.take(np.arange(len(turned)), turned)
    places = lines.places[np.where(backwards, lines.at[::-1], lines.at).ravel()]
    points = np.full((edges.roster.size, 2), np.nan)
    points[ends.ravel()] = places
    gaps = np.linalg.norm(lines.flat(places) - lines.flat(points[ends.ravel()]), axis=1)
    further = len(gaps) - np.count_nonzero(~np.isnan(points[:, 0]))
    astray = np.count_nonzero(gaps > np.nanmedian(lines.lengths) / 2)
    if not further:  # no two lines share an id, which is wrong if they share points
        return points, float(len(lines.places) == len(gaps))
    return points, 1 - astray / further


def _by_end_points(
    source: Source, lines: _Lines, n_features: int
) -> tuple[Numbered, Points]:
    """Return the edges between the distinct end points, numbered from 0."""
    # In order of appearance, so that the numbers do not depend on the projection.
    order = np.argsort(np.unique(lines.at.T.ravel(), return_index=True)[1])
    tails, heads = np.argsort(order).astype(np.int32)[lines.at]
    edges, points = (
        Numbered(Roster(np.arange(len(order))), tails, heads),
        lines.places[order],
    )
    source.notes.append("Lines are joined where their end points are equal.")
    if undrawn := n_features - len(np.unique(lines.rows)):
        source.notes.append(
            f"Left out for lack of a line: {count(undrawn, 'feature')}."
        )
    if len(near := _near_misses(source, lines, edges, points)):
        x, y = points[near[0]]
        meet, are = ("meets", "is") if len(near) == 1 else ("meet", "are")
        source.notes.append(
            f"{count(len(near), 'end')} nearly {meet} another line, within {_NEAR} m, "
            f"and {are} not joined to it; the first is at {x:.10g}, {y:.10g}. To join "
            "them, snap and split the lines in a GIS."
        )
    return edges, points


def _near_misses(
    source: Source, lines: _Lines, edges: Numbered, points: Points
) -> Rows:
    """Return the vertices that lie on or beside a line that does not end there."""
    shapely, geometry = shapely_for(source), lines.geometry
    owners = np.repeat(np.arange(len(geometry)), np.diff(geometry.offsets))
    tree = shapely.STRtree(
        shapely.linestrings(lines.flat(geometry.points), indices=owners)
    )
    vertex, line = tree.query(shapely.points(lines.flat(points)), "dwithin", _NEAR)
    ends = np.array([edges.tails, edges.heads], np.intp)
    apart = (ends[0, line] != vertex) & (ends[1, line] != vertex)
    on_short_lines = ends[:, lines.lengths <= _NEAR]  # those are joined after all
    return np.setdiff1d(vertex[apart], on_short_lines)


def _gives_directions(names: list[str], ends: tuple[int, int]) -> bool:
    columns = direction_columns(names, ends)
    return not all(may_mean_something_else(names[i]) for i in columns)


def _are_drawn_twice(source: Source, options: Options, edges: Numbered) -> bool:
    """Return whether most lines have a reverse, and note what follows from that."""
    _, tails, heads = edges
    opposed = np.isin(keys_of(tails, heads), keys_of(heads, tails)) & (tails != heads)
    twice = len(tails) > 2 and 2 * int(np.count_nonzero(opposed)) > len(tails)
    how = "as it is drawn, since most have a reverse" if twice else "both ways"
    note = f"No column gives a direction, so each line runs {how}; or {SAY_DIRECTION}."
    note_direction(source, options, note)
    return twice


def _lengths(source: Source, lines: _Lines, column: Any) -> Floats:
    """Return the stated lengths if they are metres, and else the measured ones."""
    if column is None:
        return lines.lengths
    stated = as_floats(column)
    stated = np.where(stated >= 0, stated, lines.lengths)
    total, measured = stated[lines.drawn].sum(), lines.lengths[lines.drawn].sum()
    if not lines.in_degrees or abs(total - measured) <= 0.05 * measured:
        return stated
    source.notes.append("The stated lengths are not metres, so the lines are measured.")
    return lines.lengths
