"""`strongbridge sparsify`: few edges that still survive any one failure."""

from collections.abc import Iterator

import click

from strongbridge import (
    Connectivity,
    Graph,
    NotConnectedError,
    two_vertex_spanning_subgraph,
)
from strongbridge.cli.bar import progress
from strongbridge.cli.files import PATH, title
from strongbridge.cli.options import Reader, common_options, examples
from strongbridge.cli.outputs import check_outputs, save
from strongbridge.cli.terminal import say, say_json
from strongbridge.cli.text import Heading, count, paragraph
from strongbridge.formats import WRITERS, choose_format
from strongbridge.spanning import METHODS, Method


@click.command(
    short_help="Keep few edges that still survive any one failure.",
    epilog=examples(
        "sparsify backbone.csv --output sparse.csv",
        "sparsify roads.gr --largest --method refined --output core.graphml",
        "sparsify backbone.csv --output - --output-format dot",
    ),
)
@click.argument("file", type=PATH)
@click.option(
    "--output",
    metavar="OUT",
    type=PATH,
    required=True,
    help="Where to save the subgraph; - is standard output.",
)
@click.option(
    "--output-format",
    type=click.Choice(list(WRITERS), case_sensitive=False),
    metavar="NAME",
    help=f"One of {', '.join(WRITERS)}. By default it comes from the name OUT.",
)
@click.option(
    "--method",
    type=click.Choice(METHODS, case_sensitive=False),
    metavar="M",
    default="linear",
    help="linear, the default, keeps at most twice the fewest edges possible; "
    "refined is slower, and keeps at most 3/2 of the fewest.",
)
@click.option(
    "--largest",
    is_flag=True,
    help="Work on the largest 2-vertex-connected subgraph, and drop the rest.",
)
@common_options
def sparsify(
    file: str,
    output: str,
    output_format: str | None,
    method: Method,
    largest: bool,
    reader: Reader,
    as_json: bool,
) -> None:
    """Save a subgraph with few edges in which all vertices still reach each other,
    whichever one fails.

    FILE is a 2-vertex-connected network; - is standard input.
    """
    piped = check_outputs(
        {"--output": output}, inputs=[file, *reader.files()], as_json=as_json
    )
    output_format = choose_format(output, output_format)
    whole = reader.graph(file)
    with progress("Choosing the edges"):
        graph = _largest_subgraph(whole, file) if largest else whole
        try:
            sparse = two_vertex_spanning_subgraph(graph, method=method)
        except NotConnectedError as error:
            advice = "--largest takes the largest subgraph that is"
            raise click.ClickException(f"{title(file)}: {error}; {advice}") from error
    with progress(f"Writing {output}"):
        save(output, WRITERS[output_format](sparse))
    n = graph.n_vertices
    if as_json:
        say_json(
            {
                "file": file,
                "output": output,
                "method": method,
                "vertices": n,
                "dropped_vertices": whole.n_vertices - n,
                "edges": graph.n_edges,
                "kept_edges": sparse.n_edges,
                "lower_bound": 2 * n,
            }
        )
    elif not piped:
        say(_lines(file, output, whole, graph, sparse))


def _lines(
    file: str, output: str, whole: Graph, graph: Graph, sparse: Graph
) -> Iterator[str]:
    n = graph.n_vertices
    yield Heading(f"Kept {sparse.n_edges:,} of {graph.n_edges:,} edges in {output}")
    if n < whole.n_vertices:
        yield from paragraph(
            f"The largest 2-vertex-connected subgraph of {title(file)} has "
            f"{n:,} of its {count(whole.n_vertices, 'vertex')}."
        )
    yield from paragraph(
        f"All {n:,} vertices still reach each other whichever one fails. "
        f"That takes at least {2 * n:,} edges."
    )


def _largest_subgraph(graph: Graph, file: str) -> Graph:
    if subgraphs := Connectivity(graph).two_vertex_subgraphs():
        return graph.subgraph(subgraphs[0])
    raise click.ClickException(f"{title(file)}: no subgraph is 2-vertex-connected")
