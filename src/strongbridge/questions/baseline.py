"""The baseline of `check`: a JSON file of the single points of failure to accept."""

import json
import re
from collections.abc import Container, Iterable, Iterator
from typing import Any, NamedTuple

from strongbridge._inputs.vertex_index import Edge, Vertex, show
from strongbridge.errors import FormatError
from strongbridge.questions.words import printable

# 2 added the question, and the components or served vertices. 3 added cycles and
# limits, and is written only for those, so that older releases read the others.
FORMAT = 3


class Ends(NamedTuple):
    """The sources and targets of a question."""

    sources: list[Any]
    targets: list[Any]

    def sorted(self) -> "Ends":
        """Return both lists without repeats, in the order of the file."""
        return Ends(*(sorted(set(ends), key=_rank) for ends in self))

    def in_words(self) -> str:
        """Return the options that name them."""
        options = [f"--from {show(x)}" for x in self.sources]
        options += [f"--to {show(x)}" for x in self.targets]
        return " ".join(options) or "neither --from nor --to"


NO_ENDS = Ends([], [])


class Timing(NamedTuple):
    """The limit of a question, and the weight that is within it."""

    length: str | None = None
    limit: float | None = None
    in_time: float = 0

    def in_words(self) -> str:
        """Return the options that set the limit, or ""."""
        if self.limit is None:
            return ""
        length = f" --length {self.length}" if self.length else ""
        return f"{length} --limit {self.limit:.15g}"


class Baseline(NamedTuple):
    """The single points of failure of one question, or the edges on cycles."""

    vertices: list[Vertex]
    edges: list[Edge]
    typed: Ends = NO_ENDS  # as the options gave them, if they did
    named: Ends = NO_ENDS  # the vertices; none for connectivity
    size: int | None = None  # the components, or the served vertices; format 1 has none
    of_cycles: bool = False
    timing: Timing = Timing()

    def without(self, other: "Baseline") -> "Baseline":
        """Return the entries that `other` lacks, in the same order."""
        vertices, edges = set(other.vertices), set(other.edges)
        return Baseline(
            [v for v in self.vertices if v not in vertices],
            [edge for edge in self.edges if edge not in edges],
        )

    def total(self) -> int:
        """Return the number of entries."""
        return len(self.vertices) + len(self.edges)

    def asks_the_same(self, other: "Baseline") -> bool:
        """Return whether two baselines are of one question.

        A selector may come to match other vertices, or be spelled another way, so
        either the options or the vertices must be the same.
        """
        is_access = self.named != NO_ENDS
        is_alike = self.typed == other.typed or self.named == other.named
        is_alike &= self.timing[:2] == other.timing[:2]
        return is_alike and is_access == (other.named != NO_ENDS)

    def in_words(self) -> str:
        """Return the options that ask its question."""
        if self.named == NO_ENDS and not self.of_cycles:
            return f"{self.typed.in_words()}, by lost pairs"
        return self.typed.in_words() + self.timing.in_words()

    def respelled(self, graph: Container[Vertex]) -> "Baseline":
        """Return it with 7 for "7", or the reverse, if a graph has only that.

        A file's vertices are numbers only if all are, so one new name changes all.
        """

        def own(v: Vertex) -> Vertex:
            if v in graph:
                return v
            is_number = isinstance(v, str) and re.fullmatch("0|-?[1-9][0-9]{0,99}", v)
            other = int(v) if is_number else str(v)
            return other if other in graph else v

        return self._replace(
            vertices=[*map(own, self.vertices)],
            edges=[(own(u), own(v)) for u, v in self.edges],
            named=Ends(*([*map(own, leg)] for leg in self.named)).sorted(),
        )

    def text(self) -> Iterator[str]:
        """Yield the file: sorted, whatever the vertex order, and one entry a line."""
        head: dict[str, Any] = {"format": 2, "question": "connectivity"}
        if self.of_cycles:
            head = {"format": 3, "question": "cycles"}
        elif self.named == NO_ENDS:
            head["components"] = self.size
        else:
            head |= zip(_OF_ACCESS, [*self.typed, *self.named], strict=True)
            if self.timing.limit is not None:
                head |= {"format": 3, **self.timing._asdict()}
            head |= {"question": "access", "served": self.size}
        yield "{\n"
        yield from (f'  "{key}": {_spelled(value)},\n' for key, value in head.items())
        yield f'  "vertices": [{_entries(self.vertices)}\n  ],\n'
        yield f'  "edges": [{_entries(self.edges)}\n  ]\n}}\n'


_OF_ACCESS = "from", "to", "sources", "targets"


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
            raise FormatError(
                f"{name}: the baseline has format {number}, and this release reads "
                f"up to format {FORMAT}; upgrade strongbridge"
            )
        vertices, edges = (_list(content, key) for key in ("vertices", "edges"))
        if not all(isinstance(edge, tuple) and len(edge) == 2 for edge in edges):
            raise ValueError("an edge is not a [source, target] pair")
        return Baseline(vertices, edges, *(_question(content) if number > 1 else ()))
    except FormatError:
        raise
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
    raise FormatError(
        f"{name}: this is not a baseline, or is damaged: {cause}. Restore it, or "
        "delete it and run check with --update-baseline."
    )


def _question(content: dict[str, Any]) -> tuple[Any, ...]:
    if (question := content.get("question")) == "cycles":
        return NO_ENDS, NO_ENDS, None, True
    if question not in ("access", "connectivity"):
        raise ValueError("its question is neither access nor connectivity nor cycles")
    access = question == "access"
    lists = [_list(content, key) if access else [] for key in _OF_ACCESS]
    key = "served" if access else "components"
    if type(size := content.get(key)) is not int:
        raise ValueError(f'it has no count "{key}"')
    ends = Ends(*lists[:2]).sorted(), Ends(*lists[2:]).sorted()
    if "limit" not in content:
        return *ends, size
    timing = Timing._make(map(content.get, Timing._fields))
    if not all(type(number) in (int, float) for number in timing[1:]):
        raise ValueError('its "limit" or its "in_time" is no number')
    return *ends, size, False, timing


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
