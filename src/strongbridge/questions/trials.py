"""Try many closures, on all cores or on a cluster, and keep only their numbers."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from strongbridge._inputs.links import Flags, Numbers, flags_at, numbers_of
from strongbridge._inputs.vertex_index import Edge
from strongbridge._kernels.base.keys import distinct
from strongbridge._kernels.base.threads import in_order
from strongbridge.questions.areas import AreaSites, Sums
from strongbridge.questions.caller import report
from strongbridge.questions.clashes import Works, find_clashes
from strongbridge.questions.findings import NOTHING, Record, Row
from strongbridge.questions.model import Model
from strongbridge.questions.names import Way
from strongbridge.questions.people import People
from strongbridge.results import Ranking
from strongbridge.results.ranking import ranked_rows

_BATCH = 200_000  # edges, times the closures in one job
_MOST_JOBS = 64  # for a cluster, where each must first build the analyses
_FEWEST_EDGES = 20_000  # below this, threads only wait for each other

Closing = tuple[Sequence[int], Numbers]  # vertices and edges


class Harm(NamedTuple):
    """What some closures do together."""

    values: Record
    areas: Sums
    sites: Numbers = NOTHING  # this and the next are cut off; only for yearly chances
    vertices: Numbers = NOTHING
    clashes: Sequence[tuple[Works, float, Numbers]] = ()  # with weights and vertices
    single_points: Sequence[tuple[Way, float]] = ()  # new, with what each cuts off


class Agenda(NamedTuple):
    """What is to be found out about each set of the `closures`."""

    closures: Sequence[Closing]
    keys: Sequence[str]
    members: AreaSites | None = None
    has_chances: bool = False
    is_dated: bool = False

    def parts(self, works: Works) -> Closing:
        """Return the vertices and the edges that some of the closures shut together."""
        chosen = [self.closures[k] for k in works]
        if len(chosen) == 1:
            return chosen[0]
        vertices = dict.fromkeys(v for vertices, _ in chosen for v in vertices)
        return [*vertices], numbers_of(distinct(np.concatenate([e for _, e in chosen])))


class Trials:
    """Tries sets of closures by an `Agenda`. Calling it does one job, anywhere.

    The `models` are that of the question, and then any other for the areas.
    """

    def __init__(self, task: Agenda, models: Sequence[Model]) -> None:
        self._task, self._models = task, models
        self._idle = [_Worker(task, models)]

    def results(self, sets: Sequence[Works], scheduler: str | None) -> Iterator[Harm]:
        """Yield the result of each set of closures, in order."""
        m, done = self._models[0].names.links.m, 0
        size = max(_BATCH // (m + 1000), 1)
        if scheduler is not None:
            size = max(size, len(sets) // _MOST_JOBS)
        jobs = [sets[k : k + size] for k in range(0, len(sets), size)]
        with ExitStack() as stack:
            if scheduler is not None:
                from strongbridge.questions.cluster import Cluster

                report(f"Connecting to {scheduler}")
                found = stack.enter_context(closing(Cluster(scheduler))).in_order(
                    self, jobs
                )
            elif m < _FEWEST_EDGES or len(jobs) < 3:
                found = (self(job) for job in jobs)
            else:
                found = in_order(self, jobs)
            for results in stack.enter_context(closing(found)):
                report("Trying the scenarios", done := done + len(results), len(sets))
                yield from results

    def __call__(self, job: Sequence[Works]) -> list[Harm]:
        """Return the results of some sets of closures, on a worker that is idle."""
        try:
            worker = self._idle.pop()
        except IndexError:  # an analysis serves one thread at a time
            worker = _Worker(self._task, [replace(model) for model in self._models])
        results = [*map(worker.result, job)]
        self._idle.append(worker)
        return results

    def __reduce__(self) -> Any:
        return Trials, (self._task, [*map(_portable, self._models)])


def _portable(model: Model) -> Model:
    """Return the model without what it was given, and what it has worked out."""
    bare: dict[str, Any] = {"typed": ((), ()), "shapes": ()}
    if residents := People(model).residents:
        bare["residents"] = residents._replace(places=None)  # type: ignore[arg-type]
    return replace(model, **bare)


class _Worker:
    """One thread's models, and what it remembers from one set to the next."""

    def __init__(self, task: Agenda, models: Sequence[Model]) -> None:
        self._task, self._model = task, models[0]
        self._people, self._of_areas = People(models[0]), People(models[-1])
        self._alone: dict[int, Numbers] = {}  # whom each of the open works harms

    def result(self, works: Works) -> Harm:
        task, people, parts = self._task, self._people, self._task.parts(works)
        row = closed_row(self._model, parts)
        found = Harm({key: row.get(key) for key in task.keys}, {})
        if task.members is not None:
            model = self._of_areas.model
            own = row if model is self._model else closed_row(model, parts)
            found.areas.update(task.members.harm(self._of_areas, own, task.keys))
        if task.has_chances:
            sites = np.flatnonzero(people.cut_off(row))
            vertices = self._model.names.indices(row.effect.cut_off_vertices())
            return found._replace(sites=sites, vertices=vertices)
        if task.is_dated:
            stranded, clashes = self._clashes(works, people.harmed(row))
            found.values["stranded"] = stranded
            return found._replace(
                clashes=clashes, single_points=self._new_points(parts)
            )
        return found

    def _harmed(self, works: Works) -> Flags:
        return self._people.harmed(closed_row(self._model, self._task.parts(works)))

    def _clashes(self, works: Works, harmed: Flags) -> tuple[float, list[Any]]:
        known, sites = self._alone, self._people.sites
        self._alone = {
            k: known[k] if k in known else np.flatnonzero(self._harmed((k,)))
            for k in works
        }
        stranded = harmed & ~flags_at(
            np.concatenate([*self._alone.values()]), len(harmed)
        )
        found = find_clashes(works, stranded, self._harmed) if stranded.any() else []
        return sum(sites.amounts[stranded].tolist()), [
            (some, sum(sites.amounts[whom].tolist()), distinct(sites.vertices[whom]))
            for some, whom in found
        ]

    @cached_property
    def _old_points(self) -> set[Edge]:
        edges = _single_points(self._model)[1]
        return {*edges, *((v, u) for u, v in edges)}

    def _new_points(self, parts: Closing) -> list[tuple[Way, float]]:
        if (after := self._model.closing(*parts)).lost_leg():
            return []
        (ranking, edges), found = _single_points(after), dict[int, tuple[Way, float]]()
        for k in (k for k, edge in enumerate(edges) if edge not in self._old_points):
            row = after.row(ranking[k])
            street = after.names.links.street.item(row.ways[0].edge)
            found.setdefault(street, (row.ways[0], row.cut_off))
        return [*found.values()]


def still_open(model: Model, parts: Closing) -> Closing:
    """Return those of some vertices and edges that are not closed already."""
    return [*filter(model.has, parts[0])], parts[1][model.is_open[parts[1]]]


def closed_row(model: Model, parts: Closing) -> Row:
    """Return the numbers of a closure, without the cost of listing its edges."""
    vertices, edges = still_open(model, parts)
    return Row(model.names, "closure", vertices, effect=model.fail(vertices, edges))


def _single_points(model: Model) -> tuple[Ranking[Any], list[Edge]]:
    """Return the ranking of the edges, and the ends of those that cut off any."""
    ranking = model.ranking("edges", "cut_off")
    table, rows = ranked_rows(ranking)
    rows = rows[table.columns["cut_off"][rows] > 0]  # they come first
    return ranking, table.names.take_pairs(*(end[rows] for end in table.ends))
