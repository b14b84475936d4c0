"""Check the arguments that are one choice or one count."""

import operator
from collections.abc import Collection
from typing import Any

from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.wording import series
from strongbridge.errors import ArgumentError


def check_choice(value: object, choices: Collection[str], what: str) -> None:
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
