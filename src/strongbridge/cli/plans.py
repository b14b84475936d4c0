"""A plan and a cure, in words and tables."""

from collections.abc import Iterator
from typing import Any

from strongbridge import Access
from strongbridge._inputs.wording import clipped
from strongbridge.cli import failures
from strongbridge.cli.question import access_in_words
from strongbridge.cli.text import (
    INDENT,
    Aside,
    Heading,
    amount,
    count,
    page_width,
    paragraph,
    table,
)
from strongbridge.cli.vertices import Names
from strongbridge.results.plan import Cure
from strongbridge.views import rows
from strongbridge.views.suggestion import Link, Suggestion, link_name


def risk_in_words(found: Suggestion, names: Names, odds: str | None) -> str:
    case, part = found.case, rows.NOUNS[found.failing]
    what = "vertices" if case.weights is None else "weight"
    if isinstance(case.question, Access):
        start = f"{access_in_words(case, names)} The risk adds up the {what}"
        text = f"{start} that each {part}'s failure would cut off."
    else:
        centre = "" if found.centre is None else f", {names.vertex(found.centre)}"
        text = (
            f"The risk adds up the {what} that each {part}'s failure would cut off "
            f"from the centre{centre}, once for each direction."
        )
    if odds is not None:
        text += f" Each {part} counts by its {odds} (--odds equal counts each once)."
    return text


def plan_lines(found: Suggestion, names: Names, *, priced: bool) -> Iterator[str]:
    """Yield the summary and the table of a plan that has links."""
    before, after = found.risk_before, found.risk_after
    less = _percent(1 - after / before)
    cost = f", at a cost of {amount(found.cost)}," if priced else ""
    yield from paragraph(
        f"{count(len(found.links), 'link')}{cost} would take the risk from "
        f"{amount(before)} to {amount(after)}, which is {less} less."
    )
    yield from ("", Heading("The worst single failure"))
    for title, case in ("now:   ", found.case), ("after: ", found.after):
        yield from paragraph(_failure(found.worst(case), names), INDENT + title)
    yield from ("", Heading("Links to build"))
    columns = _columns(found, priced)
    named = names.has_named_edges

    def cells(link: Link) -> list[Any]:
        shown = link._asdict() | {"share": _percent(link.share).rjust(5)}
        ends = names.ends(link.edge, both_ways=link.two_way)
        name = [clipped(link_name(link.edge, names))] * named
        return [*name, ends, *(shown[column.key] for column in columns)]

    titles = ["Name"] * named + ["Link", *(column.title for column in columns)]
    header, *lines = table(titles, [*map(cells, found.links)])
    yield Aside(header)
    below = f"{INDENT * 2}protects: "
    for line, link in zip(lines, found.links, strict=True):
        yield line
        if vertices := link.protected_vertices:
            yield Aside(below + names.which(vertices, page_width() - len(below)))
        else:
            yield Aside(f"{INDENT * 2}helps only together with a later link")
    yield ""
    yield from failures.legend(column for column in columns if column.meaning)


def _columns(found: Suggestion, priced: bool) -> list[failures.Column]:
    what = "vertices" if found.case.weights is None else "weight"
    columns = [
        ("Removes", "removed", "the risk that a link removes after those above it."),
        ("Share", "share", ""),
        ("Protects", "protected", f"the {what} that fewer failures then cut off."),
    ]
    if any(link.newly_served for link in found.links):
        meaning = f"the {what} that had no route at all. The risk leaves that out."
        columns.append(("Newly served", "newly_served", meaning))
    return [failures.Column(*c) for c in [("Cost", "cost", "")] * priced + columns]


def _percent(share: float) -> str:
    return f"{share:.1%}" if share < 0.0995 or 0.99 < share < 1 else f"{share:.0%}"


def _failure(failure: Any, names: Names) -> str:
    if failure is None:
        return "none cuts anything off"
    edge = failure.edge
    part = names.vertex(failure.vertex) if edge is None else names.edge(edge)
    return f"{part} cuts off {amount(failure.cut_off)}"


def cure_lines(found: Cure, names: Names, top: int) -> Iterator[str]:
    if not found.edges:
        yield "It is one component with no strong bridge, so it needs no new edge."
        return
    direction, sets = found.certificate
    yield from paragraph(
        f"{count(len(found.edges), 'new one-way edge')} would leave one component and "
        f"no strong bridge. Fewer cannot: to have two ways {direction} each, "
        f"{count(len(sets), 'separate set')} of vertices would need that many. "
        "The cure ignores distance."
    )
    shown = [
        rows.Row(names.ends(e), link_name(e, names), None) for e in found.edges[:top]
    ]
    listing = rows.Listing("edge", shown, len(found.edges) - len(shown))
    header, *lines = map(str.rstrip, failures.number_table(listing, []))
    yield from failures.ranked("Edges to add", listing, [Aside(header), *lines])
