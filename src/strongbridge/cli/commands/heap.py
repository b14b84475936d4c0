"""`strongbridge heap`: what keeps memory alive, and what has grown."""

import re
import sys
from collections.abc import Iterator, Sequence
from fractions import Fraction

import click

from strongbridge.cli.bar import progress
from strongbridge.cli.commands.check import FOUND
from strongbridge.cli.files import PATH, check_inputs, source, title
from strongbridge.cli.options import examples, top_option
from strongbridge.cli.terminal import note, say, say_json
from strongbridge.cli.text import Aside, Heading, count, paragraph, titled_table
from strongbridge.formats.software.census import Census, Growth, Record
from strongbridge.formats.software.heap import load_heap

_UNITS = {"": 1, "b": 1} | {
    f"{prefix}{unit}": base**power
    for power, prefix in enumerate("kmg", 1)
    for unit, base in (("b", 1000), ("ib", 1024))
}
_PATHS = "Path: a shortest way to it from a root. <...> is a field of the engine's own."


def _parse_bytes(
    ctx: click.Context, param: click.Parameter, text: str | None
) -> int | None:
    if text is None:
        return None
    # At most two decimals, since the point in 500.000 may group digits.
    found = re.fullmatch(r"([0-9]{1,18}(?:\.[0-9]{1,2})?) ?([a-z]*)", text.lower())
    if not found or found[2] not in _UNITS:
        raise click.BadParameter(f"{text!r} is not a size such as 500000 or 2MB.")
    return int(Fraction(found[1]) * _UNITS[found[2]])


@click.command(
    short_help="Show what keeps memory alive in a V8 heap snapshot, and what grew.",
    epilog=examples(
        "heap app.heapsnapshot",
        "heap after.heapsnapshot --baseline before.heapsnapshot",
        "heap after.heapsnapshot --baseline before.heapsnapshot --max-growth 2MB",
    ),
)
@click.argument("file", type=PATH)
@click.option(
    "--baseline",
    metavar="OLDER",
    type=PATH,
    help="Show what has grown since this earlier snapshot of the same process.",
)
@click.option(
    "--max-growth",
    metavar="BYTES",
    callback=_parse_bytes,
    help="Exit with 1 if the heap has grown by more than this, such as 500000 or 2MB.",
)
@top_option("Show N objects and N classes")
@click.option("--json", "as_json", is_flag=True, help="Print JSON, on one line.")
def heap(
    file: str, baseline: str | None, max_growth: int | None, top: int, as_json: bool
) -> None:
    """List the objects that retain most memory, each with a shortest path that keeps
    it alive, and the totals of each class. Sizes equal those of Chrome's DevTools.

    FILE is a heap snapshot from Node or Chrome; - is standard input.
    """
    if max_growth is not None and baseline is None:
        raise click.UsageError("--max-growth needs --baseline.")
    check_inputs(file, baseline)
    older = None if baseline is None else _census(baseline)
    census = _census(file)
    with progress("Finding what holds the memory"):
        record = {"file": file, **census.report(top)}
        if older is not None:
            if not (growth := Growth(older, census)).ids_match:
                note(
                    "The snapshots seem to be of two processes, whose ids do not "
                    "match. Only the growth in all and by class is reliable."
                )
            record["growth"] = {"baseline": baseline, **growth.report(top)}
    failed = max_growth is not None and record["growth"]["size"] > max_growth
    if as_json:
        say_json(record | ({} if max_growth is None else {"passed": not failed}))
    else:
        size = f"{count(record['objects'], 'object')}, {count(record['size'], 'byte')}"
        say([Heading(f"{title(file)}: {size}")])
        say(_state(record) if older is None else _growth(record["growth"], max_growth))
    if failed:
        sys.exit(FOUND)


def _census(file: str) -> Census:
    with progress(f"Reading {title(file)}"):
        return Census(load_heap(source(file)))


def _state(record: Record) -> Iterator[str]:
    columns = {"Retains": "retained", "Object": "object", "Path": "path"}
    yield from titled_table("What retains most", columns, _with_ids(record["holders"]))
    columns = {"Retains": "retained", "Own size": "size", "Count": "count"}
    yield from titled_table("By class", columns | {"Class": "class"}, record["classes"])
    yield from _legend("Retains: the bytes that would be freed with it.", _PATHS)


def _growth(growth: Record, limit: int | None) -> Iterator[str]:
    size, since = growth["size"], title(growth["baseline"])
    text = f"Since {since}: {growth['objects']:+,} objects, {size:+,} bytes."
    if limit is not None:
        text += (
            f" That is {'past' if size > limit else 'within'} the limit of {limit:,}."
        )
    yield from paragraph(text)
    columns = {"Growth": "growth", "New": "new_objects", "Object": "object"}
    holders = _with_ids(growth["holders"])
    yield from titled_table(
        "What holds the growth", columns | {"Path": "path"}, holders
    )
    columns = {"Growth": "size", "Count": "count", "Class": "class"}
    yield from titled_table("Growth by class", columns, growth["classes"])
    if holders:
        yield from _legend(
            "Growth: the bytes that it has gained, less those freed.",
            "New: the objects in it that the baseline lacks.",
            _PATHS,
        )


def _with_ids(holders: Sequence[Record]) -> list[Record]:
    return [row | {"object": f"{row['name']} @{row['id']}"} for row in holders]


def _legend(*entries: str) -> Iterator[str]:
    yield ""
    for entry in entries:
        yield from map(Aside, paragraph(entry))
