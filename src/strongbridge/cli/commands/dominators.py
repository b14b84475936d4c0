"""`strongbridge dominators`: the dominator tree, and what each vertex retains."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import click

from strongbridge import Dominators, PostDominators
from strongbridge._inputs.labels import Vertex
from strongbridge.cli.bar import progress
from strongbridge.cli.files import PATH, title
from strongbridge.cli.options import Reader, common_options, examples
from strongbridge.cli.saving import check_outputs, save
from strongbridge.cli.terminal import say, say_json
from strongbridge.cli.text import (
    INDENT,
    Aside,
    Heading,
    count,
    listing,
    paragraph,
    printable,
    sample,
    table,
)
from strongbridge.cli.vertices import Names
from strongbridge.formats.writing.dot import dot_label

_DEEPEST_INDENT = 12  # or the text of a long path would be quadratic


class Row(NamedTuple):
    """A vertex's place in the tree. The fields are the keys of its JSON."""

    vertex: Vertex
    idom: Vertex | None
    depth: int
    retained: int


class Wording(NamedTuple):
    """How to speak of one kind of tree."""

    dominator: str
    way: str
    root: str
    unreachable: str
    retains: str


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
    "more.",
)
@click.option(
    "--post",
    is_flag=True,
    help="Find post-dominators. With no --root, the exits are the last vertex of each "
    "component that no edge leaves.",
)
@click.option("--verify", is_flag=True, help="Check the tree against its certificate.")
@click.option("--dot", metavar="OUT", type=PATH, help="Save the tree for Graphviz.")
@common_options
def dominators(
    file: str,
    typed_roots: Sequence[str],
    post: bool,
    verify: bool,
    dot: str | None,
    reader: Reader,
    as_json: bool,
) -> None:
    """Show the dominator tree, where every path from a root to a vertex passes all
    the vertices above it, and how many vertices each one retains.

    FILE is the network; - is standard input.
    """
    if not typed_roots and not post:
        raise click.UsageError("Say where paths start, with --root R.")
    piped = check_outputs(
        {"--dot": dot}, inputs=[file, *reader.files()], as_json=as_json
    )
    graph = reader.graph(file)
    names = Names(graph)
    roots = names.in_order({*map(names.parse_vertex, typed_roots)})
    with progress("Finding the dominators"):
        tree: Dominators
        if post:
            tree = PostDominators(graph, exits=roots or None)
            roots = tree.exits
        else:
            tree = Dominators(graph, roots=roots)
        if verify:
            tree.verify()
        rows = list(_preorder(tree))
        unreachable = [v for v in graph.vertices if not tree.is_reachable(v)]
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
                "unreachable": unreachable,
            }
        )
    elif not piped:
        words = BACKWARD if post else FORWARD
        say(_summary(file, roots, len(rows), verify, names, words))
        say(_lines(rows, unreachable, names, words))


def _preorder(tree: Dominators) -> Iterator[Row]:
    """Yield each vertex before its children, of which the heaviest comes first."""
    retained = tree.retained_sizes()
    children: dict[Vertex | None, list[Vertex]] = {}
    for v in sorted(retained, key=lambda v: -retained[v]):
        children.setdefault(tree.idom(v), []).append(v)
    stack = children.get(None, [])[::-1]
    while stack:
        v = stack.pop()
        yield Row(v, tree.idom(v), tree.depth(v), retained[v])
        stack += reversed(children.get(v, ()))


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
    rows: Sequence[Row], unreachable: Sequence[Vertex], names: Names, words: Wording
) -> Iterator[str]:
    if not rows:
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
    yield from ("", Aside(header), *lines, "")
    if unreachable:
        yield Heading(f"{words.unreachable}: {count(len(unreachable), 'vertex')}")
        yield from listing([*map(names.vertex, unreachable)])
        yield ""
    legend = f"Retains: the vertex itself and all {words.retains}."
    yield from map(Aside, paragraph(legend))


def _dot(rows: Sequence[Row], names: Names) -> Iterator[str]:
    """Yield the tree in DOT. Names are labels, since not every text can be an ID."""
    number = {row.vertex: i for i, row in enumerate(rows)}
    yield "digraph dominators {\n  node [shape=box];\n"
    for i, row in enumerate(rows):
        name = printable(names.vertex(row.vertex))
        label = dot_label(f"{name}\nretains {row.retained:,}")
        yield f"  {i} [label={label}];\n"
        if row.idom is not None:
            yield f"  {number[row.idom]} -> {i};\n"
    yield "}\n"
