"""`check`: the single points of failure, or cycles, that a baseline does not accept."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from strongbridge._inputs.vertex_index import Edge, Vertex
from strongbridge._inputs.wording import count
from strongbridge._kernels.base.components import strong_labels
from strongbridge._kernels.heap.references import search
from strongbridge.errors import ArgumentError
from strongbridge.formats.streams.opening import open_lines
from strongbridge.graph import indexed
from strongbridge.questions.baseline import NO_ENDS, Baseline, Ends, Timing, parse
from strongbridge.questions.caller import argument, source, title
from strongbridge.questions.findings import Findings, Record, Row, Table, edge_records
from strongbridge.questions.model import Model
from strongbridge.questions.names import left_out
from strongbridge.questions.singles import failure_table
from strongbridge.questions.weak_spots import usual_criterion
from strongbridge.questions.words import INDENT, Heading, amount

_EMPTY = Baseline([], [])
_MOST_CYCLES = 100  # that are looked at, since each takes a search
_END_STEPS = 6  # that are shown at each end of a long cycle
_UNCOUNTED = (
    "The baseline has format 1, which does not count components, so they cannot be "
    "compared; --update-baseline adds the count."
)


def _read_baseline(file: str, *, to_replace: bool) -> Baseline | None:
    """Return the baseline in a file, or None if there is none yet `to_replace`.

    It is read before an update too, which must not replace some other file.
    """
    if to_replace and not (Path(file).is_file() and Path(file).stat().st_size):
        return None
    try:
        with open_lines(source(file)) as (_, lines):
            return parse(b"\n".join(lines), title(file))
    except FileNotFoundError:
        hint = f"{argument('update_baseline')} makes one"
        raise ArgumentError(f"{file}: there is no such baseline; {hint}") from None


class Check:
    """Compares a network's single points of failure with those of a `stored` baseline.

    `file` is that baseline's name. Only failures that cut off `least` or more count.
    """

    _NOUN, _OF = "single point", " of failure"

    def __init__(
        self,
        model: Model,
        file: str | None,
        stored: Baseline | None,
        least: float,
        *,
        update: bool,
    ) -> None:
        stored = stored and stored.respelled(model.network.graph)
        self._file, self._stored, self._update = file, stored, update
        self._typed = Ends(*map(list, model.typed)).sorted()
        self._model = _pinned(model, stored, update)
        self._is_pinned = self._model.names_ends and not model.names_ends
        self.found, accepted = self._found(least), stored or _EMPTY
        if stored and not update and not self.found.asks_the_same(stored):
            raise ArgumentError(
                f"{title(file)} was made with {stored.in_words()}, and this "
                f"run has {self.found.in_words()}. Ask the same, or use "
                f"{argument('update_baseline')}."
            )
        # A known failure that has fallen below the least is not reported as gone.
        every = self._found(0) if least and stored and not update else self.found
        self._new, self._gone = self.found.without(accepted), accepted.without(every)

    def _found(self, least: float) -> Baseline:
        """Return the single points of failure that cut off at least so much."""
        model = self._model
        points, bridges = (model.failing(of, least) for of in ("vertices", "edges"))
        if not model.is_access:
            return Baseline(points, bridges, size=len(model.sizes))
        named = Ends(*map(model.names.vertices, model.ends)).sorted()
        found = Baseline(points, bridges, self._typed, named, len(model.served))
        if model.limit is None:
            return found
        key = model.network.measure.key
        return found._replace(timing=Timing(key, model.limit, model.weight_in_time))

    def findings(self, *, strict: bool) -> Findings:
        """Return what is new. If `strict`, a network that has come apart fails too."""
        model, new, stored = self._model, self._new, self._stored
        known = self.found.total() - new.total()
        is_strict = strict and not self._update
        worse = self._worse() if is_strict else ""
        tables = self._table("vertices", new.vertices), self._table("edges", new.edges)

        def story(top: int | None) -> Iterator[str | Table]:
            if self._update:
                total = count(self.found.total(), self._NOUN)
                changed = f"{new.total():,} added, {self._gone.total():,} removed"
                yield Heading(f"{self._file} now holds {total}{self._OF}: {changed}.")
                return
            noun = f"new {self._NOUN}" if stored else self._NOUN
            number = count(new.total(), noun) if new.total() else f"no {noun}"
            besides = f"; {known:,} known" if stored else ""
            yield Heading(f"{title(model.network.file)}: {number}{self._OF}{besides}")
            yield from filter(None, [model.in_words(), model.in_time_in_words()])
            yield from [f"{worse} That fails the check."] if worse else ()
            yield from tables
            yield from self._gone_lines(tables[0].top if top is None else top)
            if not (model.is_access or self.found.of_cycles):
                yield from model.no_cycle()

        def totals(top: int | None) -> Record:
            record: Record = {"updated": self._update, "known": known}
            for change, points in ("new", new), ("gone", self._gone):
                record[f"{change}_vertices"] = points.vertices
                record[f"{change}_edges"] = edge_records(points.edges)
            return record | ({"worse": worse or None} if strict else {})

        is_uncounted = stored and stored.size is None and not stored.of_cycles
        notes = [_UNCOUNTED] if is_strict and is_uncounted else []
        passed = self._update or not (new.total() or worse)
        return Findings(model, tables, story, totals, notes=notes, passed=passed)

    def _gone_lines(self, top: int | None) -> Iterator[str]:
        if gone := [*([v] for v in self._gone.vertices), *self._gone.edges]:
            yield ""
            yield Heading("Gone since the baseline (--update-baseline drops them)")
            for part in (shown := gone[:top]):
                yield INDENT + self._model.names.spelled_by_name(*part)
            if len(gone) > len(shown):
                yield left_out(len(gone) - len(shown))

    def _table(self, of: str, parts: Sequence[Any]) -> Table:
        model, by, wanted = self._model, usual_criterion(self._model), set(parts)

        def rows() -> Iterator[Row]:
            ranking = model.ranking(of, by) if wanted else ()
            return (model.row(f) for f in ranking if (f.edge or f.vertex) in wanted)

        table = failure_table(of, [*model.columns(), *model.marks], rows)
        return replace(table, total=partial(len, parts), by=by)

    def _worse(self) -> str:
        """Say how the network has come apart. With no baseline, it must be whole."""
        model, stored, now = self._model, self._stored, self.found.size or 0
        if not model.graph.n_edges:
            return "The network is empty: it has no edges."
        in_time, then = self.found.timing.in_time, (stored or _EMPTY).timing.in_time
        if in_time < then * (1 - 1e-9):
            who = model.who(in_time)
            return f"The network has {who} in time, and the baseline {amount(then)}."
        whole = model.size()["vertices"] if model.is_access else 1
        before = stored.size if stored else whole
        if before is None or self.found.of_cycles:
            return ""
        other = f"{'the baseline' if stored else 'a whole one'} {before:,}"
        if model.is_access and now < before:
            return f"The network serves {count(now, 'vertex')}, and {other}."
        if not model.is_access and now > before:
            return f"The network has {count(now, 'component')}, and {other}."
        return self._new_entries() if self._is_pinned else ""

    def _new_entries(self) -> str:
        """Name the unserved entry points, behind which nothing is checked."""
        model = self._model
        new = [*filter(model.has, np.setdiff1d(model.network.starts, model.served))]
        entries = f"{count(len(new), 'new entry point')}: {model.names.which(new, 50)}"
        return f"The network has {entries}." if new else ""


class CycleCheck(Check):
    """Compares the edges that lie on cycles with those that a baseline accepts."""

    _NOUN, _OF = "edge", " on a cycle"

    def _found(self, least: float) -> Baseline:
        graph = indexed(self._model.graph)
        label, (tails, heads) = strong_labels(graph.succ), graph.ends()
        inside = label.take(tails) == label.take(heads)
        edges = graph.vertex_index.take_pairs(tails[inside], heads[inside])
        return Baseline([], list(dict.fromkeys(edges)), of_cycles=True)

    def _table(self, of: str, parts: Sequence[Any]) -> Table:
        """List first the edges that most of the new cycles pass: the likely causes."""
        names = self._model.names

        def rows() -> Iterator[Row]:
            cycles = map(self._shortest_cycle, parts[:: len(parts) // _MOST_CYCLES + 1])
            uses = Counter(step for cycle in cycles for step in pairwise(cycle))
            for k, edge in enumerate(sorted(parts, key=lambda edge: -uses[edge])):
                way = names.way(names.links.copies(*names.indices(edge).tolist())[0])
                remark = self._way_back(edge) if k < _MOST_CYCLES else ""
                yield Row(names, "edge", ways=[way], remark=remark)

        table = failure_table(of, [], rows)
        return replace(table, affects="", total=partial(len, parts))

    def _shortest_cycle(self, edge: Edge) -> list[Vertex]:
        """Return its vertices, which start with the edge and end where it starts."""
        graph = indexed(self._model.graph)
        (tail, head), tails = graph.vertex_index.indices(edge).tolist(), graph.ends()[0]
        usable, start = np.ones(len(tails), np.uint8), np.array([head], np.int32)
        via, backwards = search(graph.succ, usable.data, start.data), [tail]
        while backwards[-1] != head:
            backwards.append(tails.item(via[backwards[-1]]))
        return graph.vertex_index.take([tail, *backwards[::-1]])

    def _way_back(self, edge: Edge) -> str:
        _, *steps = map(self._model.names.spelled_by_name, self._shortest_cycle(edge))
        if len(steps) > 2 * _END_STEPS + 1:
            steps[_END_STEPS:-_END_STEPS] = [f"({len(steps) - 2 * _END_STEPS:,} more)"]
        return f"and back: {' -> '.join(steps)}" if len(steps) > 1 else ""


def check_of(
    model: Model, file: str | None, least: float, *, update: bool, cycles: bool
) -> Check:
    """Return the check that is asked for, or else the one that the baseline is of."""
    stored = None
    if file is not None:
        stored = _read_baseline(file, to_replace=update)
        model.network.files.append(Path(file))
    if not (cycles or (stored and stored.of_cycles)):
        return Check(model, file, stored, least, update=update)
    if model.names_ends or least:
        raise ArgumentError(
            f"a check of cycles takes no {argument('sources')}, {argument('targets')} "
            f"or {argument('min_cut_off')}"
        )
    if stored and not stored.of_cycles:
        raise ArgumentError(
            f"{title(file)} holds single points of failure; {argument('cycles')} needs "
            "a baseline of its own"
        )
    return CycleCheck(model.among_all(), file, stored, 0, update=update)


def _pinned(model: Model, stored: Baseline | None, update: bool) -> Model:
    """Ask what the baseline asked. A gate must not change with the graph.

    A service that loses its last caller must not pass for an entry point, so the
    sources stay too, unless the file names its roots or the baseline is being updated.
    """
    if stored is None or model.names_ends or model.about or stored.typed != NO_ENDS:
        return model
    if stored.named == NO_ENDS:
        return model.among_all()
    graph = model.network.graph
    if update or graph.roots:
        return replace(model, about="access")
    if not (sources := [v for v in stored.named.sources if v in graph]):
        raise ArgumentError(
            "the network has none of the baseline's sources; "
            f"{argument('update_baseline')} takes those that it has now"
        )
    return replace(model, sources=model.names.indices(sources).tolist())
