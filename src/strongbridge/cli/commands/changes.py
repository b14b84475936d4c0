"""`explore`, `what-if`, `why` and `suggest`: try changes."""

import os
from contextlib import nullcontext

import click

from strongbridge._extras import import_extra, install_command
from strongbridge.answer import Answer
from strongbridge.cli import options
from strongbridge.cli.bar import progress
from strongbridge.cli.options import (
    ENDS,
    FILE,
    LIMIT,
    MAP,
    NUMBER,
    OUTPUT,
    PICTURES,
    READING,
    WEIGHTS,
    X,
)
from strongbridge.cli.running import Run, command
from strongbridge.cli.terminal import note, say, say_json
from strongbridge.formats.side_files.updates import update_lines
from strongbridge.questions.caller import title
from strongbridge.questions.network import ROAD_KEYS
from strongbridge.questions.selecting import Selection, tested_keys
from strongbridge.render.files import save_text

_MOST_ANSWERS = 50  # of `why`
_TERMS = ["count", "budget", "reverse", "near", "candidates", "two_way", "of", "odds"]
_TERMS += "reopen", "return_periods", "cost"
_SCENARIOS = [
    click.option(
        "--scenarios",
        metavar="X",
        type=X,
        multiple=True,
        help="A closure to try by itself, such as 'depth.tif>0.3'. FILE:COLUMN makes "
        "one of each value, and columns start and end make a calendar. Repeat it for "
        "more. What --close names is closed beforehand.",
    ),
    click.option(
        "--return-periods",
        metavar="YEARS",
        callback=options.parsed_by(
            lambda text: [*map(float, text.split(","))],
            "{} is not a list such as 1,20,100.",
        ),
        help="Those of the scenarios, as in 1,20,100, for the average year.",
    ),
]


@command(
    "Open a live map: close, add, and ask again.",
    [
        "town.osm.pbf",
        "town.osm.pbf --from amenity=fire_station --weights 'building=*'",
        "roads.csv --coordinates junctions.csv --port 8000 --no-browser",
    ],
    FILE,
    *ENDS,
    LIMIT,
    *WEIGHTS,
    *MAP,
    click.option(
        "--port",
        metavar="N",
        type=click.IntRange(0, 65535),
        default=0,
        help="Listen on this port of 127.0.0.1. The default is any free one.",
    ),
    click.option("--no-browser", is_flag=True, help="Only print the address."),
    *READING,
)
def explore(run: Run) -> None:
    """Serve the network's page to this machine, until Ctrl-C. There you can close
    streets, add links and place facilities, and see what gets better and worse.

    FILE is the network; - is standard input. It needs the explore extra. --json prints
    the file and the address.
    """
    if not all(import_extra(name, "explore") for name in ("starlette", "uvicorn")):
        raise click.ClickException(
            f"explore needs its extra: {install_command('explore')}"
        )
    from strongbridge.page.explorer import Explorer
    from strongbridge.page.server import in_browser, listen, new_address, server_for

    try:
        listener = listen(run.port)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise click.ClickException(
            f"cannot listen on port {run.port}: {reason}"
        ) from None
    with listener:
        explorer = Explorer(run.question(*ROAD_KEYS).model)
        address = new_address(listener.getsockname()[1])
        if run.as_json:
            say_json({"file": run.file, "address": address})
        else:
            say([f"{title(run.file)} is at {address} until you press Ctrl-C."])
        with nullcontext() if run.no_browser else in_browser(address), progress(None):
            server_for(explorer, address).run([listener])


@command(
    "Say what closing some vertices and edges would cut off.",
    [
        "roads.csv --vertex Market",
        "roads.csv --edge Market Mill --edge Mill Market",
        "roads.csv --close 'name=Mill Bridge' --from Hospital",
        "imports.csv --worst 5 --of edges",
        "town.osm.pbf --scenarios floods.gpkg:return_period --per wards.gpkg",
        "roads.gr --vertex 2525 --vertex 17 --json",
    ],
    FILE,
    click.option(
        "--vertex",
        metavar="V",
        multiple=True,
        help="A vertex that fails. Repeat the option for more.",
    ),
    click.option(
        "--edge",
        metavar="U V",
        nargs=2,
        multiple=True,
        help="An edge that fails, in the direction from U to V only. Repeat the option "
        "for more, or for each parallel copy, shortest first.",
    ),
    click.option(
        "--worst",
        metavar="K",
        type=click.IntRange(min=0),
        help="Search for the K failures that do most harm together. It is a search, "
        "not a proof. What --close names is then closed beforehand. Without ends "
        "or roots, it breaks up the cycles, if there are any.",
    ),
    options.parts(None, "What --worst chooses. The default is vertices."),
    *_SCENARIOS,
    click.option(
        "--per",
        metavar="AREAS",
        type=X,
        help="Give the numbers before and after for each district or place: a file "
        "(FILE:COLUMN picks the names), KEY=VALUE, or an attribute of the vertices.",
    ),
    *ENDS,
    options.AMONG_ALL,
    LIMIT,
    *WEIGHTS,
    *options.rows("the first N of what is cut off", "all, or 10 with --per"),
    *PICTURES,
    options.scheduler("scenarios"),
    *READING,
    name="what-if",
)
def what_if(run: Run) -> Answer:
    """Say what is cut off if these vertices and edges all fail at once. What
    --close names fails with them.

    FILE is the network; - is standard input.
    """
    if run.return_periods and not run.scenarios:
        raise click.UsageError("--return-periods needs --scenarios.")
    if run.scheduler is not None and not run.scenarios:
        raise click.UsageError("--scheduler needs --scenarios.")
    if run.worst is not None:
        if run.vertex or run.edge or run.scenarios:
            raise click.UsageError(
                "--worst chooses what fails. Use --close for what is closed already."
            )
        if run.per is not None:
            raise click.UsageError("--per needs a closure that you name, not --worst.")
        return run.question().worst(run.worst, run.of or "vertices")
    if run.of is not None:
        raise click.UsageError("--of needs --worst K.")
    if run.scenarios:
        if run.vertex or run.edge:
            raise click.UsageError("With --scenarios, use --close for what else fails.")
        more = {key: run.given[key] for key in ("return_periods", "per", "scheduler")}
        question = run.question(*tested_keys(run.scenarios))
        return question.scenarios([*run.scenarios], **more)
    if not (run.vertex or run.edge or run.close or run.per):
        raise click.UsageError(
            "Say what fails, with --vertex V, --edge U V, --close X or --worst K."
        )
    question = run.question(closes=False)
    find = question.selector
    edges = find.numbers(find.edge(*ends) for ends in run.edge)
    named = Selection([*map(find.vertex, run.vertex)], edges)
    return question.what_if([named, *run.close], per=run.per)


@command(
    "List every single failure that parts two vertices, or cuts one off.",
    [
        "roads.csv Hospital Harbour",
        "roads.csv Harbour --from Hospital",
        "town.osm.pbf name=Harbour --from amenity=hospital",
        "package-lock.json debug",
        "roads.gr 10 2000 --json",
        "signed.txt -- -1 -2",
    ],
    FILE,
    click.argument("first", metavar="U", type=X),
    click.argument("second", metavar="[V]", type=X, required=False),
    *ENDS,
    LIMIT,
    *WEIGHTS,
    *options.rows("the N worst vertices, and edges", "all"),
    *READING,
)
def why(run: Run) -> list[Answer]:
    """List every vertex and edge whose failure alone would leave no way from U to
    V, or no way back. Without V, list those that would cut U off from --from or
    --to, or from where the graph starts, and show a shortest route. For a package,
    also show what keeps it in.

    FILE is the network; - is standard input. U and V are named as for --from. A U
    alone that names several vertices gets an answer for each, up to 50. With --limit,
    the list is of what makes U late.
    """
    question = run.question()
    if run.second is not None:
        return [question.why(run.first, run.second)]
    found = question.selector.select("", run.first)
    for text in found.notes:
        note(f"{title(run.file)}: {text}")
    question.selector.only(run.first, found.vertices, _MOST_ANSWERS)
    return [question.why(Selection([v])) for v in found.vertices]


@command(
    "Suggest the new links that remove most risk.",
    [
        "backbone.json --count 3",
        "town.osm.pbf --reverse --updates works.txt",
        "town.osm.pbf --near 150 --budget 1000 --geo links.gpkg",
        "roads.csv --from Hospital --candidates projects.csv --budget 900",
        "town.osm.pbf --reopen --close 'depth.tif>0.3' --count 10",
        "roads.csv --cure",
    ],
    FILE,
    click.option(
        "--count",
        metavar="K",
        type=click.IntRange(min=1),
        help="Choose at most K links. Without --budget the default is 5.",
    ),
    click.option(
        "--budget",
        metavar="COST",
        callback=NUMBER,
        help="Choose links that cost at most this in all. A link without a cost of its "
        "own costs 1, or with --near its length.",
    ),
    click.option(
        "--reverse",
        is_flag=True,
        default=None,
        help="Consider making one-way edges two-way, but for expressways, their "
        "ramps and roundabouts.",
    ),
    click.option(
        "--near",
        metavar="METRES",
        callback=NUMBER,
        help="Consider straight links of up to this length, 5,000,000 at most.",
    ),
    click.option(
        "--candidates",
        metavar="FILE[:LAYER]",
        type=X,
        help="Consider the links in a table of source, target and, if you like, cost "
        "or price, or in a layer of lines, which cost their length by default. These "
        "three options combine. With none, a map has --reverse "
        "--near 200, and elsewhere any two vertices may be linked.",
    ),
    click.option(
        "--two-way/--one-way",
        default=None,
        help="Which kind a new link is. By default it is two-way for --near, and else "
        "like most edges.",
    ),
    click.option(
        "--of",
        type=click.Choice(["edges", "vertices"]),
        help="What fails. The default is edges.",
    ),
    click.option(
        "--odds",
        metavar="KEY",
        help="The attribute that says how likely each failure is, or 'equal'. The "
        "default is the length, if edges have one.",
    ),
    *ENDS,
    *WEIGHTS,
    click.option(
        "--cure",
        is_flag=True,
        help="Give the fewest edges that leave one component and no strong bridge.",
    ),
    click.option(
        "--reopen",
        is_flag=True,
        default=None,
        help="Choose among the streets that --close or --scenarios closes. --count is "
        "then streets, and --budget their length.",
    ),
    *_SCENARIOS,
    click.option(
        "--cost", metavar="KEY", help="The attribute that a street costs to reopen."
    ),
    *options.rows("the first N links", "all of a plan, and 10 of a cure"),
    click.option(
        "--updates", metavar="OUT", type=OUTPUT, help="Save the new edges for watch."
    ),
    *PICTURES,
    *READING,
)
def suggest(run: Run) -> Answer:
    """Choose a few new links that together remove much of the risk.

    The risk adds up what each single failure would cut off. FILE is the network; - is
    standard input.
    """
    terms = {key: run.given[key] for key in _TERMS if run.given[key] is not None}
    terms |= {"scenarios": [*run.scenarios]} if run.scenarios else {}
    if run.reopen and run.updates is not None:
        raise click.UsageError("--updates saves new edges, and --reopen makes none.")
    if run.cure and (
        terms
        or run.sources
        or run.targets
        or run.weights
        or run.default_weight is not None
    ):
        raise click.UsageError(
            "--cure mends the whole graph with any edges, so it takes no limits, "
            "candidates, odds, sources, targets or weights."
        )
    keys = [run.cost, *tested_keys(run.scenarios)]
    keys += ROAD_KEYS if run.reverse or run.near or not run.candidates else ()
    question = run.question(*keys, None if run.odds == "equal" else run.odds)
    answer = question.cure() if run.cure else question.suggest(**terms)
    if run.updates is not None:
        graph = question.graph
        edges = (
            e
            for row in answer
            for e in row.edges
            if graph.multigraph or not graph.has_edge(*e)
        )
        save_text(run.updates, [*update_lines(edges)], question.model.network.files)
    return answer
