"""`strongbridge pairs`: the places that two failures strand together."""

import sys
from collections.abc import Iterator, Sequence

import click

from strongbridge import PairSpot
from strongbridge.cli import spreadsheet
from strongbridge.cli.bar import progress, reporting
from strongbridge.cli.failures import NEAR_BORDER
from strongbridge.cli.files import PATH
from strongbridge.cli.geo import geo_option, save_drawing, start_drawing
from strongbridge.cli.html import Page, ask_for_page, page_options
from strongbridge.cli.options import (
    Reader,
    common_options,
    examples,
    parts_option,
    top_option,
)
from strongbridge.cli.outputs import check_outputs
from strongbridge.cli.question import Question, access_in_words, question_options
from strongbridge.cli.summary import headline
from strongbridge.cli.terminal import say, say_json
from strongbridge.cli.text import (
    INDENT,
    Aside,
    Heading,
    amount,
    count,
    listing,
    page_width,
    paragraph,
)
from strongbridge.cli.vertices import Names
from strongbridge.several.pairs import pair_spots
from strongbridge.several.snapshot import Snapshot
from strongbridge.views import pairs as view
from strongbridge.views.case import Case
from strongbridge.views.outside import Outside
from strongbridge.views.tabs import pair_tab

CSV_COLUMNS = (
    "file",
    "spot",
    "stranded",
    "product",
    "side",
    "kind",
    "vertex",
    "source",
    "target",
    "name",
    "id",
)
_MOST_PRODUCTS = 4  # in the text of one spot
_MOST_PARTS = 6  # in one list


@click.command(
    short_help="Find the pairs of failures that cut something off together.",
    epilog=examples(
        "pairs roads.gr --of streets",
        "pairs roads.csv --from Hospital --csv pairs.csv",
        "pairs routes.csv --of vertices --top 3",
    ),
)
@click.argument("file", type=PATH)
@parts_option
@question_options()
@top_option("Show the N worst spots")
@click.option(
    "--csv", metavar="OUT", type=PATH, help="Save every spot, whatever --top says."
)
@geo_option("the first spots, as many as --top says,")
@page_options("the first 100 spots and a picture of each")
@common_options
def pairs(
    file: str,
    of: str,
    question: Question,
    top: int,
    csv: str | None,
    geo: str | None,
    page: Page,
    reader: Reader,
    as_json: bool,
) -> None:
    """Rank the places that two failures strand: what is cut off when both happen,
    and by neither alone. The answer is exact.

    FILE is the network; - is standard input.
    """
    inputs = [file, *reader.files(), *question.files(), *page.files()]
    outputs = {"--csv": csv, "--geo": geo, "--html": page.html}
    piped = check_outputs(outputs, inputs=inputs, as_json=as_json)
    loaded = reader.loaded(file, keys=page.attributes())
    case, about = ask_for_page(question, loaded, file)
    placed = page.placed(loaded)
    drawing = None if geo is None else start_drawing(placed, geo)
    snapshot, names = Snapshot(case.question, of), Names(case.graph)
    parts = view.PartNames(snapshot, names)
    with reporting("Trying each first failure") as report:
        ranked = pair_spots(snapshot, report)
    spots = _listed(ranked, top + 1 if csv is None else sys.maxsize)
    outside = Outside(case.question)
    worst, has_more = spots[:top], len(spots) > top
    if csv is not None:
        spreadsheet.save_sheet(csv, CSV_COLUMNS, file, view.sheet_records(spots, parts))
    if geo is not None and drawing is not None:
        view.draw_spots(drawing, snapshot, worst, outside)
        save_drawing(drawing, geo)
    if page.html is not None:
        start = page.start(placed, case)
        page.save(start, [pair_tab(start, lambda: ranked)], about)
    if as_json:
        record = {"file": file, "of": of, "access": case.leads_with_access}
        records = [view.spot_record(spot, parts, outside) for spot in worst]
        say_json(record | {"spots": records, "more": has_more})
    elif not piped:
        say([headline(file, case.graph), *_introduction(case, names, of, bool(spots))])
        for rank, spot in enumerate(worst, 1):
            say(_spot_lines(rank, spot, case, names, parts))
            if view.border_mark(spot, outside).get("border"):
                say(map(Aside, paragraph(NEAR_BORDER.capitalize(), INDENT)))
        if has_more:
            say(["", Aside("There are more spots (--top all lists them).")])


def _listed(ranked: Sequence[PairSpot], most: int) -> list[PairSpot]:
    spots: list[PairSpot] = []
    while (done := len(spots)) < most:
        with progress(f"Finding spot {done + 1:,}", done, most):
            spots += ranked[done : done + 1]
        if len(spots) == done:
            break
    return spots


def _introduction(case: Case, names: Names, of: str, found: bool) -> Iterator[str]:
    sentences = [access_in_words(case, names)] if case.leads_with_access else []
    if found:
        sentences.append(
            f"Two {of} strand what is cut off when both fail, and by neither alone. "
            "Each place is listed once, with the pairs that strand all of it."
        )
    else:
        sentences.append(f"No two {of} cut off anything that neither does alone.")
    return paragraph(" ".join(sentences))


def _spot_lines(
    rank: int, spot: PairSpot, case: Case, names: Names, parts: view.PartNames
) -> Iterator[str]:
    vertices, products = spot.stranded_vertices(), spot._spot.products
    size = count(len(vertices), "vertex")
    if case.weights is not None:
        size += f" of weight {amount(spot.stranded)}"
    start = f"{rank}. {size}: "
    yield ""
    yield Heading(start + names.which(vertices, page_width() - len(start)))
    for k, (these, those) in enumerate(products[:_MOST_PRODUCTS]):
        yield from _part_lines("or" if k else "by", "these", these, parts)
        yield from _part_lines("with", "those", those, parts)
    if rest := sum(len(a) * len(b) for a, b in products[_MOST_PRODUCTS:]):
        yield Aside(f"{INDENT}and by {count(rest, 'other pair')} (--csv lists them)")


def _part_lines(
    word: str, which: str, numbers: list[int], parts: view.PartNames
) -> Iterator[str]:
    texts = [*map(parts.text, numbers[:_MOST_PARTS])]
    if rest := numbers[_MOST_PARTS:]:
        texts.append(f"and {len(rest):,} more")
    if len(numbers) > 1:
        texts[0] = f"any of {which} {len(numbers):,}: {texts[0]}"
    return listing(texts, f"{INDENT}{word:>4} ")
