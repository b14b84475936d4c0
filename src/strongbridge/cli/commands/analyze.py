"""`strongbridge analyze`: the single points of failure, worst first."""

import sys
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import click

from strongbridge import Graph
from strongbridge._inputs.roster import Edge, Vertex
from strongbridge._inputs.wording import no_such
from strongbridge.cli import spreadsheet
from strongbridge.cli.batch import run_all
from strongbridge.cli.files import PATH, check_inputs, file_in, title
from strongbridge.cli.geo import encoded, geo_option, start_drawing
from strongbridge.cli.html import Page, about_file, page_options
from strongbridge.cli.options import (
    Loaded,
    Reader,
    common_options,
    examples,
    top_option,
)
from strongbridge.cli.outputs import check_outputs, save, save_bytes
from strongbridge.cli.problems import BAD_INPUT, PROBLEMS, describe_for
from strongbridge.cli.question import Question, question_options, unit_of_delays
from strongbridge.cli.selectors import find_key, tested_keys
from strongbridge.cli.summary import SummaryText, what_was_read
from strongbridge.cli.terminal import complain, note, say, say_json
from strongbridge.report import saved_page
from strongbridge.views.groups import Group, edge_groups, groups_within, vertex_groups
from strongbridge.views.summary import Summary
from strongbridge.views.tabs import failure_tabs, group_tab

CSV_COLUMNS = (
    *("file", "kind", "vertex", "source", "target"),
    *("lost_pairs", "cut_off", "n_components", "largest", "spot", "name", "id"),
)


class Outcome(NamedTuple):
    """All that there is to print and save about one file, as plain data."""

    file: str
    error: str = ""
    notes: Sequence[str] = ()
    lines: Sequence[str] = ()
    record: dict[str, Any] | None = None
    csv: str = ""
    html: str = ""
    geo: bytes = b""


class Job(NamedTuple):
    """What to do with each file."""

    reader: Reader
    question: Question
    page: Page
    top: int
    by: str | None
    group_by: str | None
    within: Sequence[str]
    geo: str | None
    fold: bool
    as_text: bool
    as_json: bool
    as_csv: bool

    def run(self, file: str) -> Outcome:
        """Analyze one file. Bad input gives an outcome too, and nothing is printed."""
        try:
            return self._analyze(file)
        except PROBLEMS as problem:
            return Outcome(file, describe_for(file, problem))

    def columns(self) -> Sequence[str]:
        return CSV_COLUMNS + ("delay",) * (self.by == "delay")

    def _analyze(self, file: str) -> Outcome:
        keys = [*filter(None, [self.group_by]), *tested_keys(self.within)]
        loaded = self.reader.load(file, keys=[*keys, *self.page.attributes()])
        case, taken = self.question.case(loaded)
        placed = self.page.placed(loaded)
        drawing = None if self.geo is None else start_drawing(placed, self.geo)
        if self.within:
            case.area, said = _area(loaded, self.within)
            taken += said
        if self.by == "delay":
            if not case.leads_with_access:
                raise click.ClickException(
                    "--by delay needs --from or --to. For the delays of all trips, "
                    "use the detours command."
                )
            taken.append(unit_of_delays(case))
        groups = None if self.group_by is None else _groups(case.graph, self.group_by)
        if groups is not None and case.area is not None:
            groups = groups_within(case.graph, groups, *case.area)
        summary = Summary(file, loaded.reading, case, self.top, self.by, groups)
        notes = [*what_was_read(loaded.reading), *taken]
        text = SummaryText(summary, fold=self.fold).lines(notes)
        if drawing is not None:
            summary.draw(drawing, fold=self.fold)
        sheet = summary.sheet_records() if self.as_csv else ()
        return Outcome(
            file,
            notes=() if self.as_text else [*loaded.reading.notes, *taken],
            lines=list(text) if self.as_text else (),
            record=summary.record() if self.as_json else None,
            csv=spreadsheet.rows(self.columns(), file, sheet),
            html=self._page(loaded, placed, summary, notes) if self.page.html else "",
            geo=encoded(drawing, self.geo) if drawing and self.geo else b"",
        )

    def _page(
        self, loaded: Loaded, placed: Graph, summary: Summary, notes: Sequence[str]
    ) -> str:
        start = self.page.start(placed, summary.case)
        tabs = failure_tabs(start, self.by, fold=self.fold)
        if summary.groups is not None:
            tabs.insert(0, group_tab(start, summary._harmful_groups, self.by))
        return saved_page(start, tabs, about_file(summary.file, loaded, notes))


def _area(
    loaded: Loaded, texts: Sequence[str]
) -> tuple[tuple[list[Vertex], list[Edge]], list[str]]:
    """Return the vertices and edges that `--within` names, and how it was taken."""
    whole, graph = loaded.selector.graph, loaded.graph
    found = loaded.selector.select("--within", texts, edges=True, areas=True)
    edges = [whole.edges[e] for e in found.edges]
    vertices = set(found.vertices or chain.from_iterable(edges))
    edges += [
        edge for edge in whole.edges if edge[0] in vertices and edge[1] in vertices
    ]
    area = [v for v in vertices if v in graph], [e for e in edges if graph.has_edge(*e)]
    return area, [*found.notes, "Only the failures in there are ranked."]


def _groups(graph: Graph, key: str) -> list[Group]:
    if (found := find_key(key, graph.edge_attributes)) is not None:
        return edge_groups(graph, found)
    if (found := find_key(key, graph.attributes)) is not None:
        return vertex_groups(graph, found)
    known = [*graph.edge_attributes, *graph.attributes]
    raise click.ClickException(f"--group-by: {no_such('attribute', key, known)}")


def save_csv(
    outcomes: Iterable[Outcome], output: str, columns: Sequence[str]
) -> list[Outcome]:
    """Write the rows of all good files, and leave `output` alone if there are none."""
    outcomes = list(outcomes)
    if rows := [outcome.csv for outcome in outcomes if not outcome.error]:
        save(output, [spreadsheet.header(columns), *rows])
    return outcomes


def save_maps(
    outcomes: Iterable[Outcome], html: str | None, geo: str | None
) -> list[Outcome]:
    """Write the page and the layers of the one file, unless the file is bad."""
    (outcome,) = outcomes
    if html is not None and not outcome.error:
        save(html, [outcome.html])
    if geo is not None and not outcome.error:
        save_bytes(geo, outcome.geo)
    return [outcome]


def report(outcomes: Iterable[Outcome]) -> bool:
    """Print each outcome as it comes; return whether all files were good."""
    good, gap = True, False
    for outcome in outcomes:
        for guess in outcome.notes:
            note(f"{title(outcome.file)}: {guess}")
        if outcome.error:
            complain(outcome.error)
            good = False
        if outcome.record:
            say_json(outcome.record)
        if outcome.lines:
            say(["", *outcome.lines] if gap else outcome.lines)
            gap = True
    return good


@click.command(
    short_help="Rank the single points of failure, worst first.",
    epilog=examples(
        "analyze roads.csv",
        "analyze roads.csv --weights residents.csv --top 20",
        "analyze roads.csv --from Hospital --by delay",
        "analyze roads.csv --html roads.html --coordinates junctions.csv",
        "analyze town.osm.pbf --from amenity=fire_station --geo weak.gpkg",
        "analyze routes.dat.gz --columns 2,4 --csv failures.csv",
        "analyze days/*.txt --json",
        "analyze days/*.txt --scheduler tcp://HOST:8786",
    ),
)
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=PATH)
@top_option("Show the N worst places among the vertices, and among the edges")
@click.option(
    "--every-failure",
    is_flag=True,
    help="Give each failure a row, and not only the worst of each place.",
)
@question_options()
@click.option(
    "--by",
    type=click.Choice(["cut-off", "delay"]),
    help="Rank by what is cut off, or by how much longer routes get. The default is "
    "cut-off for access, and else lost pairs.",
)
@click.option(
    "--group-by",
    metavar="KEY",
    help="Fail whole groups: the edges or vertices that share this attribute.",
)
@click.option(
    "--within",
    metavar="X",
    multiple=True,
    help="Rank only what is inside these polygons, or in the areas with this tag.",
)
@geo_option("the rows that are shown, with the streets that they cut off,")
@page_options("the rankings and a picture of each failure, of one FILE")
@click.option(
    "--csv",
    metavar="OUT",
    type=PATH,
    help="Save every single point of failure, whatever --top says, as CSV.",
)
@click.option(
    "--scheduler",
    metavar="ADDRESS",
    help="Send the files to this Dask cluster, and not to this machine's cores.",
)
@common_options
def analyze(
    files: Sequence[str],
    top: int,
    every_failure: bool,
    question: Question,
    by: str | None,
    group_by: str | None,
    within: Sequence[str],
    geo: str | None,
    page: Page,
    csv: str | None,
    scheduler: str | None,
    reader: Reader,
    as_json: bool,
) -> None:
    """Rank the vertices and edges whose failure alone would split the network, or with
    --from or --to, would cut someone off from there.

    Each FILE is one network; - is standard input. A bad file is reported, the
    others are still analyzed, and the exit status is 2.
    """
    html = page.html
    for option, output in ("--html", html), ("--geo", geo):
        if output is not None and len(files) > 1:
            raise click.UsageError(
                f"{option} shows one network; run it once for each FILE."
            )
    shared = [
        *question.files(),
        *reader.files(),
        *page.files(),
        *filter(None, map(file_in, within)),
    ]
    check_inputs(*files, *shared * len(files))
    if len(files) > 1 and any(Path(file).is_fifo() for file in shared):
        raise click.UsageError("What several files share cannot come from a pipe.")
    outputs = {"--csv": csv, "--html": html, "--geo": geo}
    piped = check_outputs(outputs, inputs=[*files, *shared], as_json=as_json)
    job = Job(
        reader,
        question,
        page,
        top,
        by and by.replace("-", "_"),
        group_by,
        within,
        geo,
        fold=not every_failure,
        as_text=not piped,
        as_json=as_json,
        as_csv=csv is not None,
    )
    outcomes: Iterable[Outcome]
    outcomes = run_all(job.run, Outcome, files, shared=shared, scheduler=scheduler)
    if csv is not None:  # before any printing, which a closed pipe may end
        outcomes = save_csv(outcomes, csv, job.columns())
    if html is not None or geo is not None:
        outcomes = save_maps(outcomes, html, geo)
    if not report(outcomes):
        sys.exit(BAD_INPUT)
