"""`check` and `watch`: keep watch."""

import sys
from pathlib import Path

import click

from strongbridge.answer import Answer
from strongbridge.cli import options
from strongbridge.cli.bar import progress
from strongbridge.cli.options import ENDS, FILE, INPUT, NUMBER, READING, WEIGHTS
from strongbridge.cli.problems import BAD_INPUT
from strongbridge.cli.running import Run, command
from strongbridge.cli.terminal import complain, note, say, say_json
from strongbridge.errors import Error
from strongbridge.formats import read_updates
from strongbridge.graph import Graph
from strongbridge.question import Question
from strongbridge.questions.caller import source, title
from strongbridge.questions.watch import KEYS, Watch
from strongbridge.render.files import save_text
from strongbridge.render.records import Sheet, as_csv


@command(
    "Fail if there is a new single point of failure, or a new cycle.",
    [
        "network.csv",
        "network.csv --baseline known.json --update-baseline",
        "network.csv --baseline known.json",
        "services.csv --from gateway --min-cut-off 3",
        "imports.csv --cycles --baseline cycles.json",
    ],
    FILE,
    click.option(
        "--baseline",
        metavar="JSON",
        type=INPUT,
        help="The single points of failure that are accepted. Without it, none is.",
    ),
    click.option(
        "--update-baseline",
        is_flag=True,
        help="Accept exactly those that there are now, and save them as the baseline, "
        "which may be -.",
    ),
    click.option(
        "--min-cut-off",
        metavar="N",
        callback=NUMBER,
        help="Count only the failures that cut off at least this many, or this weight; "
        "with --limit, that make so many late. One that grows past N is new.",
    ),
    click.option(
        "--cycles",
        is_flag=True,
        help="Fail instead on each edge on a cycle that the baseline lacks, self-loops "
        "included.",
    ),
    click.option(
        "--strict/--no-strict",
        default=True,
        help="Whether to also fail on an empty network, on a new entry point, and on "
        "more components, or fewer served, than the baseline has. By default it does.",
    ),
    *ENDS,
    options.AMONG_ALL,
    options.LIMIT,
    *WEIGHTS,
    *options.rows("the N worst new vertices, and edges"),
    *READING,
)
def check(run: Run) -> Answer:
    """Exit with status 1 if the network has a single point of failure that the
    baseline lacks. It asks what analyze would, and a baseline keeps its question.

    FILE is the network; - is standard input.
    """
    return run.question().check(
        run.baseline,
        update_baseline=run.update_baseline,
        min_cut_off=run.min_cut_off or 0,
        strict=run.strict,
        cycles=run.cycles,
    )


@command(
    "Follow a changing network's single points of failure.",
    [
        "roads.csv --updates closures.txt",
        "roads.csv --updates closures.txt --from Hospital",
        "--updates - --json",
    ],
    click.argument("files", metavar="[FILE]", type=INPUT, required=False),
    click.option(
        "--updates",
        type=INPUT,
        required=True,
        metavar="FILE",
        help="Lines '+ U V' and '- U V', from a file or a pipe; - is standard input.",
    ),
    *ENDS,
    *options.rows("the first N changes of each update", "all"),
    *READING,
)
def watch(run: Run) -> None:
    """Add and remove edges, and print at once each single point of failure that
    appears or disappears. Without --from or --to, these are the strong articulation
    points and strong bridges, whatever the file.

    FILE is the network at the start, which is empty without it. An update may name
    new vertices. Quote a name with spaces, or part the fields by tabs, commas or
    semicolons. A line that starts with # or % is skipped. A bad line is reported and
    skipped, and the exit status is then 2. With --from or --to, each update takes
    linear time.
    """
    if run.file is None and (run.sources or run.targets or run.close):
        raise click.UsageError("--from, --to and --close need a FILE to start from.")
    question = (
        run.question(is_plain=True)
        if run.file
        else Question(Graph(multigraph=bool(run.multigraph)))
    )
    followed, all_good = Watch(question.model), True
    sheet: Sheet = {key: [] for key in ("file", *KEYS)}
    if run.file:
        for text in question.model.network.bare_graph_warnings():
            note(f"{title(run.file)}: {text}")
        note(f"{title(run.file)} starts with {followed.at_the_start()}.")
    # A pipe may be silent for hours, so show no bar while waiting.
    with progress("Following the updates" if Path(run.updates).is_file() else None):
        for update in read_updates(source(run.updates), question.graph, run.encoding):
            try:
                with progress("Following the updates"):
                    service, changes = followed.apply(update, run.updates)
            except Error as problem:
                complain(str(problem))
                all_good = False
                continue
            for key, column in sheet.items() if run.csv else ():
                column += (run.file if key == "file" else c.get(key) for c in changes)
            if not run.is_piped:
                say([*service, *map(followed.in_words, changes[: run.top])])
            for text in service if run.is_piped else ():
                note(text)
            for change in changes[: run.top] if run.as_json else ():
                say_json(change)
    if run.csv:
        save_text(run.csv, as_csv([sheet]), question.model.network.files)
    if not all_good:
        sys.exit(BAD_INPUT)
