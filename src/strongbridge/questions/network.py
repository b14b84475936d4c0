"""`LoadedNetwork`: a graph as it was read, which all the questions about it share."""

import os
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from strongbridge import formats
from strongbridge._inputs.edge_values import EdgeValues, as_floats
from strongbridge._inputs.frames import is_layer_of_lines
from strongbridge._inputs.links import Numbers, numbers_of
from strongbridge._inputs.vertex_values import VertexColumn
from strongbridge._inputs.wording import count
from strongbridge._kernels.access.service import unentered
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.components import strong_labels
from strongbridge.convert import as_graph
from strongbridge.formats.maps.earth import Floats, Positions
from strongbridge.formats.maps.turns import BANNED_TURNS
from strongbridge.formats.side_files.conditions import find_key
from strongbridge.formats.streams.source import recording
from strongbridge.graph import Graph, assemble, indexed, with_values
from strongbridge.questions.caller import source
from strongbridge.questions.measure import METRE, Measure, Unit, measure_of, unit_named
from strongbridge.questions.names import Names, Way

ROAD_KEYS = "highway", "bridge", "tunnel", "junction", "route"
_SAMPLE = 1000  # edges, by which to tell what they have for each metre


class LoadedNetwork:
    """A graph, with how it was read and all that follows from it alone.

    `given` is a file, a layer of lines, or anything that `as_graph` takes. `keys` are
    the attributes of edges that will be asked for, or None for any. The other
    arguments are those of `Question`.
    """

    def __init__(
        self,
        given: Any,
        keys: Iterable[str] | None = None,
        coordinates: Any = None,
        planar: bool = False,
        length: str | None = None,
        limit: Any = None,
        **options: Any,
    ) -> None:
        self.files: list[Path] = []  # that were read, so that none is overwritten
        self.encoding, self.planar = options.get("encoding"), planar
        self._options, self._keys = options, list(keys or ())
        self._keys += [] if length in (None, "length", "time") else [str(length)]
        is_path = isinstance(given, str | os.PathLike)
        self.file = os.fspath(given) if is_path else None
        self.reading: formats.Reading | None = None
        if keys is None or self._keys:
            options.setdefault("edge_attributes", True)
        with recording(self.files):
            if is_path or hasattr(given, "read") or is_layer_of_lines(given):
                self.reading = self._read(given)
            graph = self.reading.graph if self.reading else as_graph(given, **options)
            if coordinates is not None:
                graph = self._placed(graph, coordinates)
        self.graph, self.names = graph, Names(graph)
        self.unit = self.reading.unit if self.reading else ""  # such as "package"
        self.notes = list(self.reading.notes if self.reading else ())
        self.extract = self.reading and self.reading.extract
        self.measure = measure_of(length, limit, self.edge_values, self._unit_of)

    @property
    def edge_values(self) -> EdgeValues:
        """The columns of the edges, by name."""
        return indexed(self.graph).edge_values

    @property
    def attributes(self) -> Mapping[str, VertexColumn]:
        """The columns of the vertices, by name."""
        return indexed(self.graph).attributes

    def _read(self, file: Any) -> formats.Reading:
        tags = [*ROAD_KEYS, *self._keys, *map(str.lower, self._keys)]
        return formats.load(source(file), **self._options, tags=tags)

    def _placed(self, graph: Graph, points: Any) -> Graph:
        """Return the graph with other positions, and so without its lines."""
        if not hasattr(points, "items"):
            points = formats.read_coordinates(source(points), graph, self.encoding)
        x, y = ({v: point[k] for v, point in points.items()} for k in (0, 1))
        own = indexed(graph)
        return assemble(
            own.numbered(),
            multigraph=graph.multigraph,
            attributes={**own.attributes, "x": x, "y": y},
            edge_attributes={
                k: c for k, c in own.edge_values.items() if k != "geometry"
            },
            roots=graph.roots,
        )

    def keep(self, keys: Iterable[str]) -> None:
        """Load some more attributes of the edges. A map has too many to keep all."""
        known = [*self._keys, *self.edge_values]
        wanted = [key for key in keys if not find_key(key, known)]
        if wanted and self.extract and "id" in self.edge_values:
            self._keys += wanted
            ways = self.extract.ways
            rows = ways.find(np.asarray(self.edge_values["id"]))
            tags = {*ways.keys(rows)} & {*wanted, *map(str.lower, wanted)}
            values = {key: ways.column(key, rows) for key in sorted(tags)}
            self.graph = with_values(self.graph, values | dict(self.edge_values))

    def __reduce__(self) -> Any:
        """Send a worker what it takes to answer, and nothing of the file."""
        return LoadedNetwork, (self.graph,), {"measure": self.measure}

    def how_read(self) -> Iterator[str]:
        """Yield the sentences on the file's format, guesses, repeats and loops."""
        if (reading := self.reading) is None:
            return
        yield from (f"Read as {reading.title}.", *reading.notes)
        if repeats := reading.repeated_edges:
            kept = reading.graph.multigraph
            fate = "kept as parallel" if kept else "merged"
            other = "--no-multigraph merges" if kept else "--multigraph keeps"
            yield f"{count(repeats, 'repeated edge')} {fate} ({other} repeats)."
        else:
            yield "No repeated edges."
        loops = f"{count(reading.self_loops, 'self-loop')}, with no effect here."
        yield loops if reading.self_loops else "No self-loops."

    def bare_graph_warnings(self) -> list[str]:
        """Return the notes for an answer that leaves aside banned turns and zones."""
        marks = {BANNED_TURNS: "take banned turns", "centroid": "pass through zones"}
        return [
            f"Warning: here routes may {what}, as those of analyze and why do not."
            for key, what in marks.items()
            if any(self.graph.attributes.get(key, {}).values())
        ]

    def oddities(self) -> dict[str, int]:
        """Count the self-loops, and the repeated edges, be they merged or kept."""
        if self.reading is not None:
            loops, repeats = self.reading.self_loops, self.reading.repeated_edges
        else:
            links = self.names.links
            loops = int(np.count_nonzero(links.tails == links.heads))
            repeats = int(np.count_nonzero(links.copy_numbers(np.arange(links.m))))
        return {"self_loops": loops, "repeated_edges": repeats}

    @cached_property
    def on_cycles(self) -> int:
        """The number of vertices that lie on a cycle, self-loops aside."""
        sizes = np.bincount(strong_labels(indexed(self.graph).succ))
        return int(sizes[sizes > 1].sum())

    @property
    def has_few_cycles(self) -> bool:
        """Whether fewer than half the vertices lie on cycles."""
        return 2 * self.on_cycles < self.graph.n_vertices

    @cached_property
    def starts(self) -> Numbers:
        """The file's roots, or else a vertex of each component that no edge enters."""
        if roots := self.graph.roots:
            return self.names.indices(roots)
        return numbers_of(unentered(indexed(self.graph).succ))

    @cached_property
    def positions(self) -> Positions:
        """Where the vertices lie. Raises if they have no coordinates."""
        positions = Positions(self.graph)
        if self.planar:
            positions.in_degrees = False
        return positions

    def _unit_of(self, key: str) -> Unit | None:
        """Return the unit of an attribute of the edges, if anything tells it."""
        reading = self.reading
        if key != "length":
            return unit_named(key)
        if reading and formats.FORMATS[reading.format].is_map:
            return METRE
        named = unit_named(reading.columns.get(key, key)) if reading else None
        if named is None and "x" in self.attributes:  # as in OSMnx's graphs
            ratio = self._per_metre(as_floats(self.edge_values[key][:_SAMPLE]))
            return METRE if 0.99 < ratio < 1.3 and self.positions.in_degrees else None
        return named

    @cached_property
    def distance(self) -> Measure:
        """The edges' `length`, whatever routes are measured in."""
        return measure_of(None, None, self.edge_values, self._unit_of)

    @property
    def has_lengths(self) -> bool:
        """Whether routes are measured in anything but steps."""
        return self.measure.key is not None

    @property
    def distance_unit(self) -> str:
        """What a bare number of `measure` is in, in words."""
        return self.measure.unit_name

    @cached_property
    def lengths(self) -> Floats:
        """What the edges measure; NaN where they have no value."""
        if self.measure.key is None:
            return np.full(self.graph.n_edges, np.nan)
        return as_floats(self.edge_values[self.measure.key])

    def length(self, way: Way, values: Floats | None = None) -> float:
        """Return what a new edge measures, by the others' lengths or `values`."""
        values = self.lengths if values is None else values
        if way.along != NONE:
            return float(values[way.along])
        length = self._per_metre(values[:_SAMPLE])
        if np.isfinite(length):
            length *= self.positions.distances([way.tail], [way.head]).item()
        return length if np.isfinite(length) else _median(values)

    def _per_metre(self, values: Floats) -> float:
        """Return the usual value of the first edges for each straight metre."""
        try:
            ends = (end[: len(values)] for end in indexed(self.graph).ends())
            straight = self.positions.distances(*ends)
        except ValueError:  # no coordinates
            return np.nan
        return _median(values[straight > 0] / straight[straight > 0])


def _median(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else np.nan
