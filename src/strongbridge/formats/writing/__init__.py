"""The writers. Each refuses a graph, if at all, before it yields any text."""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    if name not in ("WRITERS", "choose_format", "write"):
        raise AttributeError(name)
    return getattr(import_module("strongbridge.formats"), name)
