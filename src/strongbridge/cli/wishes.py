"""The options of `suggest` that choose its odds and candidates, and advice on them."""

from collections.abc import Iterator
from typing import NamedTuple

import click
import numpy as np

from strongbridge import Error, Graph
from strongbridge._inputs.edge_values import checked_lengths
from strongbridge._inputs.weights import real_weights
from strongbridge._inputs.wording import no_such
from strongbridge.cli.files import source
from strongbridge.cli.options import (
    Loaded,
)
from strongbridge.cli.selectors import find_key
from strongbridge.cli.text import amount, count, series
from strongbridge.formats.maps.earth import Positions
from strongbridge.formats.side_files.links import read_candidates
from strongbridge.remedies.analysis import Failing
from strongbridge.views import candidates
from strongbridge.views.suggestion import Floats, Suggestion


class Wishes(NamedTuple):
    """The options of a plan."""

    most: int | None = None
    budget: float | None = None
    reverse: bool = False
    near: float | None = None
    table: str | None = None
    two_way: bool | None = None
    of: Failing | None = None
    odds: str | None = None


def chosen_odds(
    graph: Graph, text: str | None, failing: Failing
) -> tuple[str | None, Floats | None]:
    """Return the name of the attribute that holds the odds, and its values."""
    known = graph._edge_values if failing == "edges" else graph._attributes
    if text is None and failing == "edges" and "length" in known:
        text = "length"
    if text is None or text == "equal":
        return None, None
    if (key := find_key(text, known)) is None:
        what = "edge attribute" if failing == "edges" else "vertex attribute"
        raise click.ClickException(f"--odds: {no_such(what, text, list(known))}")
    try:
        if failing == "edges":
            return key, checked_lengths(graph._edge_values[key], graph._numbered(), key)
        odds = real_weights(key, 1, graph._roster, graph._attributes)
        return key, odds.astype(np.float64)
    except Error as problem:
        hint = "--odds equal counts each failure once"
        raise click.ClickException(f"{problem}; {hint}") from None


def chosen_candidates(
    loaded: Loaded, placed: Graph, wishes: Wishes, two_way: bool
) -> tuple[candidates.Candidates | None, str]:
    """Return the candidates, or None for all links, and what to say of them."""
    graph, positions = loaded.graph, None
    kinds: dict[str, candidates.Candidates] = {}
    remarks = []
    if wishes.reverse:
        kinds["reversal"] = candidates.reversals(graph)
    if wishes.near is not None:
        try:
            positions = Positions(placed)
        except Error as problem:
            hint = "--coordinates takes a table of them"
            raise click.ClickException(f"--near: {problem}; {hint}") from None
        try:
            near = candidates.nearby(
                positions, wishes.near, wishes.two_way is not False
            )
        except Error as problem:
            raise click.ClickException(f"--near: {problem}") from None
        kinds["straight link"] = near
        unit = "metres" if positions.in_degrees else "the unit of the coordinates"
        remarks.append(
            f"Straight links ignore terrain, and cost their length in {unit}."
        )
    if candidates.has_kinds_of_road(graph):
        remarks += ["No motorway or roundabout is reversed."] * wishes.reverse
        remarks += ["No new link ends on a motorway, on a bridge or in a tunnel."] * (
            positions is not None
        )
    way = "two-way" if two_way else "one-way"
    if wishes.table is not None:
        whole, encoding = loaded.selector.graph, loaded.selector.encoding
        listed = read_candidates(source(wishes.table), whole, encoding)
        listed = [row for row in listed if all(v in graph for v in row[0])]
        kinds[f"listed {way} link"] = candidates.listed(graph, listed, two_way)
    if not kinds:
        return None, f"Any two vertices may get a {way} link."
    counts = series([count(len(kind.tails), noun) for noun, kind in kinds.items()])
    about = " ".join([f"The choice is among {counts}.", *remarks])
    return candidates.joined([*kinds.values()], positions), about


def warnings_about(found: Suggestion) -> Iterator[str]:
    worst, case = found.worst(found.case), found.case
    lost = len(worst.cut_off_vertices()) if case.asks_access and worst else 0
    if lost and 2 * lost > len(case.access.served()):
        yield (
            "A single failure cuts off most of the network, as it does when a "
            "source or target lies in a dead end, and that swamps other risks."
        )


def why_nothing(
    found: Suggestion, wishes: Wishes, offered: candidates.Candidates | None
) -> str:
    if not found.risk_before:
        return "The risk is 0, so there is nothing to build."
    start = f"The risk is {amount(found.risk_before)}, and"
    costs = np.ones(1) if offered is None else offered.costs
    if wishes.budget is not None and np.any(costs > wishes.budget):
        return f"{start} no link within the budget lowers it. Try a larger --budget."
    if offered is None:
        return f"{start} no new link lowers it. --multigraph allows parallel edges."
    others = ["--near METRES" if wishes.near is None else "a longer --near"]
    others += ["--reverse"] * (not wishes.reverse)
    return (
        f"{start} no candidate lowers it. Try {series(others, 'or')}, or name no "
        "candidates, so that any two vertices may be linked."
    )
