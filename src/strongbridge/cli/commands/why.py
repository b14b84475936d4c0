"""`strongbridge why`: every single failure that parts two vertices."""

from collections.abc import Iterator, Sequence

import click

from strongbridge import Connectivity
from strongbridge._inputs.labels import Edge, Vertex
from strongbridge.cli import failures
from strongbridge.cli.acyclic import no_cycle_lines
from strongbridge.cli.bar import progress
from strongbridge.cli.options import PATH, Reader, common_options, examples
from strongbridge.cli.terminal import say, say_json
from strongbridge.cli.text import Aside, Heading, count, paragraph
from strongbridge.cli.vertices import Names


@click.command(
    short_help="List every single failure that parts two vertices.",
    epilog=examples(
        "why roads.csv Hospital Harbour",
        "why roads.gr 10 2000 --json",
        "why signed.txt -- -1 -2",
    ),
)
@click.argument("file", type=PATH)
@click.argument("first", metavar="U")
@click.argument("second", metavar="V")
@common_options
def why(file: str, first: str, second: str, reader: Reader, as_json: bool) -> None:
    """List every vertex and edge whose failure alone would leave no way from U to
    V, or no way back.

    FILE is the network; - is standard input.
    """
    graph = reader.graph(file)
    names = Names(graph)
    u, v = names.parse_vertex(first), names.parse_vertex(second)
    with progress("Finding the separating failures"):
        network = Connectivity(graph)
        connected = network.strongly_connected(u, v)
        vertices = network.separating_vertices(u, v) if connected else []
        edges = network.separating_edges(u, v) if connected else []
    pair = f"{names.vertex(u)} and {names.vertex(v)}"
    if as_json:
        say_json(
            {
                "file": file,
                "vertices": [u, v],
                "strongly_connected": connected,
                "separating_vertices": vertices,
                "separating_edges": [*map(failures.edge_record, edges)],
            }
        )
    elif connected:
        say(_lines(pair, network, vertices, edges, names))
    else:
        apart = f"{pair} are apart already: they do not reach each other both ways."
        say([*paragraph(apart), *no_cycle_lines(network)])


def _lines(
    pair: str,
    network: Connectivity,
    vertices: Sequence[Vertex],
    edges: Sequence[Edge],
    names: Names,
) -> Iterator[str]:
    if not vertices and not edges:
        yield from paragraph(
            f"No single failure parts {pair}: whichever edge or other vertex fails, "
            "there is still a way there and a way back."
        )
        return
    total = count(len(vertices) + len(edges), "single failure")
    yield from map(Heading, paragraph(f"{total} can part {pair}"))
    yield "Each one alone leaves no way there, or no way back."
    for kind, rows in failures.worst_first(network, vertices, edges, names):
        header, *lines = failures.number_table(kind, rows)
        yield from ("", Aside(header), *lines)
    yield ""
    yield from failures.legend()
