"""What a user's subclass adds to an object, for copies and pickles to carry along."""

from collections.abc import Container
from typing import Any


def library_class(kind: type) -> Any:
    """Return the nearest base of a class that this package defines."""
    return next(k for k in kind.__mro__ if k.__module__.startswith("strongbridge."))


def added_state(instance: object, ours: Container[str]) -> dict[str, Any]:
    """Return the attributes and slots of an instance, but for those named."""
    state: Any = object.__getstate__(instance)
    parts = state if isinstance(state, tuple) else (state,)
    return {k: v for part in parts for k, v in (part or {}).items() if k not in ours}


def added_to_plain_class(instance: object) -> dict[str, Any]:
    """Do the same for a class of this package that can be made from no edges."""
    base = library_class(type(instance))
    return {} if type(instance) is base else added_state(instance, dir(base([])))


def set_added_state(instance: object, state: dict[str, Any]) -> None:
    for name, value in state.items():
        object.__setattr__(instance, name, value)
