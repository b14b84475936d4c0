"""What one row of the page stands for: a failure, a pair, a closure or a new link."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from strongbridge._inputs.links import Numbers, numbers_of
from strongbridge._inputs.wording import clipped, count
from strongbridge._kernels.base.arrays import NONE
from strongbridge.results import Failure, Ranking
from strongbridge.several.spots import PairSpot
from strongbridge.views.atlas import shortened
from strongbridge.views.pairs import border_mark
from strongbridge.views.rows import has_twin_bridge
from strongbridge.views.scenario import Scenario
from strongbridge.views.steps import (
    Way,
    ends_title,
    step_at,
    street_title,
    vertex_title,
    way_of,
    way_title,
)
from strongbridge.views.suggestion import Link

Record = dict[str, Any]

_MOST_NAMED = 6


def exact(number: Any) -> Any:
    """Return a number for JSON. JavaScript would round an integer past 2**53."""
    return str(number) if isinstance(number, int) and number > 2**53 else number


class Entry:
    """`vertices` and `ways` fail. Its `region` is what that cuts off."""

    kind: str
    key: str  # names the row in the page's address
    vertices: Sequence[int] = ()
    ways: Sequence[Way] = ()
    effect: Any = None  # the `Failure`, `Loss` or `Detour`
    n_lesser = 0

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.atlas = scenario, scenario.atlas

    @cached_property
    def region(self) -> Numbers:
        listed = getattr(self.effect, "cut_off_vertices", list)
        return self.atlas.indices(listed())

    def lesser(self) -> Iterator["Entry"]:
        """Yield the `n_lesser` rows that are folded into this one."""
        return iter(())

    def number(self, key: str) -> Any:
        return getattr(self.effect, key)

    @cached_property
    def title(self) -> str:
        return self._made_title()

    def _made_title(self) -> str:
        parts = [*self._parts(self.vertices[:_MOST_NAMED], self.ways[:_MOST_NAMED])]
        if len(self.vertices) + len(self.ways) <= _MOST_NAMED:
            return shortened(" and ".join(dict.fromkeys(parts))) or "Nothing"
        sizes = (len(self.vertices), "vertex"), (len(self.ways), "edge")
        total = " and ".join(count(*size) for size in sizes if size[0])
        return shortened(f"{total}: {', '.join([*dict.fromkeys(parts)][:3])}, …")

    def _parts(self, vertices: Sequence[int], ways: Sequence[Way]) -> Iterator[str]:
        """Yield the titles of some parts; an edge and its twin have one."""
        yield from (vertex_title(self.atlas, v) for v in vertices)
        ends = [way[:2] for way in ways]
        for k, way in enumerate(ways):
            if (back := (way.head, way.tail)) not in ends[:k]:
                yield way_title(self.atlas, way, both_ways=back in ends)

    def ids(self) -> str:
        """Return what else the file calls it, if the title does not say."""
        return ""

    def text(self) -> str:
        """Return what a search looks through, one spelling on each line."""
        names, vertex = self.atlas.names, self.atlas.vertex
        spellings = [self.title, *(names.short(vertex(v)) for v in self.vertices[:9])]
        if len(self.vertices) == 1 and self.atlas.has_streets:
            spellings[1] += f" ({clipped(self.title)})"
        for way in self.ways[:9]:
            edge = vertex(way.tail), vertex(way.head)
            spellings += [names.edge(edge), f"{edge[0]} -> {edge[1]}"]
        return "\n".join(dict.fromkeys(map(shortened, spellings)))

    def steps(self) -> list[list[Any]]:
        """Return the steps that try this out, or none if they cannot name it."""
        atlas, edges = self.atlas, [way.edge for way in self.ways]
        if NONE in edges or len(edges) + len(self.vertices) > _MOST_NAMED:
            return []
        steps = [["vertex", atlas.ids[v]] for v in self.vertices]
        for k, way in enumerate(self.ways):
            if (twin := atlas.twin[way.edge]) not in edges[:k]:
                kind = "street" if twin == NONE or twin in edges else "edge"
                steps.append(step_at(kind, atlas, way))
        return steps

    def anchors(self) -> Sequence[int]:
        """Return the vertices that its picture cannot do without."""
        ends = (v for way in self.ways[:_MOST_NAMED] for v in way[:2])
        return [*dict.fromkeys([*self.vertices[:_MOST_NAMED], *ends])]

    def at(self) -> list[int] | None:
        """Return its place on the map."""
        if self.vertices:
            return self.atlas.middle(self.vertices[0], self.vertices[0])
        return self.middle(self.ways[0]) if self.ways else None

    def middle(self, way: Way) -> list[int] | None:
        return self.atlas.middle(way.tail, way.head, max(way.edge, way.along))

    def marks(self) -> Record:
        """Return what its row says besides a name and numbers."""
        return {}

    def alike(self) -> tuple[Sequence[int], Sequence[Way]]:
        """Return other vertices and edges that do the same."""
        return (), ()

    def facts(self) -> Record:
        """Return what only this kind of row has to say once it is chosen."""
        return {}


class Single(Entry):
    """One vertex, edge or street of a ranking. Twin bridges are one row."""

    kind = "failure"

    def __init__(
        self, scenario: Scenario, question: Any, failure: Any, lesser: Any = ()
    ) -> None:
        super().__init__(scenario)
        self.effect, self._question, self._lesser = failure, question, lesser
        index = self.atlas.graph._roster.index
        self._ends = [*map(index, failure.vertices or failure.edges[0])]
        self.vertices = self._ends if failure.vertices else ()
        self.key = "-".join(map(str, self._ends))

    @cached_property
    def ways(self) -> Sequence[Way]:  # type: ignore[override]
        edges = list(self.effect.edges)
        if has_twin_bridge(self._question, self.effect):
            edges.append(edges[0][::-1])
        return self.scenario.ways(edges)

    @property
    def _has_twins(self) -> bool:
        return isinstance(self.effect, Failure) and not self.vertices

    @cached_property
    def n_lesser(self) -> int:  # type: ignore[override]
        if not self._has_twins or not self._lesser:
            return len(self._lesser)
        ends = (end[self._lesser._rows].tolist() for end in self._lesser._table.ends)
        index = self._question.graph._roster.index
        edges = [tuple(map(index, self.effect.edge)), *zip(*ends, strict=True)]
        return len(set(map(frozenset, edges))) - 1

    def lesser(self) -> Iterator[Entry]:
        seen = {frozenset(self.effect.edge or ())}
        for failure in self._lesser:
            if self._has_twins:
                if (ends := frozenset(failure.edge)) in seen:
                    continue
                seen.add(ends)
            yield Single(self.scenario, self._question, failure)

    def ids(self) -> str:
        atlas = self.atlas
        if self.vertices:
            text, title = shortened(atlas.ids[self.vertices[0]]), self.title
            is_said = text == title or (title in text and not title.isdecimal())
            return "" if is_said else text
        if not street_title(atlas, way := self.ways[0]):
            name = atlas.street_names[atlas.street[way.edge]] * (way.edge != NONE)
            return shortened(name)
        return ends_title(atlas, self.ways[0], both_ways=len(self.ways) > 1)

    def marks(self) -> Record:
        scenario = self.scenario
        if self._question is not scenario.case.question:
            return {}
        found: Record = {
            "border": scenario.may_have_way_outside(self.effect, self.region)
        }
        start = scenario.start.case
        if start is not scenario.case and scenario.asks_as_at_start:
            if self.vertices:
                was = start.question.without_vertex(self.effect.vertex).cut_off
            elif self.ways[0].edge != NONE:
                was = start.question.without_edge(*self.effect.edge).cut_off
            else:
                was = 0
            found["was"] = exact(was) if was != self.effect.cut_off else None
        return found

    def alike(self) -> tuple[Sequence[int], Sequence[Way]]:
        if isinstance(self._lesser, Ranking):
            return (), ()
        return (), self.scenario.ways(f.edges[0] for f in self._lesser)


class Several(Entry):
    """Parts that fail together. Edges go by their positions in the atlas."""

    kind = "closure"

    def __init__(
        self,
        scenario: Scenario,
        key: str,
        effect: Any,
        vertices: Sequence[Any],
        edges: Sequence[int],
        name: str = "",
    ) -> None:
        super().__init__(scenario)
        self.key, self.effect, self._name = key, effect, name
        self.vertices = self.atlas.indices(vertices).tolist()
        self.ways = [way_of(self.atlas, e) for e in edges]

    @cached_property
    def title(self) -> str:
        return shortened(self._name) or self._made_title()

    def marks(self) -> Record:
        return {"border": self.scenario.may_have_way_outside(self.effect, self.region)}


class Pair(Entry):
    """A place that two failures strand. Its first pair is the one that is shown."""

    kind = "pair"

    def __init__(self, scenario: Scenario, rank: int, spot: PairSpot) -> None:
        super().__init__(scenario)
        self.key, self._spot = str(rank), spot
        self._products = spot._spot.products
        self.vertices, self.ways = self._named([p[0] for p in self._products[0]])

    def _named(self, parts: Sequence[int]) -> tuple[list[int], list[Way]]:
        snapshot = self._spot._snapshot
        if snapshot.parts.of_vertices:
            return self.atlas.indices(snapshot.named(parts)).tolist(), []
        edges = [e for part in parts for e in snapshot.parts.edges_of(part)]
        return [], self.scenario.ways(snapshot.named(edges))

    @cached_property
    def region(self) -> Numbers:
        return self.atlas.indices(self._spot.stranded_vertices())

    def marks(self) -> Record:
        return dict(border_mark(self._spot, self.scenario.outside))

    def number(self, key: str) -> Any:
        if key == "stranded":
            return self._spot.stranded
        return sum(len(these) * len(those) for these, those in self._products)

    def alike(self) -> tuple[Sequence[int], Sequence[Way]]:
        parts = (part for sides in self._products for side in sides for part in side)
        return self._named([*dict.fromkeys(parts)][:200])

    def facts(self) -> Record:
        def side(parts: Sequence[int]) -> Record:
            titles = self._parts(*self._named(parts[:_MOST_NAMED]))
            return {"size": len(parts), "names": [*dict.fromkeys(titles)]}

        return {"products": [[*map(side, sides)] for sides in self._products[:3]]}


class NewLink(Entry):
    """A suggestion. Its `region` is what it protects, and nothing fails."""

    kind = "link"

    def __init__(self, scenario: Scenario, rank: int, link: Link) -> None:
        super().__init__(scenario)
        self.key, self._link = str(rank), link
        tail, head = self.atlas.indices(link.edge).tolist()
        links, twin = self.atlas.links, self.atlas.twin
        back = [e for e in links.copies(head, tail) if twin[e] == NONE]
        back = [e for e in back if not scenario.is_closed[e] and not link.two_way]
        self.ways = [Way(tail, head, along=int(back[0]) if back else NONE)]
        self.ways += [Way(head, tail)] * link.two_way

    @cached_property
    def region(self) -> Numbers:
        return self.atlas.indices(self._link.protected_vertices)

    def number(self, key: str) -> Any:
        return getattr(self._link, key)

    @cached_property
    def title(self) -> str:
        if (along := self.ways[0].along) == NONE:
            return f"Link {self._made_title()}"
        old = way_of(self.atlas, along)
        return f"Make {way_title(self.atlas, old, both_ways=False)} two-way"

    def steps(self) -> list[list[Any]]:
        if (way := self.ways[0]).along != NONE:
            return [step_at("two-way", self.atlas, way_of(self.atlas, way.along))]
        kind = "link" if self._link.two_way else "one-way link"
        return [step_at(kind, self.atlas, way)]

    def facts(self) -> Record:
        link, places = self._link, self.atlas.places
        facts = {"share": link.share, "cost": link.cost, "served": link.newly_served}
        if places is not None and places.positions.in_degrees:
            ends = numbers_of(self.ways[0][:2])[:, None]
            if np.isfinite(metres := places.positions.distances(*ends).item()):
                facts["metres"] = round(metres)
        return facts
