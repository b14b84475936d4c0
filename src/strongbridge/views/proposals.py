"""The new links that `explore` suggests for a scenario."""

import numpy as np

from strongbridge._inputs.edge_values import as_floats
from strongbridge._kernels.base.keys import keys_of
from strongbridge.views import candidates
from strongbridge.views.case import Case
from strongbridge.views.scenario import Scenario
from strongbridge.views.suggestion import Suggestion

COUNT = 5


def propose(scenario: Scenario, case: Case, metres: float) -> Suggestion:
    """Plan as `suggest` does. `case` is the scenario's, or a copy of it.

    On a map of the globe, the candidates are those of `--reverse --near METRES`.
    """
    lengths = case.graph._edge_values.get("length")
    odds = None
    if lengths is not None and np.all(np.isfinite(known := as_floats(lengths))):
        odds = known
    found, offered = Suggestion(case, "edges", odds), None
    if (places := scenario.atlas.places) is not None and places.positions.in_degrees:
        kinds = [
            _still_open(scenario, case, kind)
            for kind in (
                candidates.reversals(scenario.atlas.graph),
                candidates.nearby(places.positions, metres, two_way=True),
            )
        ]
        offered = candidates.joined(kinds, places.positions)
        index = scenario.alive.searchsorted
        tails, heads = (index(end).astype(np.int32) for end in offered[:2])
        offered = offered._replace(tails=tails, heads=heads)
    found.plan(COUNT, None, offered, candidates.is_mostly_two_way(case.graph))
    return found


def _still_open(
    scenario: Scenario, case: Case, links: candidates.Candidates
) -> candidates.Candidates:
    """Drop the links at a closed vertex, those built, and reversals of closed edges."""
    edges = keys_of(*(scenario.alive[end] for end in case.graph._ends()))
    tails, heads = links[:2]
    is_open = scenario.is_alive.take(tails) & scenario.is_alive.take(heads)
    is_open &= ~np.isin(keys_of(tails, heads), edges)
    return links.take(is_open & (links.two_way ^ np.isin(keys_of(heads, tails), edges)))
