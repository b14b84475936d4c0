"""Rows for what no ranking lists: any street by its name, and whatever is clicked."""

import json
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from strongbridge._inputs.wording import count
from strongbridge.errors import ArgumentError
from strongbridge.page.atlas import shortened
from strongbridge.page.charts import packed
from strongbridge.page.scenario import Scenario
from strongbridge.page.scenes import Entry, exact, key_of, without_blanks
from strongbridge.page.steps import Edits, step_at
from strongbridge.questions.findings import NOTHING, Record
from strongbridge.questions.grouping import groups_by
from strongbridge.questions.model import Model
from strongbridge.questions.what_if import Closure


class Trial:
    """Some parts to close. What that costs is worked out only for their `entry`."""

    def __init__(
        self,
        scenario: Scenario,
        vertices: Sequence[int],
        edges: Sequence[int],
        name: str = "",
    ) -> None:
        self._scenario, self._atlas = scenario, scenario.atlas
        self._vertices, self.edges, self.name = vertices, edges, name

    @cached_property
    def key(self) -> str:
        atlas = self._atlas
        first = [step_at("", atlas, atlas.names.way(e)) for e in self.edges[:1]]
        return key_of(self.name, [atlas.ids[v] for v in self._vertices], first)

    @property
    def entry(self) -> Entry:
        """Its row, which is not kept: that holds the arrays of a pass."""
        scenario, model = self._scenario, self._scenario.model
        closure = Closure(model, self._vertices, [*map(model.names.way, self.edges)])
        return Entry(scenario, model, closure.table, closure.row)

    def record(self) -> Record:
        if not self.name:
            found = self.entry.record() | {"key": self.key}
            return {key: value for key, value in found.items() if key != "numbers"}
        names, edges = self._atlas.names, np.array(self.edges)
        ends = np.append(names.links.tails[edges], names.links.heads[edges])
        beside = [name for name in names.streets_at(ends) if name != self.name]
        size = count(len(np.unique(self._atlas.line[edges])), "segment")
        extent = f"the whole street: {size}" + (f", off {beside[0]}" if beside else "")
        return {
            "key": self.key,
            "title": shortened(self.name),
            "extent": shortened(extent),
        }

    def scene(self) -> Record:
        entry = self.entry
        return entry.scene() | {"numbers": entry.numbers()} | entry.doubt()

    def outline(self, cut_off: Any) -> Record:
        """Return a scene that only shows where it lies, and any known `cut_off`."""
        lines = np.unique(self._atlas.line[list(self.edges)])
        scene = {"kind": "closure", "lines": packed(lines), "isOutline": True}
        box, numbers = self._atlas.box_around([[]], [lines]), {"cut_off": cut_off}
        return without_blanks(scene | {"box": box, "numbers": numbers})


def streets_of(scenario: Scenario) -> list[Trial]:
    """Return the streets, longest first. Namesakes that lie apart are told apart."""
    model = scenario.model
    if not model.names.has_streets:
        return []
    groups = groups_by(model, "name")
    found = [
        Trial(scenario, *groups.of(k), name) for k, name in enumerate(groups.names)
    ]
    return sorted(found, key=lambda street: -len(street.edges))


def quick_cut_offs(model: Model, streets: Sequence[Trial]) -> list[Any]:
    """Return what each street cuts off, or None if that takes a pass over the graph."""
    if not streets:
        return []
    owners = np.repeat(np.arange(len(streets)), [len(s.edges) for s in streets])
    edges = np.concatenate([street.edges for street in streets])
    tried = model.try_groups(len(streets), (NOTHING, NOTHING), (owners, edges))
    found = tried.numbers.get("cut_off", tried.known).tolist()
    return [exact(n) if k else None for n, k in zip(found, tried.known, strict=True)]


def clicked(scenario: Scenario, text: str) -> Trial:
    """Return what one step would close. The step is given as JSON."""
    try:
        step: Any = json.loads(text)
    except (ValueError, RecursionError):
        raise ArgumentError("the part in the address is damaged") from None
    edits = Edits(scenario.atlas, [step])
    return Trial(scenario, edits.vertices, edits.edges)
