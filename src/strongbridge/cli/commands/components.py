"""`strongbridge components`: the groups of vertices that hold together."""

from collections.abc import Callable
from typing import NamedTuple

import click

from strongbridge import Components, Connectivity, Graph, Twinless
from strongbridge.cli.acyclic import no_cycle_lines
from strongbridge.cli.bar import progress
from strongbridge.cli.files import PATH, title
from strongbridge.cli.geo import geo_option, save_drawing, start_drawing
from strongbridge.cli.options import Reader, common_options, examples
from strongbridge.cli.outputs import check_outputs
from strongbridge.cli.terminal import say, say_json
from strongbridge.cli.text import Aside, Heading, paragraph
from strongbridge.cli.vertices import Names


class Kind(NamedTuple):
    """One notion of holding together."""

    heading: str
    meaning: str
    find: Callable[[Graph], Components]


KINDS = {
    "strong": Kind(
        "Strongly connected components",
        "Within each, all vertices reach each other.",
        lambda graph: Connectivity(graph).strong_components(),
    ),
    "two-edge": Kind(
        "2-edge-connected components",
        "Within each, vertices reach each other whichever edge fails.",
        lambda graph: Connectivity(graph).two_edge_components(),
    ),
    "two-vertex": Kind(
        "2-vertex-connected components",
        "Within each, vertices reach each other whichever edge or other vertex fails.",
        lambda graph: Connectivity(graph).two_vertex_components(),
    ),
    "vertex-resilient": Kind(
        "Vertex-resilient components",
        "Within each, vertices reach each other whichever other vertex fails.",
        lambda graph: Connectivity(graph).vertex_resilient_components(),
    ),
    "two-edge-subgraphs": Kind(
        "Maximal 2-edge-connected subgraphs",
        "Each holds together on its own edges alone, whichever edge fails.",
        lambda graph: Connectivity(graph).two_edge_subgraphs(),
    ),
    "two-vertex-subgraphs": Kind(
        "Maximal 2-vertex-connected subgraphs",
        "Each holds together on its own edges alone, whichever vertex fails.",
        lambda graph: Connectivity(graph).two_vertex_subgraphs(),
    ),
    "twinless": Kind(
        "Twinless strongly connected components",
        "Each can hold together with all its two-way streets made one-way.",
        lambda graph: Twinless(graph).components(),
    ),
}


class Command(click.Command):
    """Explains the kinds in its help."""

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Kinds"):
            formatter.write_dl([(name, kind.meaning) for name, kind in KINDS.items()])
        super().format_epilog(ctx, formatter)


@click.command(
    cls=Command,
    short_help="List the groups of vertices that hold together.",
    epilog=examples(
        "components roads.csv",
        "components roads.csv --kind two-edge",
        "components roads.gr --kind two-vertex-subgraphs --json",
    ),
)
@click.argument("file", type=PATH)
@click.option(
    "--kind",
    type=click.Choice(list(KINDS), case_sensitive=False),
    metavar="K",
    default="strong",
    help="What holds a group together; see below. The default is strong.",
)
@geo_option("the vertices and streets of each group")
@common_options
def components(
    file: str, kind: str, geo: str | None, reader: Reader, as_json: bool
) -> None:
    """List the groups of vertices that hold together, largest first.

    FILE is the network; - is standard input.
    """
    inputs = [file, *reader.files()]
    piped = check_outputs({"--geo": geo}, inputs=inputs, as_json=as_json)
    graph = reader.graph(file)
    drawing = None if geo is None else start_drawing(graph, geo)
    names, (heading, meaning, find) = Names(graph), KINDS[kind]
    with progress("Finding the components"):
        groups = [names.in_order(group) for group in find(graph)]
    if geo is not None and drawing is not None:
        for number, group in enumerate(groups, 1):
            drawing.streets("streets", group, component=number, size=len(group))
            drawing.vertices("vertices", group, component=number, size=len(group))
        save_drawing(drawing, geo)
    if as_json:
        say_json({"file": file, "kind": kind, "components": groups})
    if piped:
        return
    say([Heading(f"{heading} in {title(file)}: {len(groups):,}")])
    say(map(Aside, paragraph(meaning)))
    if groups:
        say(["", *names.groups(groups)])
    if not groups or len(groups[0]) == 1:
        say(no_cycle_lines(Connectivity(graph)))
