"""What `analyze` says about one network, in words and as JSON."""

from collections.abc import Iterator, Mapping
from itertools import islice
from pathlib import PurePath
from typing import Any

from strongbridge import Connectivity, Failure
from strongbridge._inputs.labels import Edge, Vertex
from strongbridge.cli import failures
from strongbridge.cli.acyclic import no_cycle_lines
from strongbridge.cli.options import title
from strongbridge.cli.text import INDENT, Aside, Heading, count, paragraph
from strongbridge.cli.vertices import Names
from strongbridge.formats import Reading

_FORMAT_NAMES = {
    "edgelist": "an edge list",
    "mtx": "Matrix Market",
    "graphml": "GraphML",
    "pajek": "Pajek",
    "parquet": "Parquet",
}


class Summary:
    """One file's rankings, of which the first `top` rows are shown."""

    def __init__(
        self,
        file: str,
        reading: Reading,
        weights: Mapping[Vertex, int] | None,
        top: int,
    ) -> None:
        self.file, self.reading, self.weights, self.top = file, reading, weights, top
        self.graph = reading.graph
        self.network = Connectivity(self.graph, weights=weights)
        self.vertices = self.network.rank_vertices()
        self.edges = self.network.rank_edges()
        sizes = self.network.strong_components().sizes
        self.n_components, self.largest = len(sizes), int(sizes.max(initial=0))

    def record(self) -> dict[str, Any]:
        """Return the object that `--json` prints."""
        return {
            "file": self.file,
            "vertices": self.graph.n_vertices,
            "edges": self.graph.n_edges,
            "self_loops": self.reading.self_loops,
            "repeated_edges": self.reading.repeated_edges,
            "components": self.n_components,
            "largest": self.largest,
            "strong_bridges": len(self.edges),
            "strong_articulation_points": len(self.vertices),
            "worst_vertices": [*map(failures.record, islice(self.vertices, self.top))],
            "worst_edges": [*map(failures.record, islice(self.edges, self.top))],
        }

    def lines(self) -> Iterator[str]:
        """Yield the summary for people."""
        vertices = count(self.graph.n_vertices, "vertex")
        edges = count(self.graph.n_edges, "edge")
        yield Heading(f"{title(self.file)}: {vertices}, {edges}")
        yield from map(Aside, paragraph(" ".join(self._what_was_read())))
        if self.largest < 2:
            yield from no_cycle_lines(self.network)
            return
        yield ""
        yield from paragraph(self._shape())
        if not self.vertices and not self.edges:
            yield from paragraph(
                "There is no single point of failure: 0 strong articulation points "
                "and 0 strong bridges. Whichever vertex or edge fails, the vertices "
                "that reach each other still do."
            )
            return
        yield "Single points of failure, each of which splits a component on its own:"
        points = count(len(self.vertices), "strong articulation point")
        yield f"{INDENT}{points} (vertices)"
        yield f"{INDENT}{count(len(self.edges), 'strong bridge')} (edges)"
        if self.top:
            yield from self._tables()

    def page(self, coordinates: Mapping[Vertex, tuple[float, float]] | None) -> str:
        """Return the page that `--html` saves."""
        from strongbridge import report

        return report.page(
            self.network,
            title=PurePath(title(self.file)).name,  # pages get sent to other people
            notes=list(self._what_was_read()),
            weights=self.weights,
            coordinates=coordinates,
        )

    def _what_was_read(self) -> Iterator[str]:
        reading = self.reading
        yield f"Read as {_FORMAT_NAMES.get(reading.format, reading.format.upper())}."
        yield from reading.notes
        if repeats := reading.repeated_edges:
            fate = "kept as parallel" if self.graph.multigraph else "merged"
            other = (
                "--no-multigraph merges"
                if self.graph.multigraph
                else "--multigraph keeps"
            )
            yield f"{count(repeats, 'repeated edge')} {fate} ({other} repeats)."
        else:
            yield "No repeated edges."
        if reading.self_loops:
            yield f"{count(reading.self_loops, 'self-loop')}, with no effect here."
        else:
            yield "No self-loops."
        if self.weights is not None:
            missing = self.graph.n_vertices - len(self.weights)
            total = sum(self.weights.values()) + missing
            rest = f", with 1 each for {count(missing, 'unlisted vertex')}"
            yield f"The weights total {total:,}{rest if missing else ''}."

    def _shape(self) -> str:
        if self.n_components == 1:
            return "Every vertex can reach every other: the network is one component."
        permille = 1000 * self.largest // self.graph.n_vertices  # never rounds to 100%
        share = f" ({permille / 10}%)" if permille else ""
        return (
            f"The network has {self.n_components:,} components: groups in which every "
            f"vertex can reach every other. The largest has {self.largest:,} "
            f"vertices{share}."
        )

    def _tables(self) -> Iterator[str]:
        names, weighted = Names(self.graph), self.weights is not None
        points = list(islice(self.vertices, self.top))
        bridges = list(islice(self._bridges(), self.top))
        twins = sum(twin for _, twin, _ in bridges)
        point_rows = [(names.vertex(f.vertex), f) for f in points]
        bridge_rows = [(names.edge(e, both_ways=twin), f) for e, twin, f in bridges]
        for heading, kind, rows, rest in (
            ("vertices", "Vertex", point_rows, len(self.vertices) - len(points)),
            ("edges", "Edge", bridge_rows, len(self.edges) - len(bridges) - twins),
        ):
            if rows:
                yield ""
                yield Heading(f"Worst {heading}")
                yield from failures.failure_table(kind, rows, names, weighted=weighted)
            if rest:
                yield Aside(f"{INDENT}and {rest:,} more (--top all lists them)")
        yield ""
        yield from failures.legend(weighted=weighted, twins=twins > 0)

    def _bridges(self) -> Iterator[tuple[Edge, bool, Failure]]:
        """Yield the ranking, with twin bridges once, at the place of the worse."""
        seen = set()
        for failure in self.edges:
            u, v = failure.edges[0]
            if (v, u) not in seen:
                seen.add((u, v))
                twin = self.graph.has_edge(v, u) and self.network.is_strong_bridge(v, u)
                yield (u, v), twin, failure
