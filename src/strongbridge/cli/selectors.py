"""The one way to name things: a vertex's name, a file, or a test of an attribute."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import click
import numpy as np

from strongbridge import Graph
from strongbridge._inputs.edge_values import Column
from strongbridge._inputs.roster import Vertex, show
from strongbridge._inputs.wording import no_such
from strongbridge.cli.files import file_in, source, title
from strongbridge.cli.places import Finder, placed_in_words
from strongbridge.cli.text import count, series
from strongbridge.cli.vertices import Names
from strongbridge.errors import ArgumentError
from strongbridge.formats.maps.extract import Extract
from strongbridge.formats.maps.places import Places
from strongbridge.formats.side_files.conditions import Condition, parse_condition
from strongbridge.formats.side_files.conditions import find_key as find_key
from strongbridge.formats.side_files.lists import read_list

_OF_ROADS = "id", "length", "bridge", "tunnel"


class Selection(NamedTuple):
    """Vertices, and edges by their position in `graph.edges`."""

    vertices: Sequence[Vertex] = ()
    edges: Sequence[int] = ()
    notes: Sequence[str] = ()  # how each text was taken


def tested_keys(texts: Iterable[str]) -> list[str]:
    tests = (parse_condition(text) for text in texts if file_in(text) is None)
    return [test.key for test in tests if test]


@contextmanager
def blaming(option: str) -> Iterator[None]:
    """Put the option in front of a message about what was typed."""
    try:
        yield
    except (click.ClickException, ArgumentError) as problem:
        raise click.ClickException(f"{option}: {problem}") from None


class Selector:
    """Finds what options name in one graph. `extract` is its OpenStreetMap file."""

    def __init__(
        self, graph: Graph, encoding: str | None = None, extract: Extract | None = None
    ) -> None:
        self.graph, self.names, self.encoding = graph, Names(graph), encoding
        self.finder = Finder(graph, encoding, extract)

    def select(
        self,
        option: str,
        texts: Iterable[str],
        *,
        edges: bool = False,
        areas: bool = False,
    ) -> Selection:
        """Return all that some texts name: vertices, and with `edges` those too.

        Then a shape names the edges that it touches, and with `areas` the vertices too.
        """
        vertices: dict[Vertex, None] = {}
        numbers: dict[int, None] = {}
        notes = []
        for text in texts:
            with blaming(option):
                found = self._select(text, edges, areas)
            sizes = (len(found.vertices), "vertex"), (len(found.edges), "edge")
            matched = series([count(*size) for size in sizes if size[0]])
            notes.append(f"{option} {title(text)}: {matched}, {found.notes[0]}.")
            notes += found.notes[1:]
            vertices.update(dict.fromkeys(found.vertices))
            numbers.update(dict.fromkeys(found.edges))
        return Selection(list(vertices), list(numbers), notes)

    def vertices(self, text: str) -> tuple[Sequence[Vertex], Sequence[str]]:
        """Return the vertices that an argument names, and how it was taken."""
        if self.names.find(text) is not None or not (
            file_in(text) or parse_condition(text)
        ):
            return self.names.versions(text) or [self.names.parse_vertex(text)], ()
        found = self._select(text, edges=False, areas=False)
        said = (
            f"{title(text)}: {count(len(found.vertices), 'vertex')}, {found.notes[0]}."
        )
        return found.vertices, [said, *found.notes[1:]]

    def _select(self, text: str, edges: bool, areas: bool) -> Selection:
        if (v := self.names.find(text)) is not None:
            return Selection([v], (), ["by its name"])
        if (file := file_in(text)) is not None:
            if (found := self.finder.in_file(text)) is None:
                return self._listed(file, edges)
            return self._at(found[0], edges, areas)
        if (test := parse_condition(text)) is None:
            if versions := self.names.versions(text):
                return Selection(versions, (), ["by the name of a package"])
            if self.names.is_edge_name(text):
                raise click.ClickException(
                    f"{show(text)} is the name of edges, not of a vertex; write "
                    f"{show(f'name={text}')}"
                )
            also = ", nor is there such a file" * bool(re.search(r"[./\\]", text))
            problem, _, hint = self.names.no_such_vertex(text).partition("; ")
            raise click.ClickException(problem + also + f"; {hint}" * bool(hint))
        if not self.finder.has_tags or find_key(test.key, self.graph._attributes):
            return self._tested(test, edges)
        key = find_key(test.key, self.graph._edge_values) if edges else None
        # Roads come first: a railway's bridge must not close the road below it.
        if key and (
            key in _OF_ROADS or test.passes(self.graph._edge_values[key]).any()
        ):
            return self._tested(test, edges)
        return self._at(self.finder.tagged(test), edges, areas)

    def _at(self, places: Places, edges: bool, areas: bool) -> Selection:
        locator, notes = self.finder.locator, places.source.notes
        if not edges or places.shapes is None:
            placement = locator.place(places)
            how, *more = placed_in_words(placement)
            return Selection(list(placement), (), [how, *notes, *more])
        vertices, numbers = locator.touched(places)
        how = f"in or on {count(len(places.centres), 'place')}"
        inside = self.graph._roster.take(vertices) if areas else ()
        return Selection(inside, numbers.tolist(), [how, *notes])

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

    def _tested(self, test: Condition, edges: bool) -> Selection:
        graph = self.graph
        on_edges = find_key(test.key, graph._edge_values) if edges else None
        on_vertices = find_key(test.key, graph._attributes)
        columns: list[Column] = []
        if on_edges is not None:
            columns.append(graph._edge_values[on_edges])
            if len(found := np.flatnonzero(test.passes(columns[-1]))):
                return Selection((), found.tolist(), [f"by their {on_edges}"])
        if on_vertices is not None:
            attribute = graph._attributes[on_vertices]
            columns.append(attribute.column[attribute.present])
            found = np.flatnonzero(attribute.present)[test.passes(columns[-1])]
            if len(found):
                return Selection(
                    graph._roster.take(found), (), [f"by their {on_vertices}"]
                )
        if not columns:
            known = [*graph._attributes, *(graph._edge_values if edges else ())]
            what = "attribute" if edges else "vertex attribute"
            raise click.ClickException(no_such(what, test.key, known))
        raise test.no_match(lambda _: columns)
