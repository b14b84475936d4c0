"""`strongbridge what-if`: what some failures, all at once, cut off."""

from collections.abc import Iterator, Sequence

import click

from strongbridge import Connectivity, Failure
from strongbridge._inputs.labels import Vertex
from strongbridge.cli import failures
from strongbridge.cli.acyclic import no_cycle_lines
from strongbridge.cli.bar import progress
from strongbridge.cli.options import PATH, Reader, common_options, examples
from strongbridge.cli.terminal import say, say_json
from strongbridge.cli.text import Heading, count, paragraph, series
from strongbridge.cli.vertices import Names


@click.command(
    "what-if",
    short_help="Say what closing some vertices and edges would cut off.",
    epilog=examples(
        "what-if roads.csv --vertex Market",
        "what-if roads.csv --edge Market Mill --edge Mill Market",
        "what-if roads.gr --vertex 2525 --vertex 17 --json",
    ),
)
@click.argument("file", type=PATH)
@click.option(
    "--vertex",
    "typed_vertices",
    metavar="V",
    multiple=True,
    help="A vertex that fails. Repeat the option for more.",
)
@click.option(
    "--edge",
    "typed_edges",
    metavar="U V",
    nargs=2,
    multiple=True,
    help="An edge that fails, in the direction from U to V only. Repeat the option "
    "for more, or for each parallel copy.",
)
@common_options
def what_if(
    file: str,
    typed_vertices: Sequence[str],
    typed_edges: Sequence[tuple[str, str]],
    reader: Reader,
    as_json: bool,
) -> None:
    """Say what is cut off if these vertices and edges all fail at once.

    FILE is the network; - is standard input.
    """
    if not typed_vertices and not typed_edges:
        raise click.UsageError("Say what fails, with --vertex V or --edge U V.")
    graph = reader.graph(file)
    names = Names(graph)
    vertices = list(dict.fromkeys(map(names.parse_vertex, typed_vertices)))
    edges = [names.parse_edge(*edge) for edge in typed_edges]
    if not graph.multigraph:
        edges = list(dict.fromkeys(edges))
    with progress("Applying the failures"):
        network = Connectivity(graph)
        failure = network.without(vertices=vertices, edges=edges)
        cut_off = names.in_order(failure.cut_off_vertices())
        pieces = _pieces(failure, names)
    if as_json:
        say_json(
            {
                "file": file,
                "vertices": vertices,
                "edges": [*map(failures.edge_record, edges)],
                **failures.numbers(failure),
                "cut_off_vertices": cut_off,
                "cut_off_components": pieces,
            }
        )
    else:
        failed = [*map(names.vertex, vertices), *map(names.edge, edges)]
        say(map(Heading, paragraph(f"Without {series(failed)}")))
        say(_lines(failure, pieces, names))
        say(no_cycle_lines(network))


def _pieces(failure: Failure, names: Names) -> list[list[Vertex]]:
    """Return the components that the cut-off vertices form, largest first."""
    left = set(failure.cut_off_vertices())
    if not left:
        return []
    return [names.in_order(c) for c in failure.components() if c <= left]


def _lines(failure: Failure, pieces: list[list[Vertex]], names: Names) -> Iterator[str]:
    if not pieces:
        yield from paragraph(
            "Nothing is cut off: the remaining vertices that reached each other "
            "still do."
        )
        return
    yield from paragraph(
        f"This cuts off {count(failure.cut_off, 'vertex')}, and "
        f"{count(failure.lost_pairs, 'pair')} of vertices can no longer reach each "
        f"other both ways. It leaves {failure.n_components:,} components, the largest "
        f"with {count(failure.largest, 'vertex')}."
    )
    yield ""
    yield Heading("Cut off")
    yield from names.groups(pieces)
