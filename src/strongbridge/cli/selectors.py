"""The one way to name things: a vertex's name, a file, or a test of an attribute."""

import operator
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import click
import numpy as np
from numpy.typing import NDArray

from strongbridge import Graph
from strongbridge._inputs.edge_values import (
    Column,
    as_floats,
    as_list,
    is_missing,
    parts_of,
)
from strongbridge._inputs.labels import Vertex, show
from strongbridge._inputs.wording import near_names, no_such
from strongbridge.cli.files import SENT_FILES, source, title
from strongbridge.cli.text import count, series
from strongbridge.cli.vertices import Names
from strongbridge.formats.side_files.lists import read_list
from strongbridge.formats.tables.names import spelling
from strongbridge.views.names import one_line

_TEST = re.compile(r"([^=<>]+?)\s*(>=|<=|==?|>|<)\s*(.*)", re.DOTALL)
_COMPARISONS = {
    ">": operator.gt,
    ">=": operator.ge,
    "<": operator.lt,
    "<=": operator.le,
}


class Selection(NamedTuple):
    """Vertices, and edges by their position in `graph.edges`."""

    vertices: Sequence[Vertex] = ()
    edges: Sequence[int] = ()
    notes: Sequence[str] = ()  # how each text was taken


def is_file(text: str) -> bool:
    try:
        return (
            text == "-"
            or text in SENT_FILES.get({})
            or (Path(text).exists() and not Path(text).is_dir())
        )
    except (OSError, ValueError):
        return False


def is_test(text: str) -> bool:
    return bool(_TEST.fullmatch(text))


def tested_keys(texts: Iterable[str]) -> list[str]:
    return [test[1].strip() for text in texts if (test := _TEST.fullmatch(text))]


def find_key(key: str, known: Iterable[str]) -> str | None:
    """Return the attribute of that name, in any letter case if there is no doubt."""
    alike = [name for name in known if str(name).casefold() == key.casefold()]
    return key if key in alike else alike[0] if len(alike) == 1 else None


class Selector:
    """Finds what options name in one graph."""

    def __init__(self, graph: Graph, encoding: str | None = None) -> None:
        self.graph, self.names, self.encoding = graph, Names(graph), encoding

    def select(
        self, option: str, texts: Iterable[str], *, edges: bool = False
    ) -> Selection:
        """Return all that some texts name: vertices, and with `edges` those too."""
        vertices: dict[Vertex, None] = {}
        numbers: dict[int, None] = {}
        notes = []
        for text in texts:
            try:
                found = self._select(text, edges)
            except click.ClickException as problem:
                raise click.ClickException(f"{option}: {problem.message}") from None
            sizes = (len(found.vertices), "vertex"), (len(found.edges), "edge")
            matched = series([count(*size) for size in sizes if size[0]])
            notes.append(f"{option} {title(text)}: {matched}, {found.notes[0]}.")
            notes += found.notes[1:]
            vertices.update(dict.fromkeys(found.vertices))
            numbers.update(dict.fromkeys(found.edges))
        return Selection(list(vertices), list(numbers), notes)

    def _select(self, text: str, edges: bool) -> Selection:
        if (v := self.names.find(text)) is not None:
            return Selection([v], (), ["by its name"])
        if is_file(text):
            return self._listed(text, edges)
        if test := _TEST.fullmatch(text):
            return self._tested(test[1].strip(), test[2], test[3], edges)
        also = ", nor is there such a file" * bool(re.search(r"[./\\]", text))
        problem, _, hint = self.names.no_such_vertex(text).partition("; ")
        raise click.ClickException(problem + also + f"; {hint}" * bool(hint))

    def _listed(self, file: str, edges: bool) -> Selection:
        listed = read_list(source(file), self.graph, self.encoding, edges=edges)
        numbers = self.names.edge_numbers(listed.edges, listed.numbers)
        notes = ["listed in that file", *listed.notes]
        parallel = {e for edge in listed.edges for e in self.names.copies(edge)}
        if left := len(parallel.difference(numbers)):
            notes.append(
                f"A row closes one copy, which leaves {count(left, 'parallel edge')}."
            )
        return Selection(listed.vertices, numbers, notes)

    def _tested(self, key: str, sign: str, value: str, edges: bool) -> Selection:
        graph = self.graph
        on_edges = find_key(key, graph._edge_values) if edges else None
        on_vertices = find_key(key, graph._attributes)
        columns: list[Column] = []
        if on_edges is not None:
            columns.append(graph._edge_values[on_edges])
            if len(found := np.flatnonzero(_passes(columns[-1], sign, value))):
                return Selection((), found.tolist(), [f"by their {on_edges}"])
        if on_vertices is not None:
            attribute = graph._attributes[on_vertices]
            columns.append(attribute.column[attribute.present])
            found = np.flatnonzero(attribute.present)[_passes(columns[-1], sign, value)]
            if len(found):
                return Selection(
                    graph._labels.take(found), (), [f"by their {on_vertices}"]
                )
        if not columns:
            known = [*graph._attributes, *(graph._edge_values if edges else ())]
            what = "attribute" if edges else "vertex attribute"
            raise click.ClickException(no_such(what, key, known))
        raise click.ClickException(
            f"nothing matches {show(key + sign + value)}{_hint(columns, sign, value)}"
        )


def _passes(column: Column, sign: str, value: str) -> NDArray[np.bool_]:
    try:
        number = float(value)
    except ValueError:
        number = np.nan
    if sign in _COMPARISONS:
        if np.isnan(number):
            raise click.ClickException(f"{show(value)} after {sign} is not a number")
        return np.asarray(_COMPARISONS[sign](as_floats(column), number))
    if value == "*":
        return ~is_missing(column)
    wanted = spelling(one_line(value))

    def equals(cell: Any) -> bool:
        if isinstance(cell, bool):
            return wanted.casefold() in (("false", "0"), ("true", "1"))[cell]
        if isinstance(cell, float):
            return cell == number
        return spelling(one_line(cell)) == wanted

    passes = (any(map(equals, parts_of(cell))) for cell in as_list(column))
    return np.fromiter(passes, bool, len(column))


def _hint(columns: Sequence[Column], sign: str, value: str) -> str:
    if sign in _COMPARISONS:
        numbers = np.concatenate([*map(as_floats, columns)])
        if not len(numbers := numbers[~np.isnan(numbers)]):
            return "; its values are not numbers"
        return f"; its values run from {numbers.min():g} to {numbers.max():g}"
    known = dict.fromkeys(
        one_line(v) for c in columns for v in as_list(c) if v is not None
    )
    if near := near_names(value, known):
        return f"; did you mean {series([*map(show, near)], 'or')}?"
    return (
        f"; there {'is' if len(known) == 1 else 'are'} {series([*map(show, known)])}"
        * (0 < len(known) <= 8)
    )
