"""`strongbridge check`: fail on a single point of failure that is not yet accepted."""

import math
import sys
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path
from typing import Any

import click

from strongbridge import Access, Connectivity
from strongbridge.cli import failures
from strongbridge.cli.acyclic import no_cycle_lines
from strongbridge.cli.bar import progress
from strongbridge.cli.baseline import Baseline, Ends, parse
from strongbridge.cli.files import PATH, check_inputs, source, title
from strongbridge.cli.options import Reader, common_options, examples
from strongbridge.cli.outputs import check_outputs, save
from strongbridge.cli.question import Question, access_in_words, question_options
from strongbridge.cli.terminal import note, say, say_json
from strongbridge.cli.text import INDENT, Heading, count, paragraph
from strongbridge.cli.vertices import Names
from strongbridge.formats.streams.opening import open_lines
from strongbridge.views.case import Case
from strongbridge.views.rows import edge_record

FOUND = 1  # the exit status
NOTHING = Baseline([], [])


@click.command(
    short_help="Fail if there is a new single point of failure.",
    epilog=examples(
        "check network.csv",
        "check network.csv --baseline known.json --update-baseline",
        "check network.csv --baseline known.json",
        "check services.csv --from gateway --min-cut-off 3 --strict",
    ),
)
@click.argument("file", type=PATH)
@click.option(
    "--baseline",
    metavar="JSON",
    type=PATH,
    help="The single points of failure that are accepted. Without it, none is.",
)
@click.option(
    "--update-baseline",
    "update",
    is_flag=True,
    help="Accept exactly those that there are now, and save them as the baseline.",
)
@click.option(
    "--min-cut-off",
    metavar="N",
    type=click.FloatRange(min=0),
    default=0,
    help="Count only the failures that cut off at least so many, or so much weight.",
)
@click.option(
    "--strict",
    is_flag=True,
    help="Also fail on an empty network, and on more components, or fewer served, "
    "than the baseline has.",
)
@question_options()
@common_options
def check(
    file: str,
    baseline: str | None,
    update: bool,
    min_cut_off: float,
    strict: bool,
    question: Question,
    reader: Reader,
    as_json: bool,
) -> None:
    """Exit with status 1 if the network has a single point of failure that the
    baseline lacks. With --from or --to, that is one which cuts someone off from there.

    FILE is the network; - is standard input.
    """
    if math.isnan(min_cut_off):
        raise click.BadParameter("it is not a number.", param_hint="'--min-cut-off'")
    piped, inputs = False, [file, *reader.files(), *question.files()]
    check_inputs(*inputs, None if update else baseline)
    if update:
        if baseline is None:
            raise click.UsageError("Say where to save it, with --baseline JSON.")
        piped = check_outputs({"--baseline": baseline}, inputs=inputs, as_json=as_json)
        piped &= not as_json
    accepted = NOTHING if baseline is None or piped else _load(baseline, update)
    case = question.ask(reader, file)
    with progress("Finding the single points of failure"):
        found = _found(case, question, min_cut_off)
        # A known failure that fell below --min-cut-off is not reported as gone.
        every = _found(case, question, 0) if min_cut_off and not update else found
    if baseline is not None and not update and not found.asks_the_same(accepted):
        raise click.ClickException(
            f"{title(baseline)} was made with {accepted.typed.in_words()}, and this "
            f"run has {found.typed.in_words()}. Ask the same, or use --update-baseline."
        )
    new, gone = found.without(accepted), accepted.without(every)
    if update and baseline is not None:  # before any printing
        save(baseline, found.text())
    if retyped := _retyped(new, gone):
        note(
            f"{retyped} is a number on one side and text on the other, so it counts as "
            "new. A file's vertices are numbers only if all of them are."
        )
    known = found.total() - new.total()
    worse = (
        _worse(case, found, None if baseline is None else accepted)
        if strict and not update
        else ""
    )
    if as_json:
        changes = _record("new", new) | _record("gone", gone)
        record = {"file": file, "updated": update, "known": known, **changes}
        say_json(record | ({"worse": worse or None} if strict else {}))
    elif update and not piped:
        total = count(found.total(), "single point")
        changed = f"{new.total():,} added, {gone.total():,} removed"
        say([f"{baseline} now holds {total} of failure: {changed}."])
    elif not piped:
        say(_lines(file, case, new, gone, None if baseline is None else known, worse))
    if (new.total() or worse) and not update:
        sys.exit(FOUND)


def _analysis(case: Case) -> Connectivity | Access:
    """A gate must not change its question as the graph changes."""
    return case.access if case.asks_access else case.connectivity


def _found(case: Case, question: Question, min_cut_off: float) -> Baseline:
    """Return the single points of failure that cut off at least so much."""
    analysis, position = _analysis(case), case.graph._roster.index
    if isinstance(analysis, Connectivity) and not min_cut_off:  # it needs no numbers
        vertices, edges = (
            analysis.strong_articulation_points(),
            analysis.strong_bridges(),
        )
    else:
        points, bridges = (
            [*takewhile(lambda failure: failure.cut_off >= min_cut_off, ranking)]
            for ranking in _rankings(analysis)
        )
        vertices = sorted((f.vertex for f in points), key=position)
        edges = sorted((f.edge for f in bridges), key=lambda e: [*map(position, e)])
    size = len(
        analysis.served()
        if isinstance(analysis, Access)
        else analysis.strong_components()
    )
    typed = Ends([*question.sources], [*question.targets]).sorted()
    return Baseline(
        vertices, edges, typed, Ends([*case.sources], [*case.targets]).sorted(), size
    )


def _rankings(analysis: Connectivity | Access) -> list[Sequence[Any]]:
    return [analysis.rank_vertices("cut_off"), analysis.rank_edges("cut_off")]


def _worse(case: Case, found: Baseline, accepted: Baseline | None) -> str:
    """Say why --strict fails, if it does. With no baseline, no damage is accepted."""
    if not case.graph.n_edges:
        return "The network is empty: it has no edges."
    now = found.size or 0
    if accepted is None:
        before, where = case.graph.n_vertices if case.asks_access else 1, "a whole one"
    elif accepted.size is None:
        note(
            "The baseline has format 1, which does not count components, so --strict "
            "cannot compare them; --update-baseline adds the count."
        )
        return ""
    else:
        before, where = accepted.size, "the baseline"
    if case.asks_access:
        fewer = f"The network serves {count(now, 'vertex')}, and {where} {before:,}."
        return fewer if now < before else ""
    more = f"The network has {count(now, 'component')}, and {where} {before:,}."
    return more if now > before else ""


def _load(baseline: str, update: bool) -> Baseline:
    """Read it before an update too, which must not replace some other file."""
    path = Path(baseline)
    if update and not (path.is_file() and path.stat().st_size):
        return NOTHING
    try:
        with open_lines(source(baseline)) as (_, lines):
            return parse(b"\n".join(lines), title(baseline))
    except FileNotFoundError:
        message = f"{baseline}: there is no such baseline; --update-baseline makes one"
        raise click.ClickException(message) from None


def _retyped(new: Baseline, gone: Baseline) -> str | None:
    """Return a vertex that is new as 1 and gone as "1", or the other way round."""
    before = {str(v): v for edge in (gone.vertices, *gone.edges) for v in edge}
    after = (v for edge in (new.vertices, *new.edges) for v in edge)
    return next((str(v) for v in after if before.get(str(v), v) != v), None)


def _record(change: str, points: Baseline) -> dict[str, Any]:
    edges = [*map(edge_record, points.edges)]
    return {f"{change}_vertices": points.vertices, f"{change}_edges": edges}


def _lines(
    file: str, case: Case, new: Baseline, gone: Baseline, known: int | None, worse: str
) -> Iterator[str]:
    names, analysis = Names(case.graph), _analysis(case)
    noun = "single point" if known is None else "new single point"
    number = count(new.total(), noun) if new.total() else f"no {noun}"
    besides = "" if known is None else f"; {known:,} known"
    yield Heading(f"{title(file)}: {number} of failure{besides}")
    if case.asks_access:
        yield from paragraph(access_in_words(case, names))
    if worse:
        yield from paragraph(f"{worse} That fails --strict.")
    columns = failures.columns_of(analysis, weighted=case.weights is not None)
    for listing in failures.worst_first(analysis, new.vertices, new.edges, names):
        yield ""
        yield from failures.failure_table(listing, columns, names)
    if gone.total():
        yield ""
        yield Heading("Gone since the baseline (--update-baseline drops them)")
        yield from (INDENT + names.vertex(v) for v in gone.vertices)
        yield from (INDENT + names.edge(edge) for edge in gone.edges)
    if not case.asks_access:
        yield from no_cycle_lines(case.connectivity)
        if case.leads_with_access and case.graph.n_edges:
            yield ""
            yield from paragraph(
                "This checks only the vertices that lie on cycles. To check what is "
                "reached from an entry point, give --from."
            )
