"""Rows for what no ranking lists: any street by its name, and whatever is clicked."""

import json
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from strongbridge._inputs.wording import count
from strongbridge.errors import ArgumentError
from strongbridge.page.charts import packed
from strongbridge.page.drawn_graph import shortened
from strongbridge.page.scenario import Scenario
from strongbridge.page.scenes import PageRow, Tab, exact, key_of, without_blanks
from strongbridge.page.steps import Edits, step_at
from strongbridge.questions.findings import NOTHING, Record
from strongbridge.questions.grouping import groups_by
from strongbridge.questions.model import Model
from strongbridge.questions.what_if import Closure

_Parts = tuple[Sequence[int], Sequence[int]]  # vertices, and edges


class Unranked:
    """The row of some parts to close: a whole street by its `name`, or what is clicked.

    What closing them costs is worked out only for its `entry`.
    """

    def __init__(self, scenario: Scenario, parts: _Parts, name: str = "") -> None:
        self._scenario, self._drawn, self.name = scenario, scenario.drawn, name
        self._vertices, self.edges = parts

    @cached_property
    def key(self) -> str:
        """What an address calls it."""
        drawn = self._drawn
        first = [step_at("", drawn, drawn.names.way(e)) for e in self.edges[:1]]
        return key_of(self.name, [drawn.ids[v] for v in self._vertices], first)

    def is_called(self, key: str) -> bool:
        """Return whether an address names this row."""
        return bool(key) and key == self.key

    @property
    def entry(self) -> PageRow:
        """Its closure's row, which is not kept: that holds the arrays of a pass."""
        scenario, model = self._scenario, self._scenario.model
        closure = Closure(model, self._vertices, [*map(model.names.way, self.edges)])
        return PageRow(Tab(scenario, closure.table, model), closure.row)

    def record(self) -> Record:
        """Return its line in the table, which has no numbers."""
        if not self.name:
            return self.entry.record() | {"key": self.key, "numbers": None}
        names, edges = self._drawn.names, np.array(self.edges)
        ends = np.append(names.links.tails[edges], names.links.heads[edges])
        beside = [name for name in names.streets_at(ends) if name != self.name]
        size = count(len(np.unique(self._drawn.line[edges])), "segment")
        extent = f"the whole street: {size}" + (f", off {beside[0]}" if beside else "")
        title = shortened(self.name)
        return {"key": self.key, "title": title, "extent": shortened(extent)}

    def scene(self) -> Record:
        """Return its scene, with the numbers that its line lacks."""
        entry = self.entry
        return entry.scene() | {"numbers": entry.numbers()} | entry.doubt()

    def outline(self, cut_off: Any) -> Record:
        """Return a scene that only shows where it lies, and any known `cut_off`."""
        lines = np.unique(self._drawn.line[list(self.edges)])
        scene = {"kind": "closure", "lines": packed(lines), "isOutline": True}
        box = self._drawn.places and self._drawn.places.box_around([], lines)
        return without_blanks(scene | {"box": box, "numbers": {"cut_off": cut_off}})


def streets_of(scenario: Scenario) -> list[Unranked]:
    """Return the streets, longest first. Namesakes that lie apart are told apart."""
    model = scenario.model
    if not model.names.has_streets:
        return []
    groups = groups_by(model, "name")
    found = [Unranked(scenario, groups.of(k), n) for k, n in enumerate(groups.names)]
    return sorted(found, key=lambda street: -len(street.edges))


def quick_cut_offs(model: Model, streets: Sequence[Unranked]) -> list[Any]:
    """Return what each street cuts off, or None if that takes a pass over the graph."""
    if not streets:
        return []
    owners = np.repeat(np.arange(len(streets)), [len(s.edges) for s in streets])
    edges = np.concatenate([street.edges for street in streets])
    tried = model.try_groups(len(streets), (NOTHING, NOTHING), (owners, edges))
    found = tried.numbers.get("cut_off", tried.known).tolist()
    return [exact(n) if k else None for n, k in zip(found, tried.known, strict=True)]


def clicked(scenario: Scenario, text: str) -> Unranked:
    """Return what one step would close. The step is given as JSON."""
    try:
        step: Any = json.loads(text)
    except (ValueError, RecursionError):
        raise ArgumentError("the part in the address is damaged") from None
    edits = Edits(scenario.drawn, [step])
    return Unranked(scenario, (edits.vertices, edits.edges))
