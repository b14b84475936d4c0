"""`watch`: the single points of failure, as edges come and go."""

from collections.abc import Iterator
from typing import Any

from strongbridge._inputs.vertex_index import Vertex
from strongbridge._inputs.wording import count
from strongbridge.access import Access
from strongbridge.connectivity import Connectivity
from strongbridge.errors import Error
from strongbridge.formats import Update
from strongbridge.graph import with_values
from strongbridge.questions.findings import Record, edge_records
from strongbridge.questions.model import Model
from strongbridge.questions.words import is_are, sample

KEYS = "line", "change", "kind", "vertex", "source", "target"  # of a change


class Watch:
    """Follows the single points of failure through a stream of updates.

    They are those of access if the model names sources or targets.
    """

    def __init__(self, model: Model) -> None:
        self._names, self._is_access = model.names, model.names_ends
        graph = with_values(model.open_graph, {})  # new edges have no lengths
        self._analysis: Any = Connectivity(graph)
        self._nouns = {"vertex": "strong articulation point", "edge": "strong bridge"}
        if self._is_access:
            ends = (model.names.vertices(leg) or None for leg in model.ends)
            self._analysis = Access(graph, *ends)
            self._nouns = dict.fromkeys(self._nouns, "single point of failure")
        self._cursor, self._served = self._analysis.track_changes(), self._now_served()

    def _now_served(self) -> dict[Vertex, None]:
        return dict.fromkeys(self._analysis.served() if self._is_access else ())

    def at_the_start(self) -> str:
        """Return a phrase that counts the single points of failure."""
        points = len(self._analysis.rank_vertices())
        bridges = len(self._analysis.rank_edges())
        if not self._is_access:
            return " and ".join(map(count, (points, bridges), self._nouns.values()))
        both = f"{count(points, 'vertex')} and {count(bridges, 'edge')}"
        return f"{len(self._served):,} served, and {both} that would each cut some off"

    def apply(
        self, update: Update | Error, file: str
    ) -> tuple[list[str], list[Record]]:
        """Make an update. Return who stops or starts being served, and the changes."""
        analysis = self._analysis
        if isinstance(update, Error):
            raise update
        try:
            (analysis.add_edge if update.added else analysis.remove_edge)(*update.edge)
        except Error as problem:
            name = "<stdin>" if file == "-" else file
            raise Error(f"{name}, line {update.line}: {problem}") from None
        changes, before = self._cursor.poll(), self._served
        self._served, records = self._now_served(), list[Record]()
        for change, points, bridges in (
            ("gone", changes.gone_points, changes.gone_bridges),
            ("new", changes.new_points, changes.new_bridges),
        ):
            start = {"line": update.line, "change": change}
            records += (start | {"kind": "vertex", "vertex": v} for v in points)
            records += (start | {"kind": "edge"} | e for e in edge_records(bridges))
        service = self._service(before, self._served)
        return [f"line {update.line}: {text}" for text in service], records

    def _service(
        self, before: dict[Vertex, None], after: dict[Vertex, None]
    ) -> Iterator[str]:
        """Say who is no longer served. Else a loss would show only as a risk gone."""
        names = self._names
        for state, one, other in ("no longer", before, after), ("now", after, before):
            if changed := [v for v in one if v not in other]:
                known = names.indices([v for v in changed if v in names.graph])
                spelled = map(names.spelled_by_name, changed)
                which = names.where(known, 50) or sample(spelled, len(changed), 50)
                who = f"{count(len(changed), 'vertex')} {is_are(len(changed))}"
                yield f"{who} {state} served: {which}"

    def in_words(self, record: Record) -> str:
        """Return the line of text for one of the changes that `apply` gave."""
        ends = (record[key] for key in ("vertex", "source", "target") if key in record)
        state = "is now" if record["change"] == "new" else "is no longer"
        part, noun = self._names.spelled_by_name(*ends), self._nouns[record["kind"]]
        return f"line {record['line']}: {part} {state} a {noun}"
