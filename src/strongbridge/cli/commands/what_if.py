"""`strongbridge what-if`: what some failures, all at once, cut off."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import get_args

import click

from strongbridge import Error
from strongbridge._inputs.wording import clipped
from strongbridge.cli.acyclic import no_cycle_lines
from strongbridge.cli.bar import progress
from strongbridge.cli.failures import NEAR_BORDER
from strongbridge.cli.files import PATH, title
from strongbridge.cli.geo import geo_option, save_drawing, start_drawing
from strongbridge.cli.html import Page, ask_for_page, page_options
from strongbridge.cli.options import Loaded, Reader, common_options, examples
from strongbridge.cli.outputs import check_outputs
from strongbridge.cli.question import (
    Question,
    access_in_words,
    question_options,
    unit_of_delays,
)
from strongbridge.cli.selectors import tested_keys
from strongbridge.cli.terminal import note, say, say_json
from strongbridge.cli.text import Heading, amount, count, paragraph, sample, series
from strongbridge.cli.vertices import Names
from strongbridge.cli.worst import Worst
from strongbridge.trips import Parts
from strongbridge.views.case import Case
from strongbridge.views.closure import Closure
from strongbridge.views.outside import Outside
from strongbridge.views.tabs import closure_tab

_MOST_ECHOED = 6


@click.command(
    "what-if",
    short_help="Say what closing some vertices and edges would cut off.",
    epilog=examples(
        "what-if roads.csv --vertex Market",
        "what-if roads.csv --edge Market Mill --edge Mill Market",
        "what-if roads.csv --close 'name=Mill Bridge' --from Hospital",
        "what-if imports.csv --worst 5 --of edges",
        "what-if roads.gr --vertex 2525 --vertex 17 --json",
    ),
)
@click.argument("file", type=PATH)
@click.option(
    "--vertex",
    "typed_vertices",
    metavar="V",
    multiple=True,
    help="A vertex that fails. Repeat the option for more.",
)
@click.option(
    "--edge",
    "typed_edges",
    metavar="U V",
    nargs=2,
    multiple=True,
    help="An edge that fails, in the direction from U to V only. Repeat the option "
    "for more, or for each parallel copy.",
)
@click.option(
    "--worst",
    "k",
    metavar="K",
    type=click.IntRange(min=0),
    help="Search for the K failures that do most harm together. It is a search, not a "
    "proof. What --close names is then closed beforehand.",
)
@click.option(
    "--of",
    type=click.Choice(get_args(Parts)),
    help="What --worst chooses. A street is an edge with its twin. The default is "
    "vertices.",
)
@question_options()
@geo_option("what fails, and the streets that it cuts off,")
@page_options("a picture of what is cut off")
@common_options
def what_if(
    file: str,
    typed_vertices: Sequence[str],
    typed_edges: Sequence[tuple[str, str]],
    k: int | None,
    of: str | None,
    question: Question,
    geo: str | None,
    page: Page,
    reader: Reader,
    as_json: bool,
) -> None:
    """Say what is cut off if these vertices and edges all fail at once. What
    --close names fails with them.

    FILE is the network; - is standard input.
    """
    if k is not None and (typed_vertices or typed_edges):
        raise click.UsageError(
            "--worst chooses what fails. Use --close for what is closed already."
        )
    if k is None and of is not None:
        raise click.UsageError("--of needs --worst K.")
    if k is None and not typed_vertices and not typed_edges and not reader.close:
        raise click.UsageError(
            "Say what fails, with --vertex V, --edge U V, --close X or --worst K."
        )
    inputs = [file, *reader.files(), *question.files(), *page.files()]
    piped = check_outputs(
        {"--geo": geo, "--html": page.html}, inputs=inputs, as_json=as_json
    )
    if k is None:
        keys = [*tested_keys(reader.close), *page.attributes()]
        loaded = reader._replace(close=()).loaded(file, keys=keys)
    else:
        loaded = reader.loaded(file, keys=page.attributes())
    case, about = ask_for_page(question, loaded, file)
    placed = page.placed(loaded)
    drawing = None if geo is None else start_drawing(placed, geo)
    if k is None:
        names = loaded.selector.names
        closure = _typed(file, typed_vertices, typed_edges, reader.close, loaded, case)
        said = paragraph(f"Without {_failed(closure, names)}")
        heading: list[str] = [*map(Heading, said)]
    else:
        worst, names = Worst(case, k, of or "vertices"), Names(case.graph)
        closure, heading = worst.closure, [*worst.lines(names)]
    with progress("Applying the failures"):
        if geo is not None and drawing is not None:
            closure.draw(drawing)
            save_drawing(drawing, geo)
        if page.html is not None:
            start = page.start(placed, case)
            page.save(start, [closure_tab(start, closure)], about)
        if as_json:
            say_json(closure.record(file))
        elif not piped:
            say([*heading, *effect_lines(closure, names)])


def _typed(
    file: str,
    typed_vertices: Sequence[str],
    typed_edges: Sequence[tuple[str, str]],
    close: Sequence[str],
    loaded: Loaded,
    case: Case,
) -> Closure:
    """Return the failure of all that the options name."""
    names = loaded.selector.names
    closed = loaded.selector.select("--close", close, edges=True)
    for text in closed.notes:
        note(f"{title(file)}: {text}")
    vertices = [*map(names.parse_vertex, typed_vertices), *closed.vertices]
    edges = names.edge_numbers(names.parse_edge(*edge) for edge in typed_edges)
    vertices, edges = (
        [*dict.fromkeys(vertices)],
        [*dict.fromkeys([*edges, *closed.edges])],
    )
    return Closure(case, vertices, edges)


def _failed(closure: Closure, names: Names) -> str:
    """Name what fails, or sum it up if the list is long."""
    vertices, edges = closure.vertices, closure.edges
    if len(vertices) + len(edges) <= _MOST_ECHOED:
        return series([*map(names.vertex, vertices), *map(names.edge, edges)])
    sizes = (len(vertices), "vertex"), (len(edges), "edge")
    total = series([count(*size) for size in sizes if size[0]])
    common = [
        name for name, _ in Counter(map(names.edge_name, edges)).most_common() if name
    ]
    if common:
        return f"{total}, on {sample(map(clipped, common), len(common), 60)}"
    return f"{total}: {names.which(vertices, 60)}" if vertices else total


def effect_lines(closure: Closure, names: Names) -> Iterator[str]:
    """Yield what the failure does, by the question that fits first."""
    case = closure.case
    lines = _access_lines if case.leads_with_access else _connectivity_lines
    yield from lines(closure, names)
    if Outside(case.question).may_help(closure.effect):
        yield from ("", *paragraph(NEAR_BORDER.capitalize()))
    if not case.leads_with_access:
        return
    if case.has_few_cycles or not case.asks_access:
        yield ""
        if dependents := closure.dependents:
            yield Heading(
                f"Depending on what failed: {count(len(dependents), 'vertex')}"
            )
            yield from names.group(dependents, brief=True)
        else:
            yield "Nothing depends on what failed: no other vertex could reach it."
    if not case.asks_access and closure.pieces:
        yield from ("", "Among the vertices that lie on cycles:")
        yield from _connectivity_lines(closure, names)
    elif not case.asks_access and not case.graph.roots:
        yield from no_cycle_lines(case.connectivity)


def _access_lines(closure: Closure, names: Names) -> Iterator[str]:
    case, loss = closure.case, closure.loss
    lost = loss.cut_off_vertices()
    sentences = [
        access_in_words(case, names),
        "Every other vertex that was served still is.",
    ]
    if lost:
        weight = f", of weight {amount(loss.cut_off)}," * (case.weights is not None)
        verb = "is" if len(lost) == 1 else "are"
        sentences[1] = f"{count(len(lost), 'vertex')}{weight} {verb} no longer served."
    if case.asks_access:
        sentences.append(_delay_in_words(closure))
    yield from paragraph(" ".join(sentences))
    if lost:
        yield from ("", Heading("No longer served"), *names.group(lost, brief=True))


def _delay_in_words(closure: Closure) -> str:
    try:
        delay = closure.loss.delay
    except Error as problem:  # who is cut off is known without lengths
        return f"The delay is unknown: {problem}."
    if not delay:
        return "No route that is left gets longer."
    each = ", each times its weight" * (closure.case.weights is not None)
    return (
        f"The routes that are left get longer by {amount(delay)} in all{each}. "
        f"{unit_of_delays(closure.case)}"
    )


def _connectivity_lines(closure: Closure, names: Names) -> Iterator[str]:
    failure, pieces = closure.failure, closure.pieces
    if not pieces:
        yield from paragraph(
            "Nothing is cut off: the remaining vertices that reached each other "
            "still do."
        )
        return
    cut_off, pairs = (
        count(sum(map(len, pieces)), "vertex"),
        count(failure.lost_pairs, "pair"),
    )
    largest = f"largest with {count(failure.largest, 'vertex')}"
    if closure.case.weights is not None:
        cut_off += f" of weight {failure.cut_off:,}"
        pairs = f"by weight {pairs}"
        largest = f"heaviest with a weight of {failure.largest:,}"
    yield from paragraph(
        f"This cuts off {cut_off}, and {pairs} of vertices can no longer reach each "
        f"other both ways. It leaves {failure.n_components:,} components, "
        f"the {largest}."
    )
    yield ""
    yield Heading("Cut off")
    yield from names.groups(pieces, brief=True)
