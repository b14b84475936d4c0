"""The searches for several failures at once: all pairs that matter, and the worst k.

Their kernels fail one vertex at a time, and take the two directions of a street to
join the same vertices. A junction with banned turns breaks both rules, so what they
find there is only a candidate, and is failed again in the full model.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from heapq import merge
from itertools import islice, product, takewhile
from typing import Any, NamedTuple

import numpy as np

from strongbridge._inputs.links import Numbers, numbers_of
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.pairs.listing import Product, disjoint_products
from strongbridge.multiple_failures.pair_spots import numbered_spot, pair_spots
from strongbridge.multiple_failures.snapshot import Snapshot
from strongbridge.multiple_failures.worst import check_size, worst_parts
from strongbridge.questions.caller import argument
from strongbridge.questions.findings import NOTHING
from strongbridge.questions.model import Model, Parts, joined
from strongbridge.questions.street_graph import FIRM
from strongbridge.questions.street_solver import Solver

Listener = Callable[[int, int], None]  # is told how many steps are done, of how many

_MOST_SPARES = 8  # a search never spends more failures than that on one joint


class Stranded(NamedTuple):
    """What two failures strand: in each product, any of these with any of those."""

    weight: float
    vertices: Numbers
    products: list[Any]


def _snapshot(solver: Solver, of: str) -> Snapshot:
    """Return a street graph as the kernels see it. Only junctions can fail."""
    snapshot, streets = Snapshot(solver.analysis, of), solver.streets
    if of == "streets":
        snapshot.parts = snapshot.parts._replace(twin=streets.twin.astype(np.int32))
    added = np.flatnonzero(streets.junction == NONE)
    snapshot.spared = np.union1d(snapshot.spared, added)
    return snapshot


def _named(model: Model, of: str, part: int) -> Parts:
    """Return a vertex, an edge, or the open edges of the street with that number."""
    if of == "vertices":
        return [part], []
    back = model.solver(FIRM).streets.opposite.item(part) if of == "streets" else NONE
    edges = (e for e in sorted({part, back} - {NONE}) if e not in model.closed_edges)
    return [], [*map(model.numbered, edges)]


def _owners(solver: Solver, of: str) -> Numbers:
    """Return the user's vertex, edge or street for each of the kernels' parts."""
    streets = solver.streets
    if of == "streets":
        return streets.street_of(streets.edge)
    return numbers_of(streets.junction if of == "vertices" else streets.edge)


def _kin(solver: Solver, of: str) -> Numbers:
    """Return each part's junction or street, which no set of failures has twice."""
    return _owners(solver, "streets" if of == "edges" else of)


class PairSearch:
    """The places that two failures strand. Making it takes the sweep over all pairs.

    The two are never of one street. A part is *awkward* if the kernels can fail only
    some of it: one way of a street beside an opened junction, or one vertex of that
    junction. Where the rest of it cuts something off alone, a pair may only seem to
    strand that, and would hide the true pairs within. So those parts wait for a second
    sweep. For junctions one more leaves the turns aside, so as to fail them whole.
    """

    def __init__(self, model: Model, of: str, listener: Listener) -> None:
        self._model, self._of, self._solver = model, of, model.solver(FIRM)
        self._owner, streets = _owners(self._solver, of), self._solver.streets
        self._is_awkward = waits = np.zeros(len(self._owner), bool)
        if of == "streets" and len(streets.opened):
            self._is_awkward, cut_off = streets.is_skew, self._solver.cut_offs("edges")
            waits = cut_off[streets.edge[streets.twin]] > cut_off[streets.edge]
        elif of == "vertices" and len(streets.opened):
            self._is_awkward = streets.opened_of != NONE
            waits = self._solver.cut_offs("vertices")[streets.opened_of] > 0
        waits = waits & self._is_awkward
        self._sweeps = [self._sweep(self._solver, waits, listener)]
        if waits.any():
            self._sweeps.append(self._sweep(self._solver, False, listener))
        if of == "vertices" and len(streets.opened):
            free = model.solver(FIRM._replace(turns=False))
            self._sweeps.append(self._sweep(free, False, listener))
        self._lost = lru_cache(1024)(self._cut_off_by)

    def _sweep(self, solver: Solver, waits: Any, listener: Listener) -> Iterable[Any]:
        snapshot, streets = _snapshot(solver, self._of), solver.streets
        kin = np.where(waits, NONE, _kin(solver, self._of)).astype(np.int32)
        snapshot.parts = snapshot.parts._replace(kin=kin)
        if self._of == "streets":
            snapshot.parts.twin[streets.is_skew] = NONE
        return pair_spots(snapshot, listener)

    def __iter__(self) -> Iterator[Stranded]:
        """Yield the spots in the user's terms, worst first."""
        spots = self._checked() if self._is_awkward.any() else self._found(0)
        if self._solver is not self._model.bare:  # a map lists only who has weight
            spots = takewhile(lambda spot: spot.weight, spots)
        for weight, vertices, products in spots:
            own = [
                (self._owner[these].tolist(), self._owner[those].tolist())
                for these, those in products
            ]
            named = [
                [[_named(self._model, self._of, p) for p in side] for side in sides]
                for sides in disjoint_products(own)
            ]
            yield Stranded(weight, self._solver.streets.junctions(vertices), named)

    def _found(self, sweep: int) -> Iterator[Stranded]:
        """Yield a sweep's spots; of a later one, only pairs with an awkward part."""
        for spot in self._sweeps[sweep]:
            vertices, products = numbered_spot(spot)
            if sweep:
                products = [p for sides in products for p in self._split(*sides)[1:]]
            yield Stranded(spot.stranded, numbers_of(vertices), products)

    def _split(self, these: list[int], those: list[int]) -> list[Product]:
        """Return a product as three, of which only the first has no awkward part."""
        awkward = [[*filter(self._is_awkward.item, side)] for side in (these, those)]
        plain = [[p for p in s if not self._is_awkward[p]] for s in (these, those)]
        return [(plain[0], plain[1]), (awkward[0], those), (plain[0], awkward[1])]

    def _checked(self) -> Iterator[Stranded]:
        """Yield the true spots, but none that lies mostly within an earlier one."""
        weights = self._solver.streets.weights.astype(float)
        holder = np.zeros(len(weights), np.int64)
        for number, spot in enumerate(self._true_rows(), 1):
            held = np.bincount(holder[spot.vertices], weights[spot.vertices])
            if 2 * held[1:].max(initial=0) <= spot.weight:
                holder[spot.vertices] = number
                yield spot

    def _true_rows(self) -> Iterator[Stranded]:
        """Yield what the candidates really strand, once no heavier one is left."""
        streets, waiting = self._solver.streets, dict[bytes, Stranded]()
        is_real = (streets.own != NONE) | (streets.junction == NONE)

        def heavier_than(weight: float) -> list[Stranded]:
            keys = [key for key, row in waiting.items() if row.weight > weight]
            rows = map(waiting.pop, keys)
            return sorted(rows, key=lambda row: (-row.weight, -len(row.vertices)))

        sweeps = map(self._found, range(len(self._sweeps)))
        for spot in merge(*sweeps, key=lambda spot: -spot.weight):
            yield from heavier_than(spot.weight)
            if not spot.weight:
                return
            for vertices, pairs in self._with_true_regions(spot):
                vertices = vertices[is_real[vertices]]
                row = Stranded(sum(streets.weights[vertices].tolist()), vertices, [])
                waiting.setdefault(vertices.tobytes(), row).products.append(pairs)
        yield from heavier_than(0)

    def _with_true_regions(self, spot: Stranded) -> Iterator[tuple[Numbers, Product]]:
        for sides in spot.products:
            plain, *awkward = self._split(*sides)
            if all(plain):
                yield spot.vertices, plain
            for these, those in awkward:
                for a, b in product(*({*map(self._whole, s)} for s in (these, those))):
                    yield self._stranded_by(a, b), ([a], [b])

    def _whole(self, part: int) -> int:
        """Return the one part that stands for all that fail with it."""
        if self._of == "vertices":
            return self._owner.item(part)
        twin = self._solver.streets.twin.item(part)
        return part if twin == NONE else min(part, twin)

    def _cut_off_by(self, *parts: int) -> Numbers:
        if self._of == "vertices":
            effect = self._solver.without(parts, NOTHING)
        else:
            pieces = np.append(parts, self._solver.streets.twin[[*parts]])
            effect = self._solver.without((), pieces[pieces != NONE])
        return numbers_of(effect.cut_off_vertices())

    def _stranded_by(self, a: int, b: int) -> Numbers:
        both, alone = self._cut_off_by(a, b), np.append(self._lost(a), self._lost(b))
        is_gone = np.isin(alone, both)
        if self._of == "vertices":
            is_gone |= np.isin(self._owner[alone], [a, b])
        # Otherwise another piece has become the main one.
        return np.setdiff1d(both, alone) if is_gone.all() else NOTHING


def worst_together(model: Model, k: Any, of: str, listener: Listener) -> list[Parts]:
    """Search for the k parts that together do most harm: by `late`, with a limit."""
    check_size(_snapshot(model.bare, of), k, argument("k"))
    form = FIRM._replace(failures=min(int(k), _MOST_SPARES))
    solvers = [model.solver(form)]
    has_awkward = of == "vertices" and len(solvers[0].streets.opened)
    if has_awkward:
        solvers.append(model.solver(form._replace(turns=False)))
    found = [_searched(solver, int(k), of, listener) for solver in solvers]
    sets = [[_named(model, of, part) for part in parts] for parts in found]
    if model.is_access and solvers[0] is not model.bare and 2 <= k <= _MOST_SPARES:
        sets += _worst_pair(model, of, listener)
    if len(sets) == 1 and model.limit is None:
        return sets[0]
    by = "cut_off" if model.is_access else "lost_pairs"
    by = by if model.limit is None else "late"

    def harm(parts: list[Parts]) -> Any:
        return model.without(*joined(parts), "closure").get(by)

    worst = max((_grown(model, parts, k, of, by) for parts in [*sets, []]), key=harm)
    most = harm(worst)
    for part in worst[::-1]:
        if harm(fewer := [other for other in worst if other is not part]) >= most:
            worst = fewer
    return worst


def _worst_pair(model: Model, of: str, listener: Listener) -> list[list[Parts]]:
    """Return a pair that strands most, if any. On a map they are quick to list."""
    spared = _facilities(model)
    for spot in islice(PairSearch(model, of, listener), 1):
        for these, those in spot.products:
            if spared.isdisjoint(joined(pair := [these[0], those[0]])[0]):
                return [pair]
    return []


def _facilities(model: Model) -> set[int]:
    """Return the junctions of the sources and targets, which are never chosen."""
    streets = model.solver(FIRM).streets
    return {*streets.junction[np.append(streets.sources, streets.targets)].tolist()}


def _searched(solver: Solver, k: int, of: str, listener: Listener) -> list[int]:
    """Return the parts that the kernel finds. No street fails at a second point."""
    ruled_out = set[tuple[int, ...]]()
    while True:
        streets, snapshot = solver.streets, _snapshot(solver, of)
        owner, kin, by_kin = _owners(solver, of), _kin(solver, of), defaultdict(list)
        for part in worst_parts(snapshot, k, listener):
            if owner[part] != NONE:
                by_kin[kin[part]].append(part)
        again = []
        for _, *others in by_kin.values() if of != "vertices" else ():
            for pieces in map(snapshot.parts.edges_of, others):
                point = *streets.edge[pieces], *streets.start[pieces]
                again += [] if point in ruled_out else pieces
                ruled_out.add(point)
        if not again:
            return [owner.item(first) for first, *_ in by_kin.values()]
        spares = min(k, _MOST_SPARES)
        solver = Solver(streets.with_spare_edges(numbers_of(again), spares))


def _grown(model: Model, parts: list[Parts], k: int, of: str, by: str) -> list[Parts]:
    """Add the worst single failure in the full model, until there are k parts."""
    spared = _facilities(model)
    while len(parts) < k:
        vertices, ways = joined(parts)
        after = model.closing(vertices, [way.edge for way in ways])
        ranking = after.ranking("vertices" if of == "vertices" else "edges", by)
        rows = (row for row in map(after.row, ranking) if row.part not in spared)
        if (row := next(rows, None)) is None:
            break
        parts = [*parts, _named(model, of, (row.indices or [row.ways[0].edge])[0])]
    return parts
