"""`strongbridge dominators`: the dominator tree, and what each vertex retains."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import click

from strongbridge import Dominators, PostDominators
from strongbridge._inputs.roster import Vertex
from strongbridge._kernels.access.service import unentered
from strongbridge.cli.bar import progress
from strongbridge.cli.files import PATH, title
from strongbridge.cli.options import Reader, common_options, examples, top_option
from strongbridge.cli.outputs import check_outputs, save
from strongbridge.cli.question import Question, question_options
from strongbridge.cli.terminal import say, say_json
from strongbridge.cli.text import (
    INDENT,
    Aside,
    Heading,
    amount,
    count,
    listing,
    paragraph,
    printable,
    sample,
    table,
)
from strongbridge.cli.vertices import Names
from strongbridge.formats.writing.dot import dot_label
from strongbridge.views.case import Case
from strongbridge.views.outline import Outline, Row

_DEEPEST_INDENT = 12  # or the text of a long path would be quadratic
_LINES = 100


class Wording(NamedTuple):
    """How to speak of one kind of tree."""

    dominator: str
    way: str
    root: str
    unreachable: str
    retains: str
    counted: str = "the vertex itself and all"


FORWARD = Wording(
    "dominator",
    "from",
    "root",
    "Not reachable from a root",
    "that the roots can reach only through it",
)
BACKWARD = Wording(
    "post-dominator",
    "to",
    "exit",
    "With no way to an exit",
    "that can reach an exit only through it",
)


@click.command(
    short_help="Show the vertices that every path from a root must pass.",
    epilog=examples(
        "dominators roads.csv --root Station",
        "dominators app.heapsnapshot --weights size --top 30",
        "dominators heap.txt --root stack --root globals --json",
        "dominators flow.txt --post --verify --dot tree.dot",
    ),
)
@click.argument("file", type=PATH)
@click.option(
    "--root",
    "typed_roots",
    metavar="R",
    multiple=True,
    help="Where paths start, or with --post where they end. Repeat the option for "
    "more. The default is the file's roots, or else the vertices that no edge enters.",
)
@click.option(
    "--post",
    is_flag=True,
    help="Find post-dominators. With no --root, the exits are the last vertex of each "
    "component that no edge leaves.",
)
@question_options(ends=False)
@top_option(
    "Show only the N vertices that retain most",
    default=None,
    said=f"{_LINES} in text, and else all",
)
@click.option(
    "--depth",
    metavar="N",
    type=click.IntRange(0),
    help="Show only the vertices with at most N others above them.",
)
@click.option("--verify", is_flag=True, help="Check the tree against its certificate.")
@click.option("--dot", metavar="OUT", type=PATH, help="Save the tree for Graphviz.")
@common_options
def dominators(
    file: str,
    typed_roots: Sequence[str],
    post: bool,
    question: Question,
    top: int | None,
    depth: int | None,
    verify: bool,
    dot: str | None,
    reader: Reader,
    as_json: bool,
) -> None:
    """Show the dominator tree, where every path from a root to a vertex passes all
    the vertices above it, and how much each one retains.

    FILE is the network; - is standard input.
    """
    inputs = [file, *reader.files(), *question.files()]
    piped = check_outputs({"--dot": dot}, inputs=inputs, as_json=as_json)
    case = question.ask(reader, file)
    graph, names = case.graph, Names(case.graph)
    roots = names.in_order({*map(names.parse_vertex, typed_roots)})
    with progress("Finding the dominators"):
        tree: Dominators
        if post:
            tree = PostDominators(graph, exits=roots or None)
            roots = tree.exits
        else:
            tree = Dominators(graph, roots=(roots := roots or _evident_roots(case)))
        if verify:
            tree.verify()
        outline = Outline(tree, case.weights)
        rows = outline.rows(top, depth) if as_json or dot is not None else []
    if dot is not None:  # before any printing, which a closed pipe may end
        save(dot, _dot(rows, names))
    if as_json:
        say_json(
            {
                "file": file,
                "post": post,
                "roots": roots,
                "verified": verify,
                "tree": [row._asdict() for row in rows],
                "unreachable": outline.unreachable,
            }
        )
    elif not piped:
        words = BACKWARD if post else FORWARD
        if case.weights is not None:
            words = words._replace(counted="the weight of the vertex itself and of all")
        say(_summary(file, roots, outline.size, verify, names, words))
        say(_lines(outline, _LINES if top is None else top, depth, names, words))


def _evident_roots(case: Case) -> list[Vertex]:
    """Return the file's roots, or else those that no edge enters if they reach all."""
    whole = case.graph if case.whole is None else case.whole
    roots = whole.roots or whole._roster.take(unentered(whole._succ))
    is_evident = whole.roots or all(set(whole.predecessors(v)) <= {v} for v in roots)
    if is_evident and (roots := [v for v in roots if v in case.graph]):
        return roots
    raise click.UsageError("Say where paths start, with --root R.")


def _summary(
    file: str,
    roots: Sequence[Vertex],
    size: int,
    verified: bool,
    names: Names,
    words: Wording,
) -> Iterator[str]:
    kind = words.dominator.capitalize()
    yield Heading(f"{kind} tree of {title(file)}: {count(size, 'vertex')}")
    if roots:
        which = words.root + "s" * (len(roots) > 1)
        shown = sample(map(names.vertex, roots), len(roots), 60)
        yield from paragraph(f"Paths run {words.way} the {which} {shown}.")
    if verified:
        yield "Verified against its low-high order."


def _lines(
    outline: Outline, top: int, depth: int | None, names: Names, words: Wording
) -> Iterator[str]:
    if not (rows := outline.rows(top, depth)):
        return
    cells = [
        (
            INDENT * min(row.depth, _DEEPEST_INDENT) + names.vertex(row.vertex),
            row.retained,
            "" if row.idom is None else names.vertex(row.idom),
        )
        for row in rows
    ]
    columns = ["Vertex", "Retains", f"Immediate {words.dominator}"]
    header, *lines = map(str.rstrip, table(columns, cells))
    yield from ("", Aside(header), *lines)
    if rest := outline.size - len(rows):
        hint = " (--top all lists them)" if depth is None else ""
        yield Aside(f"{INDENT}and {rest:,} more{hint}")
    yield ""
    if unreachable := outline.unreachable:
        yield Heading(f"{words.unreachable}: {count(len(unreachable), 'vertex')}")
        yield from listing(
            [*map(names.vertex, unreachable[:top])] + ["..."] * (len(unreachable) > top)
        )
        yield ""
    legend = f"Retains: {words.counted} {words.retains}."
    yield from map(Aside, paragraph(legend))


def _dot(rows: Sequence[Row], names: Names) -> Iterator[str]:
    """Yield the tree in DOT. Names are labels, since not every text can be an ID."""
    number = {row.vertex: i for i, row in enumerate(rows)}
    yield "digraph dominators {\n  node [shape=box];\n"
    for i, row in enumerate(rows):
        name = printable(names.vertex(row.vertex))
        label = dot_label(f"{name}\nretains {amount(row.retained)}")
        yield f"  {i} [label={label}];\n"
        if row.idom is not None:
            yield f"  {number[row.idom]} -> {i};\n"
    yield "}\n"
