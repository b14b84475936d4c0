"""Check the arguments that are one choice, one count or a mapping."""

import operator
from collections.abc import Collection
from typing import Any

from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.wording import series
from strongbridge.errors import ArgumentError, ArgumentTypeError


def check_choice(value: object, choices: Collection[str], what: str) -> None:
    """Raise unless a value is one of the choices. `what` names the argument."""
    if not isinstance(value, str) or value not in choices:
        listed = series([*map(repr, choices)], "or")
        raise ArgumentError(f"{what} cannot be {show(value)}; choose {listed}")


def checked_count(value: Any, what: str, least: int = 0) -> int:
    """Return an integer of at least `least`, or raise."""
    try:
        if (count := operator.index(value)) >= least:
            return count
    except TypeError:
        pass
    raise ArgumentError(
        f"{what} must be an integer of at least {least}, not {show(value)}"
    )


def items_of(mapping: Any, what: str) -> list[tuple[Any, Any]]:
    """Return the keys and values of a mapping or a series, or raise."""
    if not hasattr(mapping, "items"):
        raise ArgumentTypeError(f"{what} must be a mapping, not {show(mapping)}")
    return list(mapping.items())
