"""Find the vertices and edges of a graph at some places."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strongbridge._inputs.geometry import Points
from strongbridge._inputs.links import Flags, flags_at, reached
from strongbridge._inputs.vertex_index import Vertex, dict_of
from strongbridge._inputs.wording import count
from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.components import strong_labels
from strongbridge._kernels.base.threads import both, thread_count
from strongbridge._kernels.lines.segments import z_order
from strongbridge.formats.maps.courses import Courses, UntouchedError
from strongbridge.formats.maps.earth import Floats, Positions, arc, marked
from strongbridge.formats.maps.frontage import Frontage, Sites
from strongbridge.formats.maps.layer_reading import shapely_for
from strongbridge.formats.maps.places import Places
from strongbridge.formats.maps.spreading import spread
from strongbridge.graph import Graph, indexed

Indices = NDArray[np.intp]

FAR = 1000  # metres from any street, beyond which a place is left out
_ELSEWHERE = 50_000  # metres; places that are all so far off belong to another map


class Placement(Mapping[Vertex, Any]):
    """`{vertex: amount}` for the vertices at which some places were put.

    It serves as `sources`, `targets` or `weights`. `distances` has the metres that
    each place moved, in their order.
    """

    def __init__(
        self, graph: Graph, at: Indices, amounts: ArrayLike | None, distances: Floats
    ) -> None:
        self._vertex_index, self.distances = indexed(graph).vertex_index, distances
        counts = np.bincount(at)
        self._indices = np.flatnonzero(counts)
        totals = counts if amounts is None else np.bincount(at, amounts)
        self._amounts = totals[self._indices]

    @cached_property
    def _by_vertex(self) -> dict[Vertex, Any]:
        return dict_of(self._vertex_index.take(self._indices), self._amounts.tolist())

    def __getitem__(self, v: Vertex) -> Any:
        return self._by_vertex[v]

    def __iter__(self) -> Iterator[Vertex]:
        return iter(self._by_vertex)

    def __len__(self) -> int:
        return len(self._indices)

    def __repr__(self) -> str:
        places = count(len(self.distances), "place")
        return f"<Placement of {places} at {count(len(self), 'vertex')}>"


class Sited(NamedTuple):
    """Some places, and the sites on the streets that stand for them."""

    places: Places
    sites: Sites
    owners: Indices  # the place of each site; one that is left out has none
    distances: Floats  # that each place moved, in metres
    is_spread: bool = False


def _in_largest_component(lists: Adjacency, counts: Flags) -> Flags:
    """Flag the strong component that has most of the vertices that count."""
    component = strong_labels(lists)
    sizes = np.bincount(component[counts])
    # Without cycles no component stands out, so any vertex will do.
    return np.asarray(counts & ((component == sizes.argmax()) | (sizes.max() == 1)))


class Locator:
    """Puts places on one graph: at its junctions, along its streets, or over them.

    Its indexes are made when first needed. Raises `ArgumentError` if the graph has no
    coordinates.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph, self.positions = graph, Positions(graph)

    @cached_property
    def _ends(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The ends of the edges, and of a ring that joins the map's border."""
        tails, heads = indexed(self.graph).ends()
        border = np.flatnonzero(marked(self.graph, "border")).astype(np.int32)
        return np.append(tails, border), np.append(heads, np.roll(border, 1))

    @cached_property
    def _is_main(self) -> Flags:
        """By vertex: whether it is in the main network, which is strongly connected."""
        n, (tails, heads) = self.graph.n_vertices, self._ends
        lists = group_by(n, tails.data, heads.data)
        return _in_largest_component(lists, np.ones(n, bool))

    @cached_property
    def _frontage(self) -> Frontage:
        return Frontage(self.positions, self._is_main)

    def detached(self, sites: Sites, *, outwards: bool) -> Indices:
        """Return the vertices of sites with no way to, or from, the main network."""
        behind, ahead = self._ends[::-1] if outwards else self._ends
        main = np.flatnonzero(self._is_main)
        is_linked = reached(self.graph.n_vertices, behind, ahead, main)
        on = np.where(sites.edges == NONE, sites.vertices, behind[sites.edges])
        return np.extract(~is_linked[on], sites.vertices)

    @cached_property
    def _main(self) -> Indices:
        """The vertices of the graph's own largest component that have a position."""
        lists = indexed(self.graph).succ
        return np.flatnonzero(_in_largest_component(lists, self.positions.known))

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
        """Return the nearest vertex of `_main` for each point, and the metres to it."""

        # In this order, the parts of the tree that are needed stay in the cache.
        tree, order = both(lambda: self._tree, lambda: z_order(points), len(points))
        space = self._in_space(points.take(order, axis=0))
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
        area, inside = self._junctions_in(places)
        if len(area):
            distances[area] = 0
            alone = np.flatnonzero(~flags_at(area, len(at)))
            amounts = np.ones(len(at)) if amounts is None else amounts
            amounts = np.append(amounts[alone], amounts[area] / np.bincount(area)[area])
            at = np.append(at[alone], inside)
        self._check_distance(places, distances.min())
        return Placement(self.graph, at, amounts, distances)

    def _junctions_in(self, places: Places) -> tuple[Indices, Indices]:
        """Return the areas from a file, each once for each main junction in it."""
        if places.shapes is None or places.are_tagged:
            return np.empty(0, np.intp), np.empty(0, np.intp)
        shapely = shapely_for(places.source)
        tree = shapely.STRtree(shapely.points(self.positions.points[self._main]))
        area, inside = tree.query(places.shapes(), "intersects")
        return area, self._main[inside]

    def facilities(self, places: Places) -> Sited:
        """Put each place on its street. An area from a file has any junctions in it."""
        found, (area, inside) = self._on_streets(places), self._junctions_in(places)
        alone = ~np.isin(found.owners, area)
        found.distances[area] = 0
        sites = Sites.joined(found.sites.take(alone), Sites.at(inside))
        owners = np.append(found.owners[alone], area)
        return self._checked(found._replace(sites=sites, owners=owners))

    def residents(self, places: Places, amounts: Floats | None = None) -> Sited:
        """Put each place on its street. An area or a cell is spread over several."""
        found = self._checked(self._on_streets(places, amounts is not None))
        if amounts is None:
            return found
        shared = found.sites.amounts * amounts[found.owners]
        if shared.sum() < 2**53 and not np.any(shared % 1):
            shared = shared.astype(np.int64)
        return found._replace(sites=found.sites._replace(amounts=shared))

    def _on_streets(self, places: Places, may_be_grid: bool | None = None) -> Sited:
        """Return sites whose amounts are shares of places. None spreads no place."""
        self._check_system(places)
        points, owners = places.centres, np.arange(len(places.centres))
        shares: NDArray[Any] = np.ones(len(owners), np.int64)
        if not self._frontage:
            at, distances = self._nearest(points)
            return Sited(places, Sites.at(at), owners, distances)
        over = None
        if may_be_grid is not None:
            over = spread(places, self._frontage, may_be_grid=may_be_grid)
        points, owners, shares = over or (points, owners, shares)
        sites, moved = self._frontage.sites(points, shares)
        distances = np.full(len(places.centres), np.inf)
        np.minimum.at(distances, owners, moved)
        if self.positions.in_degrees:
            sites, owners = sites.take(moved <= FAR), owners[moved <= FAR]
        return Sited(places, sites, owners, distances, over is not None)

    def _checked(self, found: Sited) -> Sited:
        self._check_distance(found.places, least := found.distances.min())
        if not len(found.owners):
            raise found.places.source.error(
                f"no place is within {FAR:,} m of a street; the nearest is "
                f"{least:,.0f} m from one"
            )
        return found

    def touched(
        self, places: Places, *, may_follow: bool = False
    ) -> tuple[Indices, Indices]:
        """Return the vertices that lie in or on some shapes, and the edges that do.

        With `may_follow`, a line that is drawn along streets stands for those alone.
        """
        self._check_system(places)
        shapely, followed = shapely_for(places.source), np.empty(0, np.intp)
        shapes = places.shapes() if places.shapes else shapely.points(places.centres)
        if may_follow and (is_line := shapely.get_dimensions(shapes) == 1).any():
            courses = [self.courses.followed(line) for line in shapes[is_line]]
            followed = np.concatenate(courses)
            is_line[is_line] = [len(edges) > 0 for edges in courses]
            shapes = shapes[~is_line]
        vertices, edges = self.courses.touched(shapes)
        edges = np.union1d(edges, followed)
        if not len(vertices) and not len(edges):
            self._check_distance(places, self._nearest(places.centres)[1].min())
            problem = "none of these places touches the network"
            raise places.source.error(problem, kind=UntouchedError)
        return vertices, edges

    @cached_property
    def courses(self) -> Courses:
        """The index of the edges' lines."""
        return Courses(self.positions)

    def _check_system(self, places: Places) -> None:
        if self.positions.in_degrees and not places.in_degrees:
            raise places.source.error(
                "the coordinates are not longitudes and latitudes, and their "
                "projection is unknown"
            )

    def _check_distance(self, places: Places, least: float) -> None:
        """Raise if even the nearest place, `least` metres away, is off the map."""
        if not self.positions.in_degrees:
            if least > 10 * np.ptp(self.positions.points[self._main], axis=0).max() > 0:
                raise places.source.error(
                    "the places are far from the network, whose coordinate system is "
                    "unknown; give both in the same"
                )
        elif least > _ELSEWHERE:
            least = self._nearest(places.centres)[1].min()  # by a great circle
            swapped = self._nearest(places.centres[:, ::-1])[1].min() < _ELSEWHERE
            hint = "; longitude and latitude seem to be swapped" if swapped else ""
            raise places.source.error(
                "the places are in another part of the world: the nearest is "
                f"{least / 1000:,.0f} km from the network{hint}"
            )
