"""The single points of failure that `check` accepts, as a file to commit."""

import json
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import click

from strongbridge._inputs.labels import Edge, Vertex
from strongbridge.cli.text import printable

FORMAT = 1


class Baseline(NamedTuple):
    """Strong articulation points and strong bridges."""

    vertices: list[Vertex]
    edges: list[Edge]

    def without(self, other: "Baseline") -> "Baseline":
        """Return the entries that `other` lacks, in the same order."""
        vertices, edges = set(other.vertices), set(other.edges)
        return Baseline(
            [v for v in self.vertices if v not in vertices],
            [edge for edge in self.edges if edge not in edges],
        )

    def total(self) -> int:
        return len(self.vertices) + len(self.edges)

    def text(self) -> Iterator[str]:
        """Yield the file: sorted, whatever the vertex order, and one entry a line."""
        yield f'{{\n  "format": {FORMAT},\n  "vertices": ['
        yield _entries(self.vertices)
        yield '\n  ],\n  "edges": ['
        yield _entries(self.edges)
        yield "\n  ]\n}\n"


def _entries(entries: Iterable[Any]) -> str:
    return ",".join(f"\n    {_spelled(entry)}" for entry in sorted(entries, key=_rank))


def _rank(entry: Any) -> tuple[int, Any]:
    if isinstance(entry, tuple):
        return 2, [_rank(part) for part in entry]
    return int(isinstance(entry, str)), entry


_READABLE = json.JSONEncoder(ensure_ascii=False)


def _spelled(entry: Any) -> str:
    """Return JSON that people can read, and that no terminal will obey."""
    text = _READABLE.encode(entry)
    return text if printable(text) == text else json.dumps(entry)


def parse(data: bytes, name: str) -> Baseline:
    """Return the baseline in a file's bytes, or say what is wrong with it."""
    try:
        content = json.loads(data)
        number = content.get("format") if isinstance(content, dict) else None
        if type(number) is not int or number < 1:
            raise ValueError("it has no format number")
        if number > FORMAT:
            raise click.ClickException(
                f"{name}: the baseline has format {number}, and this release reads "
                f"only format {FORMAT}; upgrade strongbridge"
            )
        vertices, edges = (_list(content, key) for key in Baseline._fields)
        if not all(isinstance(edge, tuple) and len(edge) == 2 for edge in edges):
            raise ValueError("an edge is no [source, target] pair")
        return Baseline(vertices, edges)
    except json.JSONDecodeError as error:
        name, cause = f"{name}, line {error.lineno}", "it is not valid JSON"
        if "\n<<<<<<< " in f"\n{error.doc}":
            cause = "it holds a merge conflict"
    except UnicodeError:
        cause = "it is not UTF-8 text"
    except RecursionError:
        cause = "it is nested too deeply"
    except ValueError as error:
        cause = str(error)
    raise click.ClickException(
        f"{name}: this is no baseline, or a damaged one: {cause}. Restore it, or "
        "delete it and run check with --update-baseline."
    )


def _list(content: dict[str, Any], key: str) -> list[Any]:
    if not isinstance(entries := content.get(key), list):
        raise ValueError(f'it has no list "{key}"')
    return [_entry(entry) for entry in entries]


def _entry(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(_entry(part) for part in value)
    if value is None or isinstance(value, dict):
        raise ValueError("null or an object stands for a vertex")
    return value
