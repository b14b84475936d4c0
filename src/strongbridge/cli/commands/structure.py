"""`components`, `twinless` and `sparsify`: how a network holds together."""

import click

from strongbridge.answer import Answer
from strongbridge.cli import options
from strongbridge.cli.options import FILE, GEO, MAP, OUTPUT, READING
from strongbridge.cli.running import Run, command
from strongbridge.formats import WRITERS, choose_format
from strongbridge.questions import structure
from strongbridge.render.files import save_text
from strongbridge.spanning import METHODS


@command(
    "List the groups of vertices that hold together.",
    [
        "roads.csv",
        "roads.csv --kind two-edge",
        "roads.gr --kind two-vertex-subgraphs --json",
    ],
    FILE,
    click.option(
        "--kind",
        type=click.Choice(list(structure.KINDS), case_sensitive=False),
        metavar="K",
        default="strong",
        help="What holds a group together; see below. The default is strong.",
    ),
    *options.rows("the N largest groups", "all"),
    GEO,
    *MAP,
    *READING,
    more="".join(
        f"{name}: {kind.meaning}\n\n" for name, kind in structure.KINDS.items()
    ),
)
def components(run: Run) -> Answer:
    """List the groups of vertices that hold together, largest first.

    FILE is the network; - is standard input.
    """
    return Answer(structure.components(run.question(is_plain=True).model, run.kind))


@command(
    "Ask whether every two-way street can be made one-way.",
    ["roads.csv", "roads.gr --json"],
    FILE,
    *options.rows("the first N rows of each list"),
    *READING,
)
def twinless(run: Run) -> Answer:
    """Tell whether every two-way street can be made one-way without parting any
    vertices, and which single failures would then split the network however the
    directions were chosen.

    FILE is the network; - is standard input. --json gives the full lists, and a
    direction for every street.
    """
    return Answer(structure.twinless(run.question(is_plain=True).model))


@command(
    "Keep few edges that still survive any one failure.",
    [
        "backbone.csv --output sparse.csv",
        "roads.gr --largest --method refined --output core.graphml",
        "backbone.csv --output - --output-format dot",
    ],
    FILE,
    click.option(
        "--output",
        metavar="OUT",
        type=OUTPUT,
        required=True,
        help="Where to save the subgraph; - is standard output, as an edge list by "
        "default.",
    ),
    click.option(
        "--output-format",
        type=click.Choice(list(WRITERS), case_sensitive=False),
        metavar="NAME",
        help=f"One of {', '.join(WRITERS)}. By default it comes from the name OUT.",
    ),
    click.option(
        "--method",
        type=click.Choice(METHODS, case_sensitive=False),
        metavar="M",
        default="linear",
        help="linear, the default, keeps at most twice the fewest edges possible; "
        "refined is slower, and keeps at most 3/2 of the fewest.",
    ),
    click.option(
        "--largest",
        is_flag=True,
        help="Work on the largest 2-vertex-connected subgraph, and drop the rest.",
    ),
    *READING,
)
def sparsify(run: Run) -> Answer:
    """Save a subgraph with few edges in which all vertices still reach each other,
    whichever one fails.

    FILE is a 2-vertex-connected network; - is standard input. Any other is refused,
    with a witness.
    """
    write = WRITERS[choose_format(run.output, run.output_format)]
    model = run.question(is_plain=True).model
    sparse, findings = structure.sparsify(model, run.method, run.largest, run.output)
    save_text(run.output, write(sparse), model.network.files)
    return Answer(findings)
