"""Find the vertices and edges of a graph at some places."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strongbridge._inputs.geometry import Points
from strongbridge._inputs.roster import Vertex, dict_of
from strongbridge._inputs.wording import count
from strongbridge._kernels.base.arrays import NONE, ints
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.threads import both, thread_count
from strongbridge.formats.maps.earth import Floats, Positions, arc
from strongbridge.formats.maps.gis import shapely_for
from strongbridge.formats.maps.places import Places
from strongbridge.graph import Graph

Indices = NDArray[np.intp]

FAR = 1000  # metres from the network, at which a place deserves a warning
_ELSEWHERE = 50_000  # metres; places that are all so far off belong to another map


class Placement(Mapping[Vertex, Any]):
    """`{vertex: amount}` for the vertices at which some places were put.

    It serves as `sources`, `targets` or `weights`. `distances` has the metres that
    each place moved, in their order.
    """

    def __init__(
        self, graph: Graph, at: Indices, amounts: ArrayLike | None, distances: Floats
    ) -> None:
        self._roster, self.distances = graph._roster, distances
        counts = np.bincount(at)
        self._indices = np.flatnonzero(counts)
        totals = counts if amounts is None else np.bincount(at, amounts)
        self._amounts = totals[self._indices]

    @cached_property
    def _by_vertex(self) -> dict[Vertex, Any]:
        return dict_of(self._roster.take(self._indices), self._amounts.tolist())

    def __getitem__(self, v: Vertex) -> Any:
        return self._by_vertex[v]

    def __iter__(self) -> Iterator[Vertex]:
        return iter(self._by_vertex)

    def __len__(self) -> int:
        return len(self._indices)

    def __repr__(self) -> str:
        places = count(len(self.distances), "place")
        return f"<Placement of {places} at {count(len(self), 'vertex')}>"


class Touched(NamedTuple):
    """Vertices by index, and edges by their position in `graph.edges`."""

    vertices: Indices
    edges: Indices


class Locator:
    """Raises if the graph has no coordinates."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.positions = graph, Positions(graph)

    @cached_property
    def _main(self) -> Indices:
        """The vertices of the largest component that have a position."""
        component = np.asarray(strong_components(self.graph._succ, ints(0, NONE))[0])
        known = self.positions.known
        sizes = np.bincount(component[known])
        # Without cycles no component stands out, so any vertex will do.
        return np.flatnonzero(
            known & ((component == sizes.argmax()) | (sizes.max() == 1))
        )

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        space = self._in_space(self.positions.points.take(self._main, axis=0))
        return KDTree(space, leafsize=24, balanced_tree=False, compact_nodes=False)

    def _in_space(self, points: Points) -> Floats:
        """Return points in metres, turned so that the map lies flat along two axes.

        That keeps all distances, and lets the tree's boxes fit the map more tightly.
        """
        space = self.positions.in_metres(points)
        if not self.positions.in_degrees:
            return space
        some = self.positions.known.argmax()
        up = self.positions.in_metres(self.positions.points[some : some + 1])
        return np.asarray(np.einsum("ij,kj->ik", space, np.linalg.svd(up)[2]))

    def _nearest(self, points: Points) -> tuple[Indices, Floats]:
        def in_strips() -> tuple[Indices, Floats]:
            """Order the points, so that the tree's parts stay in the cache."""
            x, y = (
                ((axis - axis.min()) * (255 / (np.ptp(axis) or 1))).astype(np.uint16)
                for axis in points.T
            )
            order = np.argsort(256 * y + x, kind="stable")
            return order, self._in_space(points.take(order, axis=0))

        tree, strips = both(lambda: self._tree, in_strips, len(points))
        order, space = strips
        chords, found = tree.query(space, workers=thread_count())
        nearest, distances = np.empty_like(order), np.empty(len(order))
        nearest[order] = self._main[found]
        distances[order] = arc(chords) if self.positions.in_degrees else chords
        return nearest, distances

    def place(self, places: Places, amounts: Floats | None = None) -> Placement:
        """Put each place at the nearest vertex of the largest component.

        An area from a file is shared evenly among any such vertices inside it.
        """
        self._check_system(places)
        at, distances = self._nearest(places.centres)
        if places.shapes is not None and not places.are_tagged:
            shapely, shapes = shapely_for(places.source), places.shapes()
            tree = shapely.STRtree(shapely.points(self.positions.points[self._main]))
            area, inside = tree.query(shapes, "intersects")
            distances[area] = 0
            alone = np.setdiff1d(np.arange(len(at)), area)
            if len(area):
                amounts = np.ones(len(at)) if amounts is None else amounts
                amounts = np.append(
                    amounts[alone], amounts[area] / np.bincount(area)[area]
                )
                at = np.append(at[alone], self._main[inside])
        self._check_distance(places, distances.min())
        return Placement(self.graph, at, amounts, distances)

    def touched(self, places: Places) -> Touched:
        """Return the vertices that lie in or on some shapes, and the edges that do."""
        self._check_system(places)
        shapely, positions = shapely_for(places.source), self.positions
        shapes = (
            shapely.points(places.centres) if places.shapes is None else places.shapes()
        )
        known = np.flatnonzero(positions.known)
        tree = shapely.STRtree(shapely.points(positions.points[known]))
        vertices = known[np.unique(tree.query(shapes, "intersects")[1])]
        lines = positions.lines()
        owners = np.repeat(np.arange(len(lines)), np.diff(lines.offsets))
        drawn = shapely.linestrings(
            lines.points, indices=owners, out=np.full(len(lines), None)
        )
        edges = np.unique(shapely.STRtree(drawn).query(shapes, "intersects")[1])
        if not len(vertices) and not len(edges):
            self._check_distance(places, self._nearest(places.centres)[1].min())
            raise places.source.error("none of these places touches the network")
        return Touched(vertices, edges)

    def _check_system(self, places: Places) -> None:
        if self.positions.in_degrees and not places.in_degrees:
            raise places.source.error(
                "the coordinates are not longitudes and latitudes, and their "
                "projection is unknown"
            )

    def _check_distance(self, places: Places, least: float) -> None:
        if not self.positions.in_degrees:
            if least > 10 * np.ptp(self.positions.points[self._main], axis=0).max() > 0:
                raise places.source.error(
                    "the places are far from the network, whose coordinate system is "
                    "unknown; give both in the same"
                )
        elif least > _ELSEWHERE:
            swapped = self._nearest(places.centres[:, ::-1])[1].min() < _ELSEWHERE
            raise places.source.error(
                "the places are in another part of the world: the nearest is "
                f"{least / 1000:,.0f} km from the network"
                + "; longitude and latitude seem to be swapped"
                * bool(swapped)
            )
