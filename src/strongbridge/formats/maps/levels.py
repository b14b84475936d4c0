"""Read from a layer's columns which of its lines pass over others."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.directions import coded, flagged
from strongbridge._inputs.edge_values import as_floats
from strongbridge._kernels.lines.junctions import HEADROOM, Rows
from strongbridge.formats.maps.earth import Floats

_LEVEL = r"(?:z?lev(?:el)?|z|elev(?:ation)?|lvl(?:co(?:de)?)?|gradesep[a-z]*)"
_END_LEVELS = [
    re.compile(rf"(?:{end})(?:node)?{_LEVEL}|(?:node)?{_LEVEL}(?:{end})")
    for end in ("f|fr|frm|from|start|begin|ref", "t|to|end|nref")
]
_ON_THE_GROUND = {"", "no", "n", "false", "f", "0", "buildingpassage", "culvert"}
_NO_DATA = -1000  # such as -9999


def heights_of(
    columns: Mapping[str, NDArray[Any]], rows: Rows, offsets: Rows, z: Floats | None
) -> Floats | None:
    """Return the height of each point or NaN, by the levels of the ends or else by z.

    Line i is of the feature `rows[i]`, and its points start at `offsets[i]`.
    """
    compact = {re.sub("[^a-z]", "", name.lower()): name for name in columns}
    found = [next(filter(end.fullmatch, compact), None) for end in _END_LEVELS]
    if None not in found:
        stated = np.concatenate([columns[compact[str(key)]] for key in found])
        if np.isnan(ends := as_floats(stated).reshape(2, -1)).all():  # they are letters
            ends = coded(stated).codes.reshape(2, -1).astype(float)
        highest = 9 if "elev" in str(found[0]) else 30  # of codes; others are heights
        codes = np.nan_to_num(ends)
        inner = np.full(len(ends[0]), np.nan)
        if np.all((codes == codes.round()) & (abs(codes) <= highest)):
            ends = codes * 4 * HEADROOM
            inner = ends.mean(axis=0)
        if codes.any():
            z = np.repeat(inner[rows], np.diff(offsets))
            # A feature's parts meet each other at neither of its two ends.
            firsts = np.flatnonzero(np.diff(rows, prepend=-1))
            z[offsets[firsts]] = ends[0, rows[firsts]]
            z[offsets[np.append(firsts[1:], len(rows))] - 1] = ends[1, rows[firsts]]
            if not np.isnan(inner).all():
                return z
    if z is None or not len(known := z[(z != 0) & (z > _NO_DATA)]):
        return None
    # Far above the sea, 0 is what a line got that was drawn without heights.
    return np.where((z <= _NO_DATA) | ((z == 0) & (known.min() > 50)), np.nan, z)


def layers_of(columns: Mapping[str, NDArray[Any]]) -> Floats | None:
    """Return each feature's layer, as OpenStreetMap has it; 0 is the ground."""
    tags = {name.lower(): column for name, column in columns.items()}
    layers = np.nan_to_num(as_floats(tags["layer"])) if "layer" in tags else 0.0
    for key, level in ("bridge", 1), ("tunnel", -1):
        if key in tags:
            is_off_ground = ~flagged(coded(tags[key]), _ON_THE_GROUND.__contains__)
            layers = np.where(is_off_ground & (layers == 0), level, layers)
    return np.asarray(layers, float) if np.any(layers) else None


def is_bridge(column: Any) -> NDArray[np.bool_]:
    """Flag the values of `bridge` that keep a street above a flood."""
    low = {*_ON_THE_GROUND, "lowwatercrossing"}
    return ~flagged(coded(column), low.__contains__)
