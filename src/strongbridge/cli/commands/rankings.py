"""`analyze`, `detours` and `pairs`: find the weak spots."""

import click

from strongbridge.answer import Answer
from strongbridge.cli import options
from strongbridge.cli.options import ENDS, FILE, INPUT, PICTURES, READING, WEIGHTS, X
from strongbridge.cli.running import Run, command

_WITHIN = click.option(
    "--within",
    metavar="X",
    type=X,
    multiple=True,
    help="Rank only what is inside these polygons, or has this tag. For streets, such "
    "as bridge=yes, also give the way round each. Routes still use the whole map.",
)


@command(
    "Rank the single points of failure, worst first.",
    [
        "roads.csv",
        "roads.csv --weights residents.csv --top 20",
        "roads.csv --from Hospital --by delay",
        "town.osm.pbf --from amenity=fire_station --weights 'building=*' --limit 4min",
        "roads.csv --html roads.html --coordinates junctions.csv",
        "town.osm.pbf --from amenity=fire_station --geo weak.gpkg",
        "routes.dat.gz --columns 2,4 --csv failures.csv",
        "days/*.txt --json",
        "days/*.txt --scheduler tcp://HOST:8786",
    ],
    click.argument("files", metavar="FILE...", nargs=-1, required=True, type=INPUT),
    *options.rows("the N worst places among the vertices, and among the edges"),
    click.option(
        "--every-failure",
        is_flag=True,
        help="Give each failure a row, and not only the worst of each place.",
    ),
    *ENDS,
    options.LIMIT,
    *WEIGHTS,
    click.option(
        "--by",
        type=click.Choice(["cut-off", "delay", "dependents", "late", "lost-pairs"]),
        help="Rank by what is cut off, by how much longer routes get, by the callers "
        "that need each vertex (in up to quadratic time), "
        "by who is late, or by the pairs that are parted. The "
        "default is late with --limit, cut-off for other access, and else lost-pairs.",
    ),
    click.option(
        "--group-by",
        metavar="KEY",
        help="Fail whole groups: the edges or vertices that share this attribute. "
        "Edges that lie apart are separate groups.",
    ),
    _WITHIN,
    *PICTURES,
    options.scheduler("files"),
    *READING,
)
def analyze(run: Run) -> Answer:
    """Rank the vertices and edges whose failure alone would split the network, or with
    --from or --to, would cut someone off from there.

    Each FILE is one network; - is standard input. A bad file is reported, the
    others are still analyzed, and the exit status is 2.
    """
    question, within = run.question(run.group_by, is_quiet=True), [*run.within] or None
    asks_more = run.by or run.limit or run.group_by or within or run.every_failure
    if (
        question.model.has_dependencies
        and not asks_more
        and question.model.weights is None
    ):
        return question.savings()
    return question.weak_spots(
        "edges", run.by, run.group_by, within, every_failure=run.every_failure
    )


@command(
    "Rank the closures that lengthen trips most.",
    [
        "roads.gr --of streets",
        "city_net.tntp --trips city_trips.tntp --csv delays.csv",
        "country.gr --sample 500",
    ],
    FILE,
    options.parts(),
    click.option(
        "--trips",
        metavar="FILE",
        type=INPUT,
        help="A table of origins, destinations and trips, or a TNTP trips file. "
        "Without it, each ordered pair of vertices has the product of their weights.",
    ),
    *WEIGHTS,
    click.option(
        "--sample",
        metavar="N",
        type=click.IntRange(min=1),
        help="Give an estimate from N searches, with its error. Without it, the "
        "answer is exact.",
    ),
    _WITHIN,
    *options.rows("the N worst rows"),
    *PICTURES,
    options.scheduler("origins"),
    *READING,
)
def detours(run: Run) -> Answer:
    """Rank every edge by how much longer all trips get if it alone is closed.

    FILE is the network; - is standard input.
    """
    return run.question().detours(
        run.of,
        trips=run.trips,
        sample=run.sample,
        scheduler=run.scheduler,
        within=[*run.within] or None,
    )


@command(
    "Find the pairs of failures that cut something off together.",
    [
        "roads.gr --of streets",
        "roads.csv --from Hospital --csv pairs.csv",
        "routes.csv --of vertices --top 3",
    ],
    FILE,
    options.parts(),
    *ENDS,
    *WEIGHTS,
    *options.rows("the N worst spots"),
    *PICTURES,
    *READING,
)
def pairs(run: Run) -> Answer:
    """Rank the places that two failures strand: what is cut off when both happen,
    and by neither alone. The answer is exact.

    FILE is the network; - is standard input.
    """
    return run.question().pairs(run.of)
