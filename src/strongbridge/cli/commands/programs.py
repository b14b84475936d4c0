"""`dominators` and `heap`: programs and their memory."""

import click

from strongbridge import question
from strongbridge.answer import Answer
from strongbridge.cli import options
from strongbridge.cli.options import FILE, INPUT, JSON, OUTPUT, READING, SIZE, WEIGHTS
from strongbridge.cli.running import Run, command
from strongbridge.questions.dominator_tree import LINES, Outline, as_dot
from strongbridge.render.files import save_text


@command(
    "Show the vertices that every path from a root must pass.",
    [
        "roads.csv --root Station",
        "app.heapsnapshot --weights size --top 30",
        "heap.txt --root stack --root globals --json",
        "flow.txt --post --verify --dot tree.dot",
    ],
    FILE,
    click.option(
        "--root",
        metavar="R",
        multiple=True,
        help="Where paths start, or with --post where they end. Repeat the option for "
        "more. The default is the file's roots, or else those that no edge enters, if "
        "they reach all others.",
    ),
    click.option(
        "--post",
        is_flag=True,
        help="Find post-dominators. With no --root, the exits are the last vertex of "
        "each component that no edge leaves.",
    ),
    *WEIGHTS,
    *options.rows(
        "only the N vertices that retain most", f"{LINES} in text, and else all"
    ),
    click.option(
        "--depth",
        metavar="N",
        type=click.IntRange(0),
        help="Show only the vertices with at most N others above them.",
    ),
    click.option(
        "--verify",
        is_flag=True,
        help="Check the tree against its certificate, and exit with 2 if that fails.",
    ),
    click.option(
        "--dot", metavar="OUT", type=OUTPUT, help="Save the tree for Graphviz."
    ),
    *READING,
)
def dominators(run: Run) -> Answer:
    """Show the dominator tree, where every path from a root to a vertex passes all
    the vertices above it, and how much each one retains.

    FILE is the network; - is standard input.
    """
    asked = run.question(is_plain=True)
    roots = [*map(asked.selector.vertex, run.root)]
    outline = Outline(asked.model, roots, run.depth, post=run.post, verify=run.verify)
    if run.dot is not None:
        save_text(run.dot, as_dot(outline.rows(run.top)), asked.model.network.files)
    return Answer(outline.findings())


@command(
    "Show what keeps memory alive in a V8 heap snapshot, and what grew.",
    [
        "app.heapsnapshot",
        "after.heapsnapshot --baseline before.heapsnapshot",
        "after.heapsnapshot --baseline before.heapsnapshot --max-growth 2MB",
    ],
    FILE,
    click.option(
        "--baseline",
        metavar="OLDER",
        type=INPUT,
        help="Show what has grown since this earlier snapshot of the same process.",
    ),
    click.option(
        "--max-growth",
        metavar="BYTES",
        callback=SIZE,
        help="Exit with 1 if the program's own objects have grown by more, such as "
        "500000 or 2MB. The units are kB, MB, GB, KiB, MiB and GiB.",
    ),
    *options.rows("N objects and N classes"),
    JSON,
)
def heap(run: Run) -> Answer:
    """List the objects that retain most memory, each with a shortest path that keeps
    it alive, and the totals of each class. Sizes equal those of Chrome's DevTools.

    FILE is a heap snapshot from Node or Chrome; - is standard input.
    """
    return question.heap(run.file, run.baseline, max_growth=run.max_growth)
