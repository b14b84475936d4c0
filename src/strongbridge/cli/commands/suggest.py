"""`strongbridge suggest`: the new links that remove most risk."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, get_args

import click
import numpy as np

from strongbridge import Graph, cure
from strongbridge._inputs.roster import Edge
from strongbridge.cli import plans, spreadsheet
from strongbridge.cli.files import PATH, title
from strongbridge.cli.geo import geo_option, save_drawing, start_drawing
from strongbridge.cli.html import Page, ask_for_page, page_options
from strongbridge.cli.options import (
    Loaded,
    Reader,
    common_options,
    examples,
    top_option,
)
from strongbridge.cli.outputs import check_outputs, save
from strongbridge.cli.question import Question, parse_number, question_options
from strongbridge.cli.summary import headline
from strongbridge.cli.terminal import note, say, say_json
from strongbridge.cli.text import paragraph
from strongbridge.cli.vertices import Names
from strongbridge.cli.wishes import (
    Wishes,
    chosen_candidates,
    chosen_odds,
    warnings_about,
    why_nothing,
)
from strongbridge.errors import ArgumentError
from strongbridge.formats.side_files.links import update_lines
from strongbridge.remedies.analysis import Failing
from strongbridge.remedies.cures import why_incurable
from strongbridge.views import candidates, rows
from strongbridge.views.case import Case
from strongbridge.views.drawing import Drawing
from strongbridge.views.suggestion import Suggestion, link_name
from strongbridge.views.tabs import suggestion_tab

DEFAULT_COUNT = 5
CSV_COLUMNS = (
    "file",
    "source",
    "target",
    "two_way",
    "cost",
    "removed",
    "share",
    "protected",
    "newly_served",
    "name",
)


class Answer(NamedTuple):
    edges: Sequence[Edge]
    records: Iterable[dict[str, Any]]
    json: dict[str, Any]
    lines: Iterable[str]


@click.command(
    short_help="Suggest the new links that remove most risk.",
    epilog=examples(
        "suggest backbone.json --count 3",
        "suggest town.osm.pbf --reverse --updates works.txt",
        "suggest town.osm.pbf --near 150 --budget 1000 --geo links.gpkg",
        "suggest roads.csv --from Hospital --candidates projects.csv --budget 900",
        "suggest roads.csv --cure",
    ),
)
@click.argument("file", type=PATH)
@click.option(
    "--count",
    "most",
    metavar="K",
    type=click.IntRange(min=1),
    help=f"Choose at most K links. Without --budget the default is {DEFAULT_COUNT}.",
)
@click.option(
    "--budget",
    metavar="COST",
    callback=parse_number,
    help="Choose links that cost at most this in all. A link without a cost of its "
    "own costs 1, or with --near its length.",
)
@click.option("--reverse", is_flag=True, help="Consider making one-way edges two-way.")
@click.option(
    "--near",
    metavar="METRES",
    callback=parse_number,
    help="Consider straight links of up to this length.",
)
@click.option(
    "--candidates",
    "table",
    metavar="FILE",
    type=PATH,
    help="Consider the links in a table of source, target and, if you like, cost. "
    "With none of these three options, any two vertices may be linked.",
)
@click.option(
    "--two-way/--one-way",
    default=None,
    help="Which kind a new link is. By default it is two-way for --near, and else "
    "like most edges.",
)
@click.option(
    "--of",
    type=click.Choice(get_args(Failing)),
    help="What fails. The default is edges.",
)
@click.option(
    "--odds",
    metavar="KEY",
    help="The attribute that says how likely each failure is, or 'equal'. The default "
    "is the length, if edges have one.",
)
@question_options()
@click.option(
    "--cure",
    "whole_cure",
    is_flag=True,
    help="Give instead the fewest edges that leave one component and no strong bridge.",
)
@top_option("Show the first N edges of a cure")
@click.option(
    "--updates", metavar="OUT", type=PATH, help="Save the new edges for watch."
)
@click.option("--csv", metavar="OUT", type=PATH, help="Save a row for each link.")
@geo_option("the links, and the streets that they protect,")
@page_options("the links and a picture of what each protects", only_for_maps=False)
@common_options
def suggest(
    file: str,
    question: Question,
    whole_cure: bool,
    top: int,
    updates: str | None,
    csv: str | None,
    geo: str | None,
    page: Page,
    reader: Reader,
    as_json: bool,
    **given: Any,
) -> None:
    """Choose a few new links that together remove much of the risk.

    The risk adds up what each single failure would cut off. FILE is the network; - is
    standard input.
    """
    wishes = Wishes(**given)
    if whole_cure and (wishes != Wishes() or question != Question()):
        raise click.UsageError(
            "--cure mends the whole graph with any edges, so it takes no limits, "
            "candidates, odds, sources, targets or weights."
        )
    if whole_cure and page.html is not None:
        raise click.UsageError("--html shows a plan. For a cure, use --geo or --csv.")
    inputs = [file, *reader.files(), *question.files(), *page.files()]
    inputs += filter(None, [wishes.table])
    outputs = {"--updates": updates, "--csv": csv, "--geo": geo, "--html": page.html}
    piped = check_outputs(outputs, inputs=inputs, as_json=as_json)
    keys = [*candidates.ROAD_KEYS] * (wishes.reverse or wishes.near is not None)
    keys += [wishes.odds] if wishes.odds not in (None, "equal") else []
    loaded = reader.loaded(file, keys=[*keys, *page.attributes()])
    placed = page.placed(loaded)
    drawing = None if geo is None else start_drawing(placed, geo)
    if whole_cure:
        answer = _cure(loaded.graph, top, drawing)
    else:
        case, about = ask_for_page(question, loaded, file)
        answer, found = _plan(file, loaded, placed, case, wishes, drawing, piped=piped)
        if page.html is not None:
            start = page.start(placed, case)
            page.save(start, [suggestion_tab(start, lambda: found)], about)
    if updates is not None:
        save(updates, [*update_lines(answer.edges)])
    if csv is not None:
        spreadsheet.save_sheet(csv, CSV_COLUMNS, file, answer.records)
    if geo is not None and drawing is not None:
        save_drawing(drawing, geo)
    if as_json:
        say_json({"file": file} | answer.json)
    elif not piped:
        say([headline(file, loaded.graph), *answer.lines])


def _cure(graph: Graph, top: int, drawing: Drawing | None) -> Answer:
    try:
        found, names = cure(graph), Names(graph)
    except ArgumentError:
        problem = f"{why_incurable(graph)}; --multigraph allows them"
        raise click.ClickException(problem) from None
    if drawing is not None:
        drawing.edges("links", [])  # the layer is there even if it is empty
        for edge in found.edges:
            drawing.link("links", *edge)
    direction, sets = found.certificate
    record = {
        "edges": [*map(rows.edge_record, found.edges)],
        "certificate": {"direction": direction, "sets": [*map(names.in_order, sets)]},
    }
    records = (
        rows.edge_record(edge) | {"two_way": False, "name": link_name(edge, names)}
        for edge in found.edges
    )
    return Answer(found.edges, records, record, plans.cure_lines(found, names, top))


def _plan(
    file: str,
    loaded: Loaded,
    placed: Graph,
    case: Case,
    wishes: Wishes,
    drawing: Drawing | None,
    *,
    piped: bool,
) -> tuple[Answer, Suggestion]:
    names = Names(loaded.graph)
    failing, two_way = wishes.of or "edges", wishes.two_way
    if two_way is None:
        two_way = candidates.is_mostly_two_way(case.graph)
    key, odds = chosen_odds(case.graph, wishes.odds, failing)
    offered, about = chosen_candidates(loaded, placed, wishes, two_way)
    found = Suggestion(case, failing, odds)
    most = wishes.most or (DEFAULT_COUNT if wishes.budget is None else None)
    found.plan(most, wishes.budget, offered, two_way)
    if drawing is not None:
        found.draw(drawing)
    basis = [plans.risk_in_words(found, names, key), about, *warnings_about(found)]
    if not found.links:
        basis.append(why_nothing(found, wishes, offered))
    for text in basis if piped else ():
        note(f"{title(file)}: {text}")

    def lines() -> Iterator[str]:
        yield from paragraph(" ".join(basis))
        if found.links:
            yield ""
            priced = offered is not None and bool(np.any(offered.costs != 1))
            yield from plans.plan_lines(found, names, priced=priced)

    record = {"odds": key, "candidates": offered and len(offered.tails)}
    records = [link.record(names) for link in found.links]
    return Answer(found.edges, records, record | found.record(), lines()), found
