"""The format number that every pickle carries.

A pickle holds the graph and the options as built-in types, never the trees, so
that it opens in every later release.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from strongbridge.errors import FormatError

FORMAT = 2  # 2 added values on edges, roots and default weights


def pack(**fields: Any) -> dict[str, Any]:
    return {"format": FORMAT, **fields}


@contextmanager
def unpack(state: Any, kind: str) -> Iterator[None]:
    """Check the format number, and report what goes wrong inside as damage."""
    found = state.get("format") if isinstance(state, dict) else None
    if isinstance(found, int) and found > FORMAT:
        raise FormatError(
            f"this {kind} pickle has format {found}: upgrade strongbridge"
        )
    try:
        if found not in range(1, FORMAT + 1):
            raise ValueError("it has no format number")
        yield
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise FormatError(f"this {kind} pickle is damaged: {error}") from error
