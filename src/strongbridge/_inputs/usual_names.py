"""The standard attributes of vertices, whatever a file or an object calls them."""

import math
from typing import Any

import numpy as np

_AXES = [
    ("x", "y"),
    ("lon", "lat"),
    ("lng", "lat"),
    ("long", "lat"),
    ("longitude", "latitude"),
]


def add_usual_names(attributes: dict[str, dict[int, Any]]) -> None:
    """Offer `label`, `x` and `y`, the last two as floats."""
    folded = {key.casefold(): values for key, values in attributes.items()} | attributes
    if labels := folded.get("label") or folded.get("name"):
        attributes["label"] = labels
    for across, up in _AXES:
        xs, ys = (_finite(folded.get(axis, {})) for axis in (across, up))
        if placed := [v for v in xs if v in ys]:
            attributes["x"] = {v: xs[v] for v in placed}
            attributes["y"] = {v: ys[v] for v in placed}
            return


def _finite(values: dict[int, Any]) -> dict[int, float]:
    if set(map(type, values.values())) == {float} and math.isfinite(
        sum(values.values())
    ):
        return values
    found = {}
    for v, value in values.items():
        is_short_text = type(value) is str and len(value) <= 100  # a long one is slow
        if is_short_text or isinstance(value, (float, int, np.floating, np.integer)):
            try:
                if math.isfinite(number := float(value)):
                    found[v] = number
            except (ValueError, OverflowError):
                pass
    return found
