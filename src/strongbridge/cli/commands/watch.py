"""`strongbridge watch`: the single points of failure as the network changes."""

import sys
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import click

from strongbridge import Access, Connectivity, Error, Graph
from strongbridge._inputs.roster import Vertex
from strongbridge.cli.bar import progress
from strongbridge.cli.files import PATH, check_inputs, source, title
from strongbridge.cli.options import Reader, common_options, examples
from strongbridge.cli.problems import BAD_INPUT
from strongbridge.cli.question import Question, question_options
from strongbridge.cli.terminal import complain, note, say, say_json
from strongbridge.cli.text import count
from strongbridge.cli.vertices import Names
from strongbridge.formats import Update, read_updates
from strongbridge.results.changes import Changes
from strongbridge.views.case import Case
from strongbridge.views.rows import edge_record

_OF_CONNECTIVITY = "strong articulation point", "strong bridge"
_OF_ACCESS = "single point of failure", "single point of failure"


@click.command(
    short_help="Follow a changing network's single points of failure.",
    epilog=examples(
        "watch roads.csv --updates closures.txt",
        "watch roads.csv --updates closures.txt --from Hospital",
        "watch --updates - --json",
    ),
)
@click.argument("file", type=PATH, required=False)
@click.option(
    "--updates",
    type=PATH,
    required=True,
    metavar="FILE",
    help="Lines '+ U V' and '- U V', from a file or a pipe; - is standard input.",
)
@question_options(weights=False)
@common_options
def watch(
    file: str | None, updates: str, question: Question, reader: Reader, as_json: bool
) -> None:
    """Add and remove edges, and print at once each single point of failure that
    appears or disappears.

    FILE is the network at the start, which is empty without it. A bad line is
    reported and skipped, and the exit status is then 2.
    """
    check_inputs(file, updates, *reader.files(), *question.files())
    if file is not None:
        case = question.ask(reader, file)
    elif question.sources or question.targets or reader.close:
        raise click.UsageError("--from, --to and --close need a FILE to start from.")
    else:
        case = Case(Graph(multigraph=bool(reader.multigraph)))
    names, analysis = Names(case.graph), _followed(case)
    kinds = _OF_ACCESS if case.asks_access else _OF_CONNECTIVITY
    with progress("Finding the single points of failure"):
        cursor = analysis.track_changes()
    if file is not None:
        note(f"{title(file)} starts with {_at_the_start(analysis)}.")
    all_good, served = True, _served(analysis)
    # A pipe may be silent for hours, so show no bar while waiting.
    with progress("Following the updates" if Path(updates).is_file() else None):
        for update in read_updates(source(updates), case.graph, reader.encoding):
            with progress("Following the updates"):
                problem, changes = _apply(analysis, update, updates), cursor.poll()
                before, served = served, _served(analysis)
            if problem:
                complain(problem)
                all_good = False
            elif isinstance(update, Update):
                service = _service_lines(before, served, names)
                _report(update.line, changes, service, names, kinds, as_json)
    if not all_good:
        sys.exit(BAD_INPUT)


def _followed(case: Case) -> Connectivity | Access:
    """Updates give no lengths, so the analysis gets a graph without any."""
    graph = case.graph._with_values({})
    if case.asks_access:
        return Access(graph, case.sources or None, case.targets or None)
    return Connectivity(graph)


def _at_the_start(analysis: Connectivity | Access) -> str:
    if isinstance(analysis, Access):
        points = count(len(analysis.rank_vertices()), "vertex")
        edges = count(len(analysis.rank_edges()), "edge")
        served = f"{len(analysis.served()):,} served"
        return f"{served}, and {points} and {edges} that would each cut some off"
    points = count(len(analysis.strong_articulation_points()), _OF_CONNECTIVITY[0])
    return f"{points} and {count(len(analysis.strong_bridges()), _OF_CONNECTIVITY[1])}"


def _served(analysis: Connectivity | Access) -> dict[Vertex, None]:
    return dict.fromkeys(analysis.served() if isinstance(analysis, Access) else ())


def _service_lines(
    before: dict[Vertex, None], after: dict[Vertex, None], names: Names
) -> Iterator[str]:
    """Say who is no longer served. Else a failure would show only as a risk gone."""
    for state, one, other in ("no longer", before, after), ("now", after, before):
        if changed := [v for v in one if v not in other]:
            verb, which = "is" if len(changed) == 1 else "are", names.which(changed, 50)
            yield f"{count(len(changed), 'vertex')} {verb} {state} served: {which}"


def _report(
    line: int,
    changes: Changes,
    service: Iterator[str],
    names: Names,
    kinds: tuple[str, str],
    as_json: bool,
) -> None:
    if not as_json:
        say(
            f"line {line}: {text}"
            for text in chain(service, _lines(changes, names, kinds))
        )
        return
    for text in service:
        note(f"line {line}: {text}")
    for record in _records(changes):
        say_json({"line": line, **record})


def _apply(
    analysis: Connectivity | Access, update: Update | Error, file: str
) -> str | None:
    """Make an update, or return what is wrong with it."""
    if isinstance(update, Error):
        return str(update)
    try:
        (analysis.add_edge if update.added else analysis.remove_edge)(*update.edge)
    except Error as problem:
        return f"{'<stdin>' if file == '-' else file}, line {update.line}: {problem}"
    return None


def _records(changes: Changes) -> Iterator[dict[str, Any]]:
    for change, points, bridges in (
        ("gone", changes.gone_points, changes.gone_bridges),
        ("new", changes.new_points, changes.new_bridges),
    ):
        yield from ({"change": change, "kind": "vertex", "vertex": v} for v in points)
        yield from (
            {"change": change, "kind": "edge"} | edge_record(e) for e in bridges
        )


def _lines(changes: Changes, names: Names, kinds: tuple[str, str]) -> Iterator[str]:
    for record in _records(changes):
        state = "is now" if record["change"] == "new" else "is no longer"
        if "vertex" in record:
            vertex = names.vertex(record["vertex"])
            yield f"{vertex} {state} a {kinds[0]}"
        else:
            edge = names.edge((record["source"], record["target"]))
            yield f"{edge} {state} a {kinds[1]}"
