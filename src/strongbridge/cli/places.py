"""The places that an option names: those in a file, or with a tag on the map."""

from functools import cached_property

import click
import numpy as np

from strongbridge import Graph
from strongbridge._inputs.roster import show
from strongbridge.cli.files import file_in, rereadable, source
from strongbridge.cli.text import count
from strongbridge.errors import ArgumentError
from strongbridge.formats.maps.extract import Extract
from strongbridge.formats.maps.gis import is_geopackage
from strongbridge.formats.maps.locating import FAR, Locator, Placement
from strongbridge.formats.maps.places import (
    Places,
    is_map,
    names_vertices,
    read_places,
    tagged_places,
)
from strongbridge.formats.side_files.conditions import Condition, parse_condition
from strongbridge.formats.streams.opening import open_source


class Finder:
    """Reads places for one graph. `extract` is its OpenStreetMap file."""

    def __init__(
        self, graph: Graph, encoding: str | None, extract: Extract | None
    ) -> None:
        self._graph, self._encoding, self._extract = graph, encoding, extract

    @cached_property
    def locator(self) -> Locator:
        try:
            return Locator(self._graph)
        except ArgumentError as problem:
            raise ArgumentError(f"places cannot be found, since {problem}") from None

    @property
    def has_tags(self) -> bool:
        return self._extract is not None

    def tagged(self, test: Condition) -> Places:
        assert self._extract is not None
        return tagged_places(self._extract, test)

    def in_file(self, text: str, *, amounts: bool = False) -> tuple[Places, str] | None:
        """Return the places in "FILE:LAYER:TEST:COLUMN", and the column or "".

        Only the file is needed. None is for a table that is to be read by name.
        """
        file = file_in(text) or text
        if not rereadable(file):
            return None  # a pipe can be read only once, and names come first
        rest = text[len(file) + 1 :]
        if text == file:
            with open_source(source(file), self._encoding) as opened:
                if not is_map(opened) and names_vertices(opened, self._graph):
                    return None
        with open_source(source(file), self._encoding) as opened:
            column = ""
            layer, colon, after = rest.partition(":")
            is_name = layer and not parse_condition(layer)
            if is_geopackage(opened) and is_name and (colon or not amounts):
                opened.layer, rest = layer, after
            if (test := parse_condition(rest)) is None:
                column = rest
            elif amounts and ":" in test.value:
                value, _, column = test.value.rpartition(":")
                test = test._replace(value=value)
            if column and not amounts:
                raise click.ClickException(
                    f"{show(column)} is not a test such as beds>0"
                )
            projection = self.locator.positions.projection
            return read_places(opened, test, projection), column


def placed_in_words(placement: Placement) -> list[str]:
    """Return a phrase on how far the places moved, and then any warning."""
    moved = placement.distances
    words = [
        f"for {count(len(moved), 'place')}, of which the farthest moved "
        f"{moved.max():,.0f} m"
    ]
    if far := int(np.count_nonzero(moved > FAR)):
        words.append(
            f"Warning: {count(far, 'place')} {'is' if far == 1 else 'are'} far from "
            f"the roads, over {FAR:,} m from any junction of the largest component."
        )
    return words
