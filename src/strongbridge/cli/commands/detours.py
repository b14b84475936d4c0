"""`strongbridge detours`: the closures that lengthen trips most."""

from collections.abc import Iterator
from contextlib import ExitStack, closing
from typing import Any

import click

from strongbridge import Ranking
from strongbridge._kernels.base.threads import in_order, thread_count
from strongbridge._kernels.delays.trips import Floats
from strongbridge.cli import failures, spreadsheet
from strongbridge.cli.bar import progress
from strongbridge.cli.files import PATH, source, title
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
from strongbridge.cli.question import Question, question_options, unit_of_delays
from strongbridge.cli.summary import headline
from strongbridge.cli.terminal import note, say, say_json
from strongbridge.cli.text import count, paragraph
from strongbridge.formats.side_files.trips import read_trips
from strongbridge.trips import Study
from strongbridge.views import rows
from strongbridge.views.case import Case
from strongbridge.views.stretches import draw_stretches, stretch_rows
from strongbridge.views.tabs import detour_tab

LONG = 60  # seconds, from which the wait is announced
CSV_COLUMNS = (
    "file",
    "kind",
    "vertex",
    "source",
    "target",
    "delay",
    "cut_off",
    "name",
    "id",
)
_COLUMNS = [
    failures.Column(
        "Delay",
        "delay",
        "the extra distance, summed over the trips that are still possible.",
    ),
    failures.Column("Trips cut off", "cut_off", "the trips that become impossible."),
]


@click.command(
    short_help="Rank the closures that lengthen trips most.",
    epilog=examples(
        "detours roads.gr --of streets",
        "detours city_net.tntp --trips city_trips.tntp --csv delays.csv",
        "detours country.gr --sample 500",
    ),
)
@click.argument("file", type=PATH)
@parts_option
@click.option(
    "--trips",
    metavar="FILE",
    type=PATH,
    help="A table of origins, destinations and trips, or a TNTP trips file. Without "
    "it, each ordered pair of vertices has the product of their weights.",
)
@question_options(ends=False)
@click.option(
    "--sample",
    metavar="N",
    type=click.IntRange(min=1),
    help="Give an estimate from N random origins, and not the exact figures.",
)
@top_option("Show the N worst rows")
@click.option(
    "--csv", metavar="OUT", type=PATH, help="Save every row, whatever --top says."
)
@geo_option("the first rows, as many as --top says,")
@page_options("the ranking and a picture of each row")
@click.option(
    "--scheduler",
    metavar="ADDRESS",
    help="Send the origins to this Dask cluster, and not to this machine's cores.",
)
@common_options
def detours(
    file: str,
    of: str,
    trips: str | None,
    question: Question,
    sample: int | None,
    top: int,
    csv: str | None,
    geo: str | None,
    page: Page,
    scheduler: str | None,
    reader: Reader,
    as_json: bool,
) -> None:
    """Rank every edge by how much longer all trips get if it alone is closed.

    FILE is the network; - is standard input.
    """
    if trips is not None and question != Question():
        raise click.UsageError("Give --trips or --weights, not both.")
    inputs = [file, *reader.files(), *question.files(), *page.files()]
    inputs += filter(None, [trips])
    outputs = {"--csv": csv, "--geo": geo, "--html": page.html}
    piped = check_outputs(outputs, inputs=inputs, as_json=as_json)
    loaded = reader.loaded(file, keys=page.attributes())
    (case, about), listed = ask_for_page(question, loaded, file), None
    placed = page.placed(loaded)
    drawing = None if geo is None else start_drawing(placed, geo)
    if trips is not None:
        listed = read_trips(source(trips), loaded.selector.graph, reader.encoding)
        listed = {
            pair: n for pair, n in listed.items() if all(v in case.graph for v in pair)
        }
    study = Study(case.graph, None, case.weights, listed, of, sample)
    ranking = study.ranking(_figures(study, scheduler))
    origins = study.n_searches
    if piped:
        note(f"{title(file)}: {' '.join(_basis(case, study))}")
    if csv is not None:
        records = rows.sheet_records(ranking, case.names, delay=True)
        if of == "streets":
            records = (record | {"kind": "street"} for record in records)
        spreadsheet.save_sheet(csv, CSV_COLUMNS, file, records)
    if geo is not None and drawing is not None:
        draw_stretches(drawing, "detours", ranking, top)
        save_drawing(drawing, geo)
    if page.html is not None:
        start, notes = page.start(placed, case), [*about.notes, *_basis(case, study)]
        tab = detour_tab(start, ranking, is_estimate=study.is_estimate)
        page.save(start, [tab], about._replace(notes=notes))
    if as_json:
        worst = [rows.record(f, case.names, delay=True) for f in ranking[:top]]
        record = {
            "file": file,
            "of": of,
            "origins": origins,
            "estimate": study.is_estimate,
        }
        say_json(
            record
            | {"steps": not case.has_lengths, "ranked": len(ranking), "worst": worst}
        )
    elif not piped:
        say(_lines(file, case, study, ranking, rows.NOUNS[of], top))


def _figures(study: Study, scheduler: str | None) -> Iterator[Floats]:
    """Yield the figures of each batch of origins, in order."""
    trips, batches = study.trips, study.trips.batches()
    with ExitStack() as stack:
        if scheduler is None:
            threads, found = thread_count(), in_order(trips.figures, batches)
        else:
            from strongbridge.cli.batch.cluster import Cluster

            with progress(f"Connecting to {scheduler}"):
                cluster = stack.enter_context(closing(Cluster(scheduler)))
            threads, found = cluster.threads, cluster.in_order(trips.figures, batches)
        stack.enter_context(closing(found))
        _announce(study, max(threads, 1))
        for done in range(len(batches)):
            with progress("Following the trips", done, len(batches)):
                figures = next(found)
            yield figures


def _announce(study: Study, threads: int) -> None:
    """Say how long the work will take, if that is long."""
    each, total = (seconds / threads for seconds in study.trips.seconds())
    origins = study.n_searches
    if total > LONG:
        fewer = max(1, min(int(float(f"{LONG / 2 / each:.1g}")), origins // 2))
        note(
            f"{count(origins, 'origin')} will take about {_duration(total)}. "
            f"--sample {fewer} gives an estimate in about {_duration(each * fewer)}."
        )


def _duration(seconds: float) -> str:
    for unit, length in ("day", 86400), ("hour", 3600), ("minute", 60):
        if seconds >= 2 * length:
            return count(round(seconds / length), unit)
    return count(round(seconds), "second")


def _basis(case: Case, study: Study) -> Iterator[str]:
    origins = count(study.n_origins, "origin")
    if study.is_estimate:
        size = study.n_searches
        yield f"This is an estimate, from a sample of {size:,} of {origins}."
    else:
        yield f"The figures are exact, for the trips from {origins}."
    yield unit_of_delays(case)


def _lines(
    file: str, case: Case, study: Study, ranking: Ranking[Any], kind: str, top: int
) -> Iterator[str]:
    yield headline(file, case.graph)
    matter = f"{count(len(ranking), kind)} would delay or cut off some trip."
    yield from paragraph(" ".join([*_basis(case, study), matter]))
    if ranking and top:
        columns = _COLUMNS + [failures.ALIKE] * (kind != "vertex")
        listing = rows.listing(
            kind, stretch_rows(ranking, case.names), top, len(ranking)
        )
        heading = "Longest detours" + ", estimated" * study.is_estimate
        yield from failures.ranked(
            heading, listing, failures.number_table(listing, columns)
        )
        yield ""
        yield from failures.legend(columns)
