"""`strongbridge twinless`: what holds together when every street is one-way."""

from collections.abc import Iterator, Sized

import click

from strongbridge import Connectivity, Graph, Twinless
from strongbridge._inputs.roster import Edge
from strongbridge.cli.acyclic import no_cycle_lines
from strongbridge.cli.bar import progress
from strongbridge.cli.files import PATH, title
from strongbridge.cli.options import Reader, common_options, examples
from strongbridge.cli.terminal import say, say_json
from strongbridge.cli.text import INDENT, Aside, Heading, count, paragraph, table
from strongbridge.cli.vertices import Names
from strongbridge.views.rows import edge_record

_SHOWN = 10
_LEGEND = (
    "The new failures split nothing while two-way streets stay two-way. "
    "The analyze command ranks the others."
)


@click.command(
    short_help="Ask whether every two-way street can be made one-way.",
    epilog=examples(
        "twinless roads.csv",
        "twinless roads.gr --json",
        "components roads.csv --kind twinless",
    ),
)
@click.argument("file", type=PATH)
@common_options
def twinless(file: str, reader: Reader, as_json: bool) -> None:
    """Tell whether every two-way street can be made one-way without parting any
    vertices, and which single failures would then split the network however the
    directions were chosen.

    FILE is the network; - is standard input. --json gives the full lists, and a
    direction for every street.
    """
    graph = reader.graph(file)
    with progress("Finding the twinless components"):
        findings = Findings(graph)
        answer = findings.record() if as_json else list(findings.lines())
    if isinstance(answer, dict):
        say_json({"file": file, **answer})
    else:
        size = f"{count(graph.n_vertices, 'vertex')}, {count(graph.n_edges, 'edge')}"
        say([Heading(f"{title(file)}: {size}"), *answer])


class Findings:
    """One network's twinless connectivity, beside its plain strong connectivity."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.names = graph, Names(graph)
        self.twinless, self.plain = Twinless(graph), Connectivity(graph)
        self.components = self.twinless.components()
        self.largest = int(self.components.sizes.max(initial=0))
        self.points = self.twinless.strong_articulation_points()
        self.bridges = self.twinless.strong_bridges()

    def needed_both_ways(self) -> list[Edge]:
        """Return the twins that join two twinless components, each pair once."""
        assert self.components.labels is not None
        label = dict(
            zip(self.graph.vertices, self.components.labels.tolist(), strict=True)
        )
        found: dict[Edge, None] = {}
        for u, v in self.graph.edges:
            if (
                label[u] != label[v]
                and self.graph.has_edge(v, u)
                and (v, u) not in found
            ):
                found[u, v] = None
        return list(found)

    def record(self) -> dict[str, object]:
        """Return what `--json` prints."""
        return {
            "vertices": self.graph.n_vertices,
            "edges": self.graph.n_edges,
            "components": len(self.plain.strong_components()),
            "twinless_components": len(self.components),
            "largest": self.largest,
            "needed_both_ways": [*map(edge_record, self.needed_both_ways())],
            "twinless_strong_articulation_points": self.points,
            "twinless_strong_bridges": [*map(edge_record, self.bridges)],
            "orientation": [*map(edge_record, self.twinless.orientation().edges)],
        }

    def lines(self) -> Iterator[str]:
        """Yield the answer for people."""
        if no_cycle := list(no_cycle_lines(self.plain)):
            yield from no_cycle
            return
        yield ""
        yield from self._street_lines()
        yield ""
        yield from self._failure_lines()

    def _street_lines(self) -> Iterator[str]:
        needed = self.needed_both_ways()
        if not needed:
            yield from paragraph(
                "No street has to be two-way: with one direction for each, the "
                "vertices that reach each other still do. --json gives the directions."
            )
            return
        before, after = len(self.plain.strong_components()), len(self.components)
        yield from paragraph(
            f"{count(len(needed), 'street')} must stay two-way. With every street "
            f"one-way, the network has at best {after:,} components in place of "
            f"{before:,}. These are its twinless components; the largest has "
            f"{count(self.largest, 'vertex')}."
        )
        for edge in needed[:_SHOWN]:
            yield INDENT + self.names.edge(edge, both_ways=True)
        yield from _rest(needed)

    def _failure_lines(self) -> Iterator[str]:
        if not self.points and not self.bridges:
            yield "No single failure splits a twinless component."
            return
        yield "Failures that split a twinless component, whatever the directions:"
        # The others are in `analyze`, and each would take a pass over the graph.
        points = [
            (self.names.vertex(v), self.twinless.n_components_without_vertex(v))
            for v in self.points
            if not self.plain.is_strong_articulation_point(v)
        ]
        bridges = [
            (self.names.edge(edge), self.twinless.n_components_without_edge(*edge))
            for edge in self.bridges
            if not self.plain.is_strong_bridge(*edge)
        ]
        for noun, total, new in (
            ("twinless strong articulation point", len(self.points), len(points)),
            ("twinless strong bridge", len(self.bridges), len(bridges)),
        ):
            share = f", of which {new:,} would be new" if total else ""
            yield f"{INDENT}{count(total, noun)}{share}"
        for kind, rows in (("Vertex", points), ("Edge", bridges)):
            if rows:
                rows.sort(key=lambda row: -row[1])
                header, *lines = table(
                    [kind, "Twinless components left"], rows[:_SHOWN]
                )
                yield from ("", Aside(header), *lines, *_rest(rows))
        if points or bridges:
            yield from ("", *map(Aside, paragraph(_LEGEND)))


def _rest(items: Sized) -> Iterator[str]:
    if len(items) > _SHOWN:
        yield Aside(f"{INDENT}and {len(items) - _SHOWN:,} more (see --json)")
