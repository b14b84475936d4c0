"""The failures that the page lists, and what lies around each."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge.access import Access
from strongbridge.connectivity import Connectivity
from strongbridge.results import Failure, Loss
from strongbridge.views.links import Links, Positions
from strongbridge.views.names import Names, clipped
from strongbridge.views.rows import without_twins

MOST_ROWS = 1000
FEWEST_ROWS = 5
# In a one-way ring every failure cuts off all the rest, so the rows are also
# limited by the vertices that they cut off in all.
_MOST_CUT_OFF = 3_000_000
# A neighbourhood holds what can be told apart in one picture.
_NEAR_CUT_OFF = 50
_MAIN_NAMES = 8
_NEAR_STAYING = 24
_STAYING_PER_VERTEX = 6
_SCANNED_PER_VERTEX = 500


class Scene(NamedTuple):
    """One failure. `facts` go to the page as they are."""

    failed: list[int]  # a vertex, or the two ends of an edge
    cut: Positions
    near: list[int]
    facts: dict[str, object]


def listed(scenes: Iterable[Scene]) -> list[Scene]:
    """Return as many of the first scenes as the page has room and time for."""
    rows: list[Scene] = []
    cut_off = 0
    for scene in scenes:
        rows.append(scene)
        cut_off += len(scene.cut)
        if len(rows) >= (FEWEST_ROWS if cut_off > _MOST_CUT_OFF else MOST_ROWS):
            break
    return rows


class Splits:
    """The failures that split a component."""

    def __init__(self, network: Connectivity, links: Links, names: Names) -> None:
        self._network, self._links, self._names = network, links, names
        components = network.strong_components()
        assert components.labels is not None
        self._component, self._sizes = components.labels, components.sizes

    def vertices(self) -> Iterator[Scene]:
        """Yield the strong articulation points, worst first."""
        for failure in self._network.rank_vertices():
            yield self._scene(failure, failure.vertices, both_ways=False)

    def edges(self) -> Iterator[Scene]:
        """Yield the strong bridges, worst first; twins once, as the worse one."""
        for failure, both_ways in without_twins(
            self._network, self._network.rank_edges()
        ):
            yield self._scene(failure, failure.edge, both_ways=both_ways)

    def _scene(
        self, failure: Failure, ends: tuple[Hashable, ...], *, both_ways: bool
    ) -> Scene:
        links = self._links
        failed = links.positions(ends).tolist()
        cut = links.positions(cut_off := failure.cut_off_vertices())
        home = self._component[failed[0]]
        stays = self._component == home
        stays[cut] = False
        if len(failed) == 1:
            stays[failed] = False

        inside, outside = links.around(cut)
        crossing = stays[outside]
        inside, outside = inside[crossing], outside[crossing]
        closed = set()
        if len(failed) == 2:
            tail, head = np.array(failed, np.int64)[:, None]
            closed = set(links.among(failed) if both_ways else links.find(tail, head))
        # At most two edges are closed, so a third proves a way.
        way_in = not closed.issuperset(links.find(outside, inside)[:3])
        way_out = not closed.issuperset(links.find(inside, outside)[:3])

        facts = {
            "bothWays": both_ways,
            # JavaScript would round a number past 2**53.
            "lostPairs": str(failure.lost_pairs),
            "cutOff": failure.cut_off,
            "cutVertices": len(cut),
            "staying": int(self._sizes[home]) - len(cut) - len(failure.vertices),
            "pieces": failure.n_components - len(self._sizes) + 1,
            "wayIn": way_in,
            "wayOut": way_out,
            **_names_of(failure, cut_off, self._names),
        }
        return Scene(failed, cut, _neighbourhood(links, failed, cut, stays), facts)


class Gateways:
    """The failures that cut someone off from the sources or the targets."""

    def __init__(self, access: Access, links: Links, names: Names) -> None:
        self._access, self._links, self._names = access, links, names
        self._served = np.zeros(links.n, bool)
        self._served[links.positions(access.served())] = True

    def scene(self, loss: Loss) -> Scene:
        links = self._links
        failed = links.positions(loss.edge or loss.vertices).tolist()
        cut = links.positions(cut_off := loss.cut_off_vertices())
        stays = self._served.copy()
        stays[cut] = stays[links.positions(loss.vertices)] = False
        facts: dict[str, object] = {
            "cutOff": loss.cut_off,
            "cutVertices": len(cut),
            "staying": int(stays.sum()),
            **_names_of(loss, cut_off, self._names),
        }
        return Scene(failed, cut, _neighbourhood(links, failed, cut, stays), facts)


def _names_of(failure: Any, cut_off: list[Any], names: Names) -> dict[str, object]:
    """Return the name of an edge, and the main names of what is cut off, if known."""
    found = {
        "name": clipped(names.describe_edge(failure.edge)) if failure.edge else "",
        "mainNames": [*map(clipped, names.main_names(cut_off)[:_MAIN_NAMES])],
    }
    return {key: value for key, value in found.items() if value}


def _neighbourhood(
    links: Links, failed: list[int], cut: Positions, stays: NDArray[np.bool_]
) -> list[int]:
    """Return what failed, then the nearest that are cut off, then that stay."""
    near = list(failed)
    if len(cut) <= _NEAR_CUT_OFF:
        near += [v for v in cut.tolist() if v not in failed]
    else:
        is_cut = np.zeros(links.n, bool)
        is_cut[cut] = True
        _grow(links, near, is_cut, _NEAR_CUT_OFF, _NEAR_CUT_OFF, links.n)
    _grow(links, near, stays, _NEAR_STAYING, _STAYING_PER_VERTEX, _SCANNED_PER_VERTEX)
    return near


def _grow(
    links: Links,
    near: list[int],
    wanted: NDArray[np.bool_],
    most: int,
    most_each: int,
    scanned_each: int,
) -> None:
    """Add to `near`, breadth first, up to `most` of the wanted vertices."""
    seen, full = set(near), len(near) + most
    for v in near:
        if len(near) == full:
            return
        others = links.neighbours(v)[:scanned_each]
        others = others[wanted[others]][: len(near) + most_each]
        fresh = [w for w in others.tolist() if w not in seen]
        fresh = fresh[: min(most_each, full - len(near))]
        seen.update(fresh)
        near += fresh
