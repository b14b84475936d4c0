"""The search behind `what-if --worst`."""

from collections.abc import Iterator

from strongbridge.cli.bar import reporting
from strongbridge.cli.text import INDENT, Heading, count, paragraph
from strongbridge.cli.vertices import Names
from strongbridge.several.snapshot import Snapshot
from strongbridge.several.worst import worst_parts
from strongbridge.views.case import Case
from strongbridge.views.closure import Closure
from strongbridge.views.pairs import PartNames
from strongbridge.views.rows import NOUNS


class Worst:
    """The worst k parts that the search finds, and their `closure`."""

    def __init__(self, case: Case, k: int, of: str) -> None:
        if case.leads_with_access and not case.asks_access and not case.graph.roots:
            # However few vertices lie on cycles, the job is then to break those up.
            sizes = map(len, case.connectivity.strong_components()[:1])
            case.leads_with_access = max(sizes, default=0) < 2
        self._k, self._snapshot = k, Snapshot(case.question, of)
        with reporting(f"Searching for the worst {of}") as report:
            self._parts = worst_parts(self._snapshot, k, "--worst", report)
        parts = self._snapshot.parts
        if parts.of_vertices:
            self.closure = Closure(case, self._snapshot.named(self._parts), [])
        else:
            edges = [e for part in self._parts for e in parts.edges_of(part)]
            self.closure = Closure(case, [], edges)

    def lines(self, names: Names) -> Iterator[str]:
        """Yield the parts, and what is known of them."""
        noun = NOUNS[self._snapshot.of]
        if not self._parts:
            yield from paragraph(
                f"The search found no way for {count(self._k, noun)} to cut anything "
                "off. That is not a proof that there is none."
            )
            yield ""
            return
        yield Heading(
            f"The worst {count(len(self._parts), noun)} that the search found"
        )
        texts = map(PartNames(self._snapshot, names).text, self._parts)
        yield from (INDENT + text for text in texts)
        fewer = "More would add nothing. " * (len(self._parts) < self._k)
        yield from paragraph(f"{fewer}This is not a proof: a worse set may exist.")
        yield ""
