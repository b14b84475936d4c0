"""What people call a graph's vertices and edges: ids, labels and street names."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import groupby, repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import as_floats, as_list, parts_of, take_values
from strongbridge._inputs.links import Numbers, numbers_of, spans
from strongbridge._inputs.vertex_index import Edge, Indices, Vertex
from strongbridge._inputs.wording import clipped, count
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import distinct, ends_of, keys_of
from strongbridge._kernels.delays.routes import shortest_routes
from strongbridge.graph import Graph, indexed
from strongbridge.questions.words import (
    INDENT,
    Aside,
    counts,
    listing,
    page_width,
    sample,
)

MOST_NAMED = 6  # parts in one title
_NAMES_OF_A_JUNCTION = 2


class Way(NamedTuple):
    """An edge by the indices of its ends, and by its number `edge` in the graph.

    A new edge has no number, and may run back `along` an old one.
    """

    tail: int
    head: int
    edge: int = NONE
    along: int = NONE

    @property
    def course(self) -> int:
        """The edge whose line it follows, or NONE for a straight new link."""
        return max(self.edge, self.along)


Part = int | Way  # a vertex or an edge


def one_line(value: Any) -> str:
    """Return a name, or several, as text."""
    if type(value) is str and not value.startswith("["):
        return " ".join(value.split())
    return " / ".join(" ".join(str(part).split()) for part in parts_of(value))


class Names:
    """The names of one graph's parts, for every output. Each is "" if unknown.

    A *name* is a fact of the file. A *description* is the name, or else the nearest.
    A *title* is the one thing to say first: a street, or the vertex itself.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph, self._arrays, known = graph, indexed(graph), graph.attributes
        self.index, self.links = self._arrays.vertex_index, self._arrays.links
        self.at: Callable[[int], Vertex] = self.index.at
        self.labels = known.get("label") or known.get("name") or {}

    def indices(self, vertices: Any) -> Numbers:
        """Return the indices of some of the graph's vertices."""
        return numbers_of(self.index.indices(vertices))

    def vertices(self, indices: Any) -> list[Vertex]:
        """Return the vertices at some indices."""
        return self.index.take(indices)

    def edge(self, way: Way) -> Edge:
        """Return the two vertices that an edge joins."""
        return self.at(way.tail), self.at(way.head)

    def way(self, edge: int) -> Way:
        """Return the edge of a number, with its ends."""
        return Way(self.links.tails.item(edge), self.links.heads.item(edge), edge)

    def value(self, key: str, way: Way) -> Any:
        """Return an attribute of an edge, or None."""
        if way.edge == NONE or (column := self._arrays.edge_values.get(key)) is None:
            return None
        return as_list(column[way.edge : way.edge + 1])[0]

    def values(self, key: str, edges: Numbers) -> list[Any]:
        """Return an attribute of each of some edges, or None for each."""
        if (column := self._arrays.edge_values.get(key)) is None:
            return [None] * len(edges)
        return as_list(take_values({key: column}, edges)[key])

    def of_edges(self, edges: Numbers) -> list[str | None]:
        """Return the name of each edge, or None. The number NONE has no name."""
        return list(self._name_of_code[np.append(self.street, 0)[edges]].tolist())

    def of_vertices(self, vertices: Numbers) -> list[str | None]:
        """Return the `name` of each vertex, or None."""
        if self.labels:
            return [self.name(v) or None for v in vertices.tolist()]
        return list(self._junction_names[vertices].tolist())

    def label(self, v: int) -> str:
        """Return the label that the file gives a vertex."""
        return one_line(self.labels.get(self.at(v))) if self.labels else ""

    def name(self, part: Part) -> str:
        """Return an edge's name, a vertex's label, or the streets at a junction."""
        if not isinstance(part, Way):
            return self.label(part) or self._junction_names[part] or ""
        if part.course != NONE:
            return self.street_names[self.street.item(part.course)]
        ends = dict.fromkeys(s for v in part[:2] for s in self.streets_at([v])[:1])
        return " to ".join(ends) if len(ends) == 2 else ""

    def describe(self, part: Part) -> str:
        """Return a part's name, or else "near" the nearest named street."""
        if (name := self.name(part)) or len(self.street_names) == 1:
            return name
        distance, nearest = self._nearest
        v = min(part[:2], key=distance.item) if isinstance(part, Way) else part
        is_near = distance[v] < np.inf
        return f"near {self.streets_at([nearest[v]])[0]}" if is_near else ""

    def ids(self, part: Part, *, both_ways: bool = False) -> str:
        """Return "v", "u -> v" or "u <-> v", with any labels that the file gave."""
        if isinstance(part, Way):
            return (" <-> " if both_ways else " -> ").join(map(self.ids, part[:2]))
        return _beside(str(self.at(part)), self.label(part))

    def spelled(self, part: Part, *, both_ways: bool = False) -> str:
        """Return a part's ids, and beside them its description."""
        if isinstance(part, Way):
            return _beside(self.ids(part, both_ways=both_ways), self.describe(part))
        return _beside(str(self.at(part)), self.describe(part))

    def spelled_by_name(self, *ends: Vertex) -> str:
        """Spell a vertex, or an edge by its ends, even if the graph lacks it."""
        found = [*map(self.index.find, ends)]
        if min(found) == NONE:
            return " -> ".join(map(str, ends))
        if len(found) == 1:
            return self.spelled(found[0])
        copies = self.links.shortest_first(self.links.copies(*found))
        return self.spelled(Way(*found, *copies[:1]))

    def brief(self, v: int) -> str:
        """Return a vertex's label, or else the vertex. A package keeps its version."""
        text, label = str(self.at(v)), self.label(v)
        is_package = text.startswith((f"{label}@", f"{label} ("))
        return text if is_package or not label else label

    def title(self, part: Part, *, both_ways: bool = False) -> str:
        """Return the one thing to call a part by: its street, or else its ends."""
        if self.has_streets and (description := self.describe(part)):
            return description
        if isinstance(part, Way):
            return (" ↔ " if both_ways else " → ").join(map(self.brief, part[:2]))
        return self.brief(part)

    def titles(self, vertices: Sequence[int], ways: Sequence[Way]) -> list[str]:
        """Return the distinct titles of some parts; an edge and its twin have one."""
        found, ends = [*map(self.title, vertices)], [way[:2] for way in ways]
        for k, way in enumerate(ways):
            if (back := (way.head, way.tail)) not in ends[:k]:
                found.append(self.title(way, both_ways=back in ends))
        return [*dict.fromkeys(found)]

    def joint_title(self, vertices: Sequence[int], ways: Sequence[Way]) -> str:
        """Return one title for some parts, which sums them up if they are many."""
        titles = self.titles(vertices[:MOST_NAMED], ways[:MOST_NAMED])
        if len(vertices) + len(ways) <= MOST_NAMED:
            return " and ".join(titles) or "Nothing"
        return f"{counts(len(vertices), len(ways))}: {', '.join(titles[:3])}, …"

    def streets_at(self, vertices: Any) -> list[str]:
        """Return the names of the edges at some vertices, the most frequent first."""
        if len(self.street_names) == 1:
            return []
        offsets, codes = self._names_at
        if len(vertices) == 1:
            found = codes[offsets[vertices[0]] : offsets[vertices[0] + 1]]
            return [self.street_names[k] for k in found.tolist()]
        tally = Counter(np.sort(codes[spans(offsets, numbers_of(vertices))]).tolist())
        return [self.street_names[k] for k, _ in tally.most_common()]

    def along(self, ways: Sequence[Way]) -> list[str]:
        """Return the names of the streets that a route takes, in their order."""
        return [name for name, _ in groupby(filter(None, map(self.name, ways)))]

    def where(self, vertices: Any, room: int) -> str:
        """Say on which streets some vertices lie, if they are known by those."""
        if not self.has_streets or not len(vertices):
            return ""
        if not (found := self.streets_at(vertices)):
            return self.describe(vertices[0])
        return f"on {sample(map(clipped, found), len(found), room - 3)}"

    def which(self, vertices: Any, room: int) -> str:
        """Say in one line which vertices these are."""
        ids = map(self.ids, vertices)
        return self.where(vertices, room) or sample(ids, len(vertices), room)

    def listed(
        self, vertices: Any, top: int | None, first: str = INDENT, *, brief: bool = True
    ) -> Iterator[str]:
        """Yield the streets at some vertices, and then the first `top` of them.

        If `brief`, the streets make one line of the vertices enough.
        """
        room = page_width() - len(first)
        if streets := self.where(vertices, room):
            yield first + streets
            first = " " * len(first)
        if streets and brief:
            yield Aside(first + sample(map(self.ids, vertices), len(vertices), room))
        else:
            shown = [*map(self.ids, vertices[:top])]
            rest = len(vertices) - len(shown)
            yield from listing(shown + [f"and {rest:,} more"] * bool(rest), first)

    def grouped(
        self, groups: Sequence[Any], top: int | None, *, brief: bool = True
    ) -> Iterator[str]:
        """Yield the first groups after their sizes, and last the single vertices."""
        entries = [(count(len(g), "vertex"), g) for g in groups[:top] if len(g) > 1]
        if alone := [g[0] for g in groups[:top] if len(g) == 1]:
            entries.append((f"{len(alone):,} alone", alone))
        widest = max((len(size) for size, _ in entries), default=0)
        for size, group in entries:
            first = f"{INDENT}{size:>{widest}}: "
            yield from self.listed(group, None, first, brief=brief)
        if top is not None and len(groups) > top:
            yield left_out(len(groups) - top)

    @cached_property
    def has_streets(self) -> bool:
        """Whether people know its places by the edges' names, for lack of others."""
        first = "".join(map(str, self.index.others[:100]))
        has_names = bool(self.labels) or any(map(str.isalpha, first))
        return not has_names and len(self.street_names) > 1

    @cached_property
    def street_names(self) -> list[str]:
        """The distinct names of the edges, with "" first."""
        return self._named[0]

    @cached_property
    def street(self) -> Indices:
        """For each edge, the position of its name."""
        return self._named[1]

    @cached_property
    def _name_of_code(self) -> NDArray[Any]:
        return np.array([None, *self.street_names[1:]], object)

    @cached_property
    def _junction_names(self) -> NDArray[Any]:
        """For each vertex, the first streets that meet there, or None."""
        if len(self.street_names) == 1:
            return np.broadcast_to(self._name_of_code, self.links.n)
        (offsets, codes), found = self._names_at, np.full(self.links.n, None)
        for k in range(_NAMES_OF_A_JUNCTION):
            has = np.flatnonzero(np.diff(offsets) > k)
            street = self._name_of_code[codes[offsets[has] + k]]
            found[has] = found[has] + " & " + street if k else street
        return found

    @cached_property
    def _named(self) -> tuple[list[str], Indices]:
        if (column := self._arrays.edge_values.get("name")) is None:
            return [""], np.broadcast_to(np.int32(0), self.graph.n_edges)
        is_text = isinstance(column, np.ndarray) and column.dtype == object
        texts = np.asarray(column).tolist() if is_text else as_list(column)
        if set(map(type, texts)) - {str, type(None)}:
            texts = [*map(one_line, as_list(column))]
        names = [*filter(None, dict.fromkeys(texts))]
        code = dict(zip(names, range(1, len(names) + 1), strict=True))
        whole = " ".join(names)
        if whole != " ".join(whole.split()) or "[" in whole:  # few files need tidying
            tidy = {"": 0}
            code = {name: tidy.setdefault(one_line(name), len(tidy)) for name in names}
            names = list(tidy)[1:]
        found = map(code.get, texts, repeat(0))
        return ["", *names], np.fromiter(found, np.int32, len(texts))

    @cached_property
    def _names_at(self) -> tuple[NDArray[Any], Indices]:
        """Offsets by vertex into a list of the distinct names that meet at each."""
        codes = np.tile(self.street, 2)
        ends = np.concatenate(self._arrays.ends())
        vertices, codes = ends_of(distinct(keys_of(ends, codes)[codes > 0]))
        return vertices.searchsorted(np.arange(self.graph.n_vertices + 1)), codes

    @cached_property
    def _nearest(self) -> tuple[NDArray[np.float64], Indices]:
        """For each vertex, how far the nearest named edge is, and an end of it."""
        tails, heads = self._arrays.ends()
        lengths = as_floats(self._arrays.edge_values.get("length", np.ones(len(tails))))
        if not np.all(np.isfinite(lengths) & (lengths >= 0)):
            lengths = np.ones(len(tails))
        ends = np.append(tails, heads), np.append(heads, tails)
        named = np.flatnonzero(np.diff(self._names_at[0]))
        routes = shortest_routes(self.links.n, *ends, np.tile(lengths, 2), named)
        distance, parent = np.asarray(routes.distance), np.asarray(routes.parent)
        itself = np.arange(len(parent), dtype=np.int32)
        nearest = np.where(np.isfinite(distance) & (parent >= 0), parent, itself)
        while not np.array_equal(nearest, further := nearest[nearest]):
            nearest = further
        return distance, nearest


def left_out(number: int | None) -> str:
    """Return the last line of a list that `--top` cuts short."""
    more = "more" if number is None else f"{number:,} more"
    return Aside(f"{INDENT}and {more} (--top all lists them)")


def _beside(text: str, name: str) -> str:
    is_said = name in ("", text) or text.startswith(f"{name}@")  # a package's version
    return text if is_said else f"{text} ({clipped(name)})"
