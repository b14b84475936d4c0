"""Pieces of messages that the readers and the commands share."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from heapq import nsmallest
from itertools import islice
from typing import Any

from strongbridge._inputs.vertex_index import Edge, Vertex, show

_SUGGESTIONS = 3
_LISTED = 12
_LONGEST_NAME = 40
_COMPARED = 20_000  # names that the slow, fuzzy match may look at


def count(n: float, noun: str) -> str:
    """Return a number and its noun, as in "1 vertex" and "1,200 vertices"."""
    if n != 1:
        noun = noun[:-2] + "ices" if noun.endswith("vertex") else noun + "s"
    return f"{n:,} {noun}"


def series(words: Sequence[str], last: str = "and") -> str:
    """Return "a", "a and b" or "a, b and c"."""
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def clipped(name: str) -> str:
    """Return a name, cut short if it would not fit in a column."""
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 3] + "..."


def no_such_vertex(
    text: Vertex,
    vertices: Sequence[Vertex],
    labels: Mapping[Vertex, Any] | None = None,
    name: Callable[[Vertex], str] = str,
) -> str:
    """Say that no vertex is called `text`, and which names or `labels` come near."""
    message = f"the graph has no vertex {show(text)}"
    if near := [show(name(v)) for v in _near(str(text), vertices, labels or {})]:
        message += f"; did you mean {series(near, 'or')}?"
    return message


def too_few_copies(edge: Edge, found: int) -> str:
    """Say that an edge was named more often than the graph has it."""
    if not found:
        return f"the graph has no edge {show(edge)}"
    copies = "1 copy" if found == 1 else f"{found:,} copies"
    return f"the graph has only {copies} of the edge {show(edge)}"


def no_such(what: str, text: str, known: Collection[str]) -> str:
    """Say that nothing of a kind is called `text`, and which `known` names are near."""
    message = f"the graph has no {what} {show(text)}"
    if near := near_names(text, known):
        return f"{message}; did you mean {series([*map(show, near)], 'or')}?"
    if known:
        names = [*map(show, islice(known, _LISTED))] + ["more"] * (len(known) > _LISTED)
        return f"{message}; it has {series(names)}"
    return message


def near_names(text: str, known: Iterable[str]) -> list[str]:
    """Return the few known names that `text` may have been meant for."""
    spellings = {str(name).casefold(): name for name in known}
    return [spellings[s] for s in _near_spellings(text.strip().casefold(), spellings)]


def _near(
    text: str, vertices: Sequence[Vertex], labels: Mapping[Vertex, Any]
) -> list[Vertex]:
    if all(isinstance(v, int) for v in vertices) and (
        number := re.fullmatch(r"\s*([-+]?[0-9]{1,99})(\.0*)?\s*", text)
    ):
        typed = int(number[1])
        return nsmallest(_SUGGESTIONS, vertices, key=lambda v: abs(v - typed))
    spellings = {str(name).casefold(): v for v, name in labels.items()}
    spellings |= {str(v).casefold(): v for v in vertices}
    found = _near_spellings(text.strip().casefold(), spellings)
    return list(dict.fromkeys(spellings[name] for name in found))


def _near_spellings(typed: str, names: Collection[str]) -> list[str]:
    from difflib import get_close_matches

    if typed in names:
        return [typed]
    longer = (name for name in names if typed and typed in name)
    if found := nsmallest(_SUGGESTIONS, longer, key=len):
        return found
    if len(names) > _COMPARED:  # a slip seldom spoils both ends of a name
        ends = (n for n in names if n.startswith(typed[:3]) or n.endswith(typed[-3:]))
        names = list(islice(ends, _COMPARED))
    return get_close_matches(typed, names, _SUGGESTIONS)
