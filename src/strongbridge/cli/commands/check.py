"""`strongbridge check`: fail on a single point of failure that is not yet accepted."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from strongbridge import Connectivity
from strongbridge.cli import failures
from strongbridge.cli.acyclic import no_cycle_lines
from strongbridge.cli.bar import progress
from strongbridge.cli.baseline import Baseline, parse
from strongbridge.cli.options import (
    PATH,
    Reader,
    check_inputs,
    common_options,
    examples,
    source,
    title,
)
from strongbridge.cli.saving import check_outputs, save
from strongbridge.cli.terminal import note, say, say_json
from strongbridge.cli.text import INDENT, Heading, count
from strongbridge.cli.vertices import Names
from strongbridge.formats.streams.opening import open_lines

FOUND = 1  # the exit status
NOTHING = Baseline([], [])


@click.command(
    short_help="Fail if there is a new single point of failure.",
    epilog=examples(
        "check network.csv",
        "check network.csv --baseline known.json --update-baseline",
        "check network.csv --baseline known.json",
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
@common_options
def check(
    file: str, baseline: str | None, update: bool, reader: Reader, as_json: bool
) -> None:
    """Exit with status 1 if the network has a single point of failure that the
    baseline lacks.

    FILE is the network; - is standard input.
    """
    piped = False
    if update:
        if baseline is None:
            raise click.UsageError("Say where to save it, with --baseline JSON.")
        piped = check_outputs({"--baseline": baseline}, inputs=[file], as_json=as_json)
        piped &= not as_json
    else:
        check_inputs(file, baseline)
    accepted = NOTHING if baseline is None or piped else _load(baseline, update)
    graph = reader.graph(file)
    with progress("Finding the single points of failure"):
        network = Connectivity(graph)
        found = Baseline(network.strong_articulation_points(), network.strong_bridges())
    new, gone = found.without(accepted), accepted.without(found)
    if update and baseline is not None:  # before any printing
        save(baseline, found.text())
    if retyped := _retyped(new, gone):
        note(
            f"{retyped} is a number on one side and text on the other, so it counts as "
            "new. A file's vertices are numbers only if all of them are."
        )
    known = found.total() - new.total()
    if as_json:
        changes = _record("new", new) | _record("gone", gone)
        say_json({"file": file, "updated": update, "known": known, **changes})
    elif update and not piped:
        total = count(found.total(), "single point")
        changed = f"{new.total():,} added, {gone.total():,} removed"
        say([f"{baseline} now holds {total} of failure: {changed}."])
    elif not piped:
        say(_lines(file, network, new, gone, None if baseline is None else known))
    if new.total() and not update:
        sys.exit(FOUND)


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
    edges = [*map(failures.edge_record, points.edges)]
    return {f"{change}_vertices": points.vertices, f"{change}_edges": edges}


def _lines(
    file: str, network: Connectivity, new: Baseline, gone: Baseline, known: int | None
) -> Iterator[str]:
    names = Names(network.graph)
    noun = "single point" if known is None else "new single point"
    number = count(new.total(), noun) if new.total() else f"no {noun}"
    besides = "" if known is None else f"; {known:,} known"
    yield Heading(f"{title(file)}: {number} of failure{besides}")
    for kind, rows in failures.worst_first(network, new.vertices, new.edges, names):
        yield ""
        yield from failures.failure_table(kind, rows, names)
    if gone.total():
        yield ""
        yield Heading("Gone since the baseline (--update-baseline drops them)")
        yield from (INDENT + names.vertex(v) for v in gone.vertices)
        yield from (INDENT + names.edge(edge) for edge in gone.edges)
    yield from no_cycle_lines(network)
