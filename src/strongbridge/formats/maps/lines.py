"""Read a GIS layer of lines as a network."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.directions import coded, have_reverses, implied_ways
from strongbridge._inputs.edge_values import (
    BOTH,
    FORWARD,
    as_floats,
    as_list,
    is_missing,
)
from strongbridge._inputs.headers import find_ends, words
from strongbridge._inputs.numbering import Numbered, number_columns
from strongbridge._inputs.vertex_index import VertexIndex, show
from strongbridge._inputs.wording import count
from strongbridge._kernels.base.keys import keys_of
from strongbridge._kernels.lines.contacts import first_equal
from strongbridge._kernels.lines.junctions import Junctions, LinePieces
from strongbridge.formats.maps.earth import (
    METRES_PER_DEGREE,
    Floats,
    in_space,
    position_columns,
    steps,
)
from strongbridge.formats.maps.layer_reading import Features, read_features, shapely_for
from strongbridge.formats.maps.levels import heights_of, layers_of
from strongbridge.formats.maps.projections import Located, to_degrees
from strongbridge.formats.maps.shared_lines import SharedLines
from strongbridge.formats.reader import (
    SAY_DIRECTION,
    SNAP,
    Options,
    Parsed,
    note_direction,
)
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.columns import find_by_names
from strongbridge.formats.tables.edge_table import EdgeTable
from strongbridge.formats.tables.named_edges import number_named

_OF_LENGTH = {"length", "len", "distance", "dist", "km"}
_ADDITIVE = _OF_LENGTH | {"time", "minutes", "seconds", "cost"}
_TAGS = "oneway", "junction", "layer", "bridge", "tunnel"


def read_lines(source: Source, options: Options) -> Parsed:
    """Read the layer of lines in a GeoPackage, a Shapefile or GeoJSON."""
    return parse_lines(source, options, read_features(source, _may_be_lines))


def parse_lines(source: Source, options: Options, features: Features) -> Parsed:
    """Return the edges of lines: between the ends that columns name, or as drawn."""
    features = _with_tags(_only_lines(source, features))
    names = list(features.columns)
    if named := _by_columns(source, options, features):
        pieces, located, vertices, titles = named
        ends = names.index(titles[0]), names.index(titles[1])
    else:
        pieces, located = _as_they_meet(source, options, features)
        vertices = VertexIndex(np.arange(len(pieces.places)))
        names, ends = [*names, "source", "target"], (len(names), len(names) + 1)
    rows = pieces.lines
    edges = Numbered(vertices, *np.array([pieces.tails, pieces.heads], np.int32))

    asked = options.edge_attributes
    if isinstance(asked, tuple):
        asked = tuple(name for name in asked if name not in ("length", "geometry"))
    table = EdgeTable(source, options._replace(edge_attributes=asked), names, ends)
    parsed = table.parsed(
        features.format,
        edges,
        lambda i: features.columns[names[i]][rows],
        lambda problem, row: source.error(f"feature {rows[row] + 1:,}: {problem}"),
        pieces.lengths,
    )
    values, ways = _shared_out(dict(parsed.values), pieces), parsed.ways
    if asked is not False:
        values["length"] = _lengths(source, pieces, located, values.get("length"))
        values["geometry"] = SharedLines(*pieces.course)
    if options.directed is not None:
        ways = FORWARD if options.directed else BOTH
    elif isinstance(ways, int) and not _are_drawn_twice(source, options, pieces):
        ways = implied_ways(names, lambda i: coded(features.columns[names[i]][rows]))
    if not located.in_degrees:
        problem = "Warning: the coordinate system is unknown"
        source.notes.append(f"{problem}, so a unit is taken for a metre.")
    attributes = position_columns(vertices, pieces.places, *located[1:])
    return Parsed(features.format, edges, True, ways, values, attributes)


def _may_be_lines(kind: str) -> bool:
    return any(word in kind for word in ("Line", "Curve", "Unknown"))


def _only_lines(source: Source, features: Features) -> Features:
    """Leave out the shapes that are not lines, or raise if that is all of them."""
    shapely, shapes = shapely_for(source), features.shapes
    kinds = shapely.get_type_id(shapes)
    types = shapely.GeometryType
    is_line = np.isin(kinds, [types.LINESTRING, types.MULTILINESTRING])
    if all(shape.is_empty for shape in shapes[is_line]):
        others = sorted({shape.geom_type for shape in shapes[(kinds >= 0) & ~is_line]})
        only = f", only shapes of the type {' and '.join(others)}" if others else ""
        raise source.error(f"the layer has no lines{only}")
    keep = is_line | (kinds < 0)
    if not (left_out := int(np.count_nonzero(~keep))):
        return features
    source.notes.append(f"Left out for not being lines: {count(left_out, 'feature')}.")
    columns = {name: column[keep] for name, column in features.columns.items()}
    return features._replace(shapes=shapes[keep], columns=columns)


def _with_tags(features: Features) -> Features:
    """Make columns of the tags that GDAL packs into one when it reads OpenStreetMap."""
    if (packed := features.columns.get("other_tags")) is None:
        return features
    (texts, codes), tags = coded(packed), {}
    for key in _TAGS:
        found = map(re.compile(f'"{key}"=>"([^"]*)"').search, map(str, texts))
        tags[key] = np.array([tag and tag[1] for tag in found], object).take(codes)
    return features._replace(columns=tags | features.columns)


def _as_they_meet(
    source: Source, options: Options, features: Features
) -> tuple[LinePieces, Located]:
    """Cut the lines where they meet. Each piece knows the row of its feature."""
    shapely, parts = shapely_for(source), features.shapes
    rows = np.arange(len(parts))
    if (shapely.get_num_geometries(parts) > 1).any():
        parts, rows = shapely.get_parts(parts, return_index=True)
    has_z = bool(shapely.has_z(parts).any())
    xyz, part = shapely.get_coordinates(parts, include_z=has_z, return_index=True)
    repeats = np.flatnonzero(np.diff(xyz[:, 0]) == 0) + 1
    repeats = repeats[xyz[repeats, 1] == xyz[repeats - 1, 1]]
    repeats = repeats[part[repeats] == part[repeats - 1]]
    # A line that never leaves its point stays, as a loop.
    repeats = repeats[shapely.length(parts[part[repeats]]) > 0]
    if len(repeats):
        xyz, part = np.delete(xyz, repeats, axis=0), np.delete(part, repeats)
    sizes = np.bincount(part)
    rows, offsets = rows[np.flatnonzero(sizes)], np.append(0, sizes[sizes > 0].cumsum())
    located = to_degrees(source, np.ascontiguousarray(xyz[:, :2]), features.crs)
    if undrawn := len(features.shapes) - 1 - int(np.count_nonzero(np.diff(rows))):
        note = f"Left out for lack of a line: {count(undrawn, 'feature')}."
        source.notes.append(note)

    layers = layers_of(features.columns)
    junctions = Junctions(
        located.points,
        offsets,
        steps(located.points, in_degrees=located.in_degrees),
        METRES_PER_DEGREE if located.in_degrees else None,
        heights_of(features.columns, rows, offsets, xyz[:, 2] if has_z else None),
        None if layers is None else np.repeat(layers[rows], np.diff(offsets)),
    )
    if apart := junctions.n_overpasses:
        source.notes.append(f"Levels keep lines apart at {count(apart, 'point')}.")
    usual = SNAP
    if not located.in_degrees:  # it may be a drawing, in which a unit is far
        usual = min(SNAP, float(np.nanmedian(shapely.length(parts))) / 100)
    snap = usual if options.snap is None else options.snap
    n_joined, misses, passing = junctions.snap(
        snap, 4 * usual, may_pass_over=options.snap is None
    )
    near = f", and at {count(n_joined, 'end')} within {snap:.3g} m" if n_joined else ""
    source.notes.append(f"Lines are joined where they share a point{near}.")
    for x, y in misses[:1]:
        source.notes.append(
            f"Warning: not joined, though within {4 * usual:.3g} m of a line: "
            f"{count(len(misses), 'dead end')}, the first at {x:.10g}, {y:.10g}. "
            "To join them, raise --snap (snap= in Python)."
        )
    for x, y in passing[:1]:
        source.notes.append(
            "Taken to pass over a line that has no point there: "
            f"{count(len(passing), 'end')}, the first at {x:.10g}, {y:.10g}. To join "
            "them, give --snap (snap= in Python)."
        )
    pieces = junctions.pieces()
    return pieces._replace(lines=rows[pieces.lines]), located


def _by_columns(
    source: Source, options: Options, features: Features
) -> tuple[LinePieces, Located, VertexIndex, list[str]] | None:
    """Return the edges between the ends that two columns name, and their titles."""
    names = list(features.columns)
    if options.columns:
        ends = find_by_names(source, names, options)
    elif options.snap is None and len(found := find_ends(names, loosely=True)) == 1:
        ends = found[0]
    else:
        return None
    titles = [names[i] for i in ends]
    shown = " and ".join(map(show, titles))
    columns = [features.columns[title] for title in titles]
    for row in np.flatnonzero(is_missing(columns[0]) | is_missing(columns[1]))[:1]:
        if options.columns:
            raise source.error(f"feature {row + 1:,} lacks one of {shown}")
        source.notes.append(f"The columns {shown} have gaps, so they are not used.")
        return None
    edges = _numbered(*columns)
    pieces, located, fit = _place_vertices(source, options, features, edges)
    if not options.columns:
        if not fit:  # they may be house numbers, or the names of side streets
            source.notes.append(f"The columns {shown} do not fit the lines' ends.")
            return None
        source.notes.append(f"The ends are in the columns {shown}.")
    return pieces, located, edges.vertex_index, titles


def _numbered(tails: NDArray[Any], heads: NDArray[Any]) -> Numbered:
    """Return the edges between two columns of ids, in which 7.0 is 7."""
    if tails.dtype.kind == heads.dtype.kind == "i":
        return number_columns(tails, heads)
    places: dict[str, int] = {}
    ends = as_list(np.array([tails, heads], object).T.ravel())
    numbers = [places.setdefault(_as_name(v), len(places)) for v in ends]
    return number_named(list(places), *np.array(numbers, np.int32).reshape(-1, 2).T)


def _as_name(value: Any) -> str:
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _place_vertices(
    source: Source, options: Options, features: Features, edges: Numbered
) -> tuple[LinePieces, Located, bool]:
    """Give each edge its feature's line, and each vertex the place where those end.

    Also return whether the ends fit the lines.
    """
    shapely, shapes = shapely_for(source), features.shapes.copy()
    several = shapely.get_num_geometries(shapes) > 1
    shapes[several] = shapely.line_merge(shapes[several], directed=True)
    offsets = np.append(0, np.cumsum(shapely.get_num_coordinates(shapes), dtype=int))
    located = to_degrees(source, shapely.get_coordinates(shapes), features.crs)
    rows, drawn = np.arange(len(shapes)), np.flatnonzero(np.diff(offsets))
    first, last = offsets[drawn], offsets[drawn + 1] - 1
    moves = steps(located.points, in_degrees=located.in_degrees)
    lengths = np.full(len(rows), np.nan)
    moves[last] = 0
    lengths[drawn] = np.add.reduceat(moves, first)

    ends = np.array([edges.tails, edges.heads], np.intp)
    tips = located.points[np.append(first, last)]
    at = first_equal(tips).astype(np.intp).reshape(2, -1)
    keys = np.array([keys_of(vertex, tip) for vertex in ends[:, drawn] for tip in at])
    _, which, counts = np.unique(keys.ravel(), return_inverse=True, return_counts=True)
    votes = counts[which].reshape(4, -1)  # for each end lying at each end point
    turned = np.zeros(len(rows), bool)
    turned[drawn] = votes[1] + votes[2] > votes[0] + votes[3]
    vertices = np.where(turned, ends[::-1], ends)[:, drawn].ravel()
    places = np.full((edges.vertex_index.size, 2), np.nan)
    places[vertices] = tips

    space = in_space if located.in_degrees else np.asarray
    gaps = np.linalg.norm(space(tips) - space(places[vertices]), axis=1)
    astray = vertices[gaps > np.nanmedian(lengths) / 2]
    further = len(gaps) - np.count_nonzero(~np.isnan(places[:, 0]))
    shared = np.count_nonzero(at.ravel() != np.arange(at.size))
    # Ids that are out of date, or stand for none, do worse than the lines themselves.
    fit = len(astray) <= further * (0.05 if shared >= further / 2 else 0.5)
    fit &= further > 0 or not shared
    fit &= {0, -1}.isdisjoint(edges.vertex_index.take(astray))

    # A line runs as it is drawn. But one that is listed from both its ends may have
    # one drawing for both, and a caller who says `directed` means the columns.
    is_listed_twice = have_reverses(ends[0], ends[1], lengths)
    swapped = turned & ~is_listed_twice & (not options.directed)
    tails, heads = np.where(swapped, ends[::-1], ends)
    tip_rows = np.array([offsets[:-1], np.maximum(offsets[1:] - 1, offsets[:-1])])
    start, stop = np.where(turned & ~swapped, tip_rows[::-1], tip_rows)
    course = located.points, start, stop
    return LinePieces(rows, tails, heads, course, lengths, places), located, bool(fit)


def _are_drawn_twice(source: Source, options: Options, pieces: LinePieces) -> bool:
    """Return whether the layer lists its reverses, and note what follows from that."""
    opposed = have_reverses(pieces.tails, pieces.heads, pieces.lengths)
    opposed &= pieces.tails != pieces.heads
    twice = len(opposed) > 2 and 3 * int(np.count_nonzero(opposed)) > len(opposed)
    how = "as it is drawn, since many have a reverse" if twice else "both ways"
    note = f"No column gives a direction, so each line runs {how}; or {SAY_DIRECTION}."
    note_direction(source, options, note)
    return twice


def _shared_out(values: dict[str, Any], pieces: LinePieces) -> dict[str, Any]:
    """Give each piece of a feature its share of what adds up along it."""
    rows, lengths = pieces.lines, pieces.lengths
    names = [name for name in values if _ADDITIVE.intersection(words(name))]
    if names and not np.diff(rows).all():
        whole = np.bincount(rows, lengths)[rows]
        share = np.divide(lengths, whole, np.ones(len(rows)), where=whole > 0)
        for name in names:
            if not np.isnan(numbers := as_floats(values[name])).all():
                values[name] = numbers * share
    return values


def _lengths(
    source: Source, pieces: LinePieces, located: Located, column: Any
) -> Floats:
    """Return the stated lengths if they are metres, and else the measured ones."""
    if column is None:
        return pieces.lengths
    stated, drawn = as_floats(column), ~np.isnan(pieces.lengths)
    stated = np.where(stated >= 0, stated, pieces.lengths)
    total, measured = stated[drawn].sum(), pieces.lengths[drawn].sum()
    if not located.in_degrees or abs(total - measured) <= 0.05 * measured:
        return stated
    source.notes.append("The stated lengths are not metres, so the lines are measured.")
    return pieces.lengths
