"""`what-if`: what some failures, all at once, cut off, and which few are worst."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from strongbridge._inputs.links import Numbers, flags_at
from strongbridge._inputs.wording import clipped, count, series
from strongbridge.access import Access
from strongbridge.errors import Error
from strongbridge.questions.caller import report
from strongbridge.questions.described_setting import in_doubt
from strongbridge.questions.findings import (
    NOTHING,
    NOUNS,
    Column,
    Findings,
    Layers,
    Record,
    Row,
    Table,
)
from strongbridge.questions.model import Model, joined
from strongbridge.questions.names import MOST_NAMED, Way
from strongbridge.questions.searches import worst_together
from strongbridge.questions.waits import Diversion, Waits
from strongbridge.questions.weak_spots import usual_criterion
from strongbridge.questions.words import (
    INDENT,
    Heading,
    amount,
    counts,
    is_are,
    paragraph,
    sample,
)

NO_WAY_ROUND = "There is no way round the longest closed stretch, from end to end."
_NO_PROOF = "This is not a proof: a worse set may exist."
_SHEET = "kind", "vertex", "name"
_LAYERS = Layers(
    "failed_edges", "failed_vertices", "cut_off", "cut_off_vertices", "ways_round"
)


def why_unmeasured(model: Model) -> str:
    """Return why routes cannot be measured, or "". Raise if a limit needs them."""
    try:
        _ = model.lengths
    except Error as problem:
        if model.limit is not None:
            raise
        return str(problem)
    return ""


class Closure:
    """Some vertices and edges that fail together, and all that there is to say of it.

    `row` has the numbers, and `table` is the table of that one row.
    """

    def __init__(
        self, model: Model, vertices: Sequence[int], ways: Sequence[Way]
    ) -> None:
        self.model, self._names, self._waits = model, model.names, Waits(model)
        self.row = row = model.without(vertices, ways, "closure")
        self._why_unmeasured = why_unmeasured(model)
        is_of_roads = model.network.has_lengths or model.names.has_streets
        self._has_roads = bool(is_of_roads and row.ways and not self._why_unmeasured)
        columns = model.columns(delay=model.names_ends)
        if not self._why_unmeasured:
            columns += self._describe(row)
        elif model.names_ends:
            row.values["delay"] = None
        self.table = Table(
            ".",
            "",
            [*columns, *model.marks],
            lambda: [row],
            by=usual_criterion(model),
            top=None,
            least=1,
            each=self._each,
            sheet=_SHEET,
            layers=_LAYERS,
            tab="closure",
            facts=self._facts,
        )

    def findings(self, heading: Iterable[str], notes: Sequence[str] = ()) -> Findings:
        """Return the whole answer, whose text starts with some lines."""
        model, main, story = self.model, self.table, partial(self._story, list(heading))
        tables = [main] if model.limit is None else [main, self._late_table()]
        return Findings(model, tables, story, self._totals, main, notes=notes)

    @cached_property
    def _ways_round(self) -> list[Diversion]:
        return self._waits.end_to_end(self.row.ways, self.row.indices)

    def _describe(self, row: Row) -> list[Column]:
        """Give the row its waits and its ways round. Return their columns."""
        columns = self._waits.columns(in_sheet=False)
        if has_waits := self.model.names_ends or self.model.limit is not None:
            self._waits.describe(row)
        if self._has_roads:
            of_the_worst_hit = row.find_route
            self._waits.with_route(row, lambda: self._ways_round)
            end_to_end = row.find_route
            row.find_route = lambda: [*end_to_end(), *of_the_worst_hit()]
        return columns if has_waits else columns[-1:] if self._has_roads else []

    @cached_property
    def _late(self) -> Numbers:
        model = self.model
        return NOTHING if model.limit is None else model.late_vertices(self.row)

    def _late_table(self) -> Table:
        """Return who is late, for the CSV and the GIS."""
        row = Row(self._names, "late", region=self._late.copy)
        each = partial(self._vertex_rows, "late", self._late)
        layers = Layers(streets="late", points="late_vertices")
        return Table(
            "", "", [], lambda: [row], top=None, each=each, sheet=_SHEET, layers=layers
        )

    def _vertex_rows(self, kind: str, vertices: Numbers) -> Iterator[Row]:
        for v in vertices.tolist():
            yield Row(self._names, "vertex", [v], values={"kind": kind})

    def _each(self) -> Iterator[Row]:
        """Yield the closure, and then each vertex that it cuts off."""
        yield replace(self.row, values=self.row.values | {"name": self.row.name})
        yield from self._vertex_rows("cut_off", self.row.region())

    @cached_property
    def _pieces(self) -> list[Numbers]:
        """The components that the cut-off vertices form, largest first."""
        left = set(self.row.affected)
        pieces = self.row.effect.components() if left else ()
        return [np.sort(self._names.indices(p)) for p in pieces if p <= left]

    @cached_property
    def _dependents(self) -> Numbers:
        """The surviving vertices that could reach a failed part."""
        row, names = self.row, self._names
        if not (ends := {*row.vertices, *(u for u, _ in row.edges)}):
            return NOTHING
        found = names.indices(Access(self.model.graph, None, ends).served())
        return np.extract(~flags_at(row.indices, names.links.n)[found], found)

    def _totals(self, top: int | None) -> Record:
        model, named = self.model, self._names.vertices
        found = {"cut_off_vertices": self.row.affected[:top]}
        if model.limit is not None:
            found["late_vertices"] = named(self._late[:top])
        if model.is_access:
            dependents = named(self._dependents[:top])
            return found | model.access_record() | {"dependents": dependents}
        return found | {"cut_off_components": [*map(named, self._pieces[:top])]}

    def _story(self, heading: list[str], top: int | None) -> Iterator[str]:
        model = self.model
        yield from heading
        yield from self._of_access(top) if model.is_access else self._of_pairs(top)
        if self._has_roads and not self._ways_round:
            yield from ("", NO_WAY_ROUND)
        for way_round in self._ways_round if self._has_roads else ():
            said = self._waits.in_words(way_round, with_ends=True)
            yield from ("", f"{said[0].upper()}{said[1:]}.")
        if self.row.get("border"):
            yield from ("", in_doubt(self.row.at_most))
        is_of_routes = model.names_ends and not model.network.has_few_cycles
        if is_of_routes or not model.is_access:
            return
        yield ""
        if len(found := self._dependents):
            yield Heading(f"Depending on what failed: {count(len(found), 'vertex')}")
            yield from self._names.listed(found, top)
        else:
            yield "Nothing depends on what failed: no other vertex could reach it."

    def _facts(self) -> Record:
        """Return the ends and the words of each way round, if there can be any."""
        if not self._has_roads:
            return {}
        rounds = [
            (found.ways[0].tail, found.ways[-1].head, self._waits.in_words(found))
            for found in self._ways_round
        ]
        return {"rounds": rounds}

    def _of_access(self, top: int | None) -> Iterator[str]:
        model, row, lost = self.model, self.row, self.row.region()
        weighted, said = model.weights is not None, [model.in_words()]
        if len(lost):
            weight = f", of weight {amount(row.cut_off)}," if weighted else ""
            who = f"{count(len(lost), 'vertex')}{weight} {is_are(len(lost))}"
            said.append(f"{who} no longer served.")
        elif row.cut_off:
            weight = f"of weight {amount(row.cut_off)}"
            said.append(f"Places {weight}, along the streets, are no longer served.")
        else:
            said.append("Every other vertex that was served still is.")
        if model.limit is not None:
            limit = model.network.measure.say_limit()
            late = f"This puts {model.who(row.late)} past {limit}, or cuts them off."
            said += model.in_time_in_words(), late
            if row.get("border"):
                said.append("A way outside the map counts as too long.")
        if model.names_ends and self._why_unmeasured:
            said.append(f"The delay is unknown: {self._why_unmeasured}.")
        elif row.sentence:
            said += row.sentence, model.unit_in_words()
        elif model.names_ends and model.limit is None and not row.delay:
            said.append("No route that is left gets longer.")
        yield " ".join(said)
        if len(self._late):
            yield from ("", Heading("Late"), *self._names.listed(self._late, top))
        if len(lost):
            yield from ("", Heading("No longer served"), *self._names.listed(lost, top))

    def _of_pairs(self, top: int | None) -> Iterator[str]:
        row, pieces = self.row, self._pieces
        if not pieces and not row.cut_off:
            yield (
                "Nothing is cut off: the remaining vertices that reached each other "
                "still do."
            )
            return
        cut_off = count(sum(map(len, pieces)), "vertex")
        pairs = f"{amount(row.lost_pairs)} pair{'' if row.lost_pairs == 1 else 's'}"
        if self.model.weights is None:
            largest = f"largest with {count(row.largest, 'vertex')}"
        else:
            cut_off = f"{cut_off} of weight {amount(row.cut_off)}"
            pairs = f"by weight {pairs}"
            largest = f"heaviest with a weight of {amount(row.largest)}"
        yield (
            f"This cuts off {cut_off}, and {pairs} of vertices can no longer reach "
            f"each other both ways. It leaves {row.n_components:,} components, the "
            f"{largest}."
        )
        if pieces:
            yield from ("", Heading("Cut off"), *self._names.grouped(pieces, top))


def what_if(
    model: Model, vertices: Sequence[int], edges: Sequence[int], notes: Sequence[str]
) -> Findings:
    """Say what some vertices and edges cut off by failing together."""
    names = model.names
    closure = Closure(model, vertices, [*map(names.way, edges)])
    vertices, ways = closure.row.indices, closure.row.ways
    if len(vertices) + len(ways) <= MOST_NAMED:
        failed = series([*map(names.spelled, vertices), *map(names.spelled, ways)])
        failed = failed or "anything more"
    else:
        failed = counts(len(vertices), len(ways))
        if common := [k for k, _ in Counter(map(names.name, ways)).most_common() if k]:
            failed += f", on {sample(map(clipped, common), len(common), 60)}"
        elif vertices:
            failed += f": {names.which(vertices, 60)}"
    return closure.findings(map(Heading, paragraph(f"Without {failed}")), notes)


def worst(model: Model, k: int, of: str) -> Findings:
    """Search for the k parts that together do most harm."""
    is_settled = model.names_ends or model.about or model.network.graph.roots
    if not is_settled and model.network.on_cycles:
        model = model.among_all()  # however few the cycles, the job is to break them up
    listener = partial(report, f"Searching for the worst {of}")
    parts = worst_together(model, k, of, listener)
    closure = Closure(model, *joined(parts))
    closure.table.facts = (closure.table.facts() | {"caveat": _NO_PROOF}).copy

    def heading() -> Iterator[str]:
        if not parts:
            yield (
                f"The search found no way for {count(k, NOUNS[of])} to cut anything "
                "off. That is not a proof that there is none."
            )
            return
        which = NOUNS[of] if len(parts) == 1 else count(len(parts), NOUNS[of])
        yield Heading(f"The worst {which} that the search found")
        for vertices, ways in parts:
            part, both_ways = (ways or vertices)[0], len(ways) > 1
            yield INDENT + model.names.spelled(part, both_ways=both_ways)
        yield ("More would add nothing. " if len(parts) < k else "") + _NO_PROOF

    return closure.findings([*heading(), ""])
