"""`strongbridge why`: every single failure that parts two vertices, or cuts one off."""

from collections.abc import Iterator, Sequence
from itertools import chain, groupby, pairwise
from typing import Any

import click

from strongbridge import Access, Connectivity, Error
from strongbridge._inputs.roster import Edge, Vertex, show
from strongbridge.cli import failures
from strongbridge.cli.acyclic import no_cycle_lines
from strongbridge.cli.bar import progress
from strongbridge.cli.files import PATH, check_inputs, title
from strongbridge.cli.options import Loaded, Reader, common_options, examples
from strongbridge.cli.question import Question, access_in_words, question_options
from strongbridge.cli.savings import keeper_lines, option_lines
from strongbridge.cli.terminal import note, say, say_json
from strongbridge.cli.text import INDENT, Heading, count, fill, paragraph, sample
from strongbridge.cli.vertices import Names
from strongbridge.formats.software.savings import Savings
from strongbridge.views.case import Case
from strongbridge.views.rows import edge_record
from strongbridge.views.summary import savings_of

_MOST_ANSWERS = 50


@click.command(
    short_help="List every single failure that parts two vertices, or cuts one off.",
    epilog=examples(
        "why roads.csv Hospital Harbour",
        "why roads.csv Harbour --from Hospital",
        "why town.osm.pbf name=Harbour --from amenity=hospital",
        "why package-lock.json debug",
        "why roads.gr 10 2000 --json",
        "why signed.txt -- -1 -2",
    ),
)
@click.argument("file", type=PATH)
@click.argument("first", metavar="U")
@click.argument("second", metavar="[V]", required=False)
@question_options()
@common_options
def why(
    file: str,
    first: str,
    second: str | None,
    question: Question,
    reader: Reader,
    as_json: bool,
) -> None:
    """List every vertex and edge whose failure alone would leave no way from U to
    V, or no way back. Without V, list those that would cut U off from --from or
    --to, or from where the graph starts, and show a shortest route. For a package,
    also show what keeps it in.

    FILE is the network; - is standard input. U and V are named as for --from.
    """
    if second is not None and (question.sources or question.targets):
        raise click.UsageError("With --from or --to, name only one vertex.")
    check_inputs(file, *reader.files(), *question.files())
    loaded = reader.loaded(file)
    case, unit = question.ask_about(loaded, file), loaded.reading.unit
    names = Names(case.graph)
    most = _MOST_ANSWERS if second is None else 1
    found = _named(file, loaded, first, most)
    with progress("Finding the separating failures"):
        if second is not None:
            answers = [
                _of_pair(case, names, found[0], *_named(file, loaded, second, 1))
            ]
        elif savings := savings_of(unit, case):
            answers = [_of_package(case, names, v, savings) for v in found]
        elif case.leads_with_access:
            answers = [_of_access(case, names, v) for v in found]
        else:
            raise click.UsageError("Missing argument 'V'; or else give --from or --to.")
    for k, (record, lines) in enumerate(answers):
        if as_json:
            say_json({"file": file, **record})
        else:
            say(chain([""] * (k > 0), lines))


def _named(file: str, loaded: Loaded, text: str, most: int) -> Sequence[Vertex]:
    """Return the vertices that an argument names, of which there may be `most`."""
    found, notes = loaded.selector.vertices(text)
    for said in notes:
        note(f"{title(file)}: {said}")
    if len(found) > most:
        listed = sample(map(loaded.selector.names.vertex, found), len(found), 100)
        raise click.ClickException(
            f"{show(text)} names {len(found):,} vertices; choose among {listed}"
        )
    if closed := [v for v in found if v not in loaded.graph]:
        raise click.ClickException(f"--close closes {show(closed[0])}")
    return found


def _of_pair(
    case: Case, names: Names, u: Vertex, v: Vertex
) -> tuple[dict[str, Any], Iterator[str]]:
    analysis, pair = case.connectivity, f"{names.vertex(u)} and {names.vertex(v)}"
    connected = analysis.strongly_connected(u, v)
    vertices = analysis.separating_vertices(u, v) if connected else []
    edges = analysis.separating_edges(u, v) if connected else []

    def lines() -> Iterator[str]:
        if not connected:
            yield from paragraph(
                f"{pair} are apart already: they do not reach each other both ways."
            )
            yield from no_cycle_lines(analysis)
        elif not vertices and not edges:
            yield from paragraph(
                f"No single failure parts {pair}: whichever edge or other vertex "
                "fails, there is still a way there and a way back."
            )
        else:
            total = count(len(vertices) + len(edges), "single failure")
            yield from map(Heading, paragraph(f"{total} can part {pair}"))
            yield "Each one alone leaves no way there, or no way back."
            yield from _tables(case, analysis, vertices, edges, names)

    record = {"vertices": [u, v], "strongly_connected": connected}
    return record | _separators(vertices, edges), lines()


def _of_access(
    case: Case, names: Names, v: Vertex
) -> tuple[dict[str, Any], Iterator[str]]:
    access, name = case.access, names.vertex(v)
    served = access.is_served(v)
    vertices = access.separating_vertices(v) if served else []
    edges = access.separating_edges(v) if served else []
    path = _shortest(case, v) if served else []

    def lines() -> Iterator[str]:
        total = len(vertices) + len(edges)
        failing = count(total, "single failure") if total else "No single failure"
        heading = f"{failing} can cut off {name}" if served else f"{name} is not served"
        yield from map(Heading, paragraph(heading))
        yield from paragraph(access_in_words(case, names))
        if served:
            yield from (
                "",
                Heading(f"A shortest route, of {count(len(path) - 1, 'edge')}"),
            )
            yield from fill(_route(path, names), INDENT)
        if total:
            yield from _tables(case, access, vertices, edges, names)

    record: dict[str, Any]
    record = {"vertices": [v], "sources": access.sources, "targets": access.targets}
    record |= {"served": served, "path": path} | _separators(vertices, edges)
    return record, lines()


def _of_package(
    case: Case, names: Names, v: Vertex, savings: Savings
) -> tuple[dict[str, Any], Iterator[str]]:
    record, lines = _of_access(case, names, v)
    record["needed_by"] = savings.holders(v)
    record["direct_dependencies"] = savings.leading_to(v)
    if not record["served"]:
        return record, chain(lines, option_lines(v, savings))
    return record, keeper_lines(record, savings, _route(record["path"], names))


def _shortest(case: Case, v: Vertex) -> list[Vertex]:
    access = case.access
    try:
        return access.path(v)
    except Error as problem:  # the separators do not depend on lengths
        note(f"The route is the shortest in steps, since {problem}.")
        graph = case.graph._with_values({})
        return Access(graph, access.sources or None, access.targets or None).path(v)


def _route(path: Sequence[Vertex], names: Names) -> list[str]:
    """Return the steps of a route: by the names of its edges, where they have any."""
    steps = [*map(names.short, path)]
    if roads := [
        name for name, _ in groupby(filter(None, map(names.edge_name, pairwise(path))))
    ]:
        steps = [steps[0], *roads, steps[-1]]
    return [*(f"{step} ->" for step in steps[:-1]), steps[-1]]


def _separators(vertices: Sequence[Vertex], edges: Sequence[Edge]) -> dict[str, Any]:
    return {
        "separating_vertices": vertices,
        "separating_edges": [*map(edge_record, edges)],
    }


def _tables(
    case: Case,
    question: Connectivity | Access,
    vertices: Sequence[Vertex],
    edges: Sequence[Edge],
    names: Names,
) -> Iterator[str]:
    columns = failures.columns_of(question, weighted=case.weights is not None)
    for listing in failures.worst_first(question, vertices, edges, names):
        yield from ("", *failures.number_table(listing, columns))
    yield ""
    yield from failures.legend(columns)
