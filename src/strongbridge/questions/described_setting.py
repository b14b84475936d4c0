"""What every answer says of its question, in sentences and in headings of columns."""

from collections.abc import Iterator

from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.wording import count
from strongbridge.errors import ArgumentError
from strongbridge.questions.caller import argument, title
from strongbridge.questions.findings import Column, Record
from strongbridge.questions.measure import unit_named
from strongbridge.questions.setting import Setting
from strongbridge.questions.words import INDENT, Heading, amount, sample

_NEAR_BORDER = "more is cut off, unless roads beyond the edge of the map make up for it"
_BORDER = [
    Column(
        "at_most",
        "At most",
        "what is cut off if no road beyond the map helps",
        show=lambda row: row.at_most if row.border else None,
        is_amount=False,
    ),
    Column("border", "*", _NEAR_BORDER, is_amount=False),
]


def in_doubt(at_most: float) -> str:
    """Say that a failure may do more harm than its firm number."""
    return (
        "That holds if the roads that leave the map meet outside it. If they do not, "
        f"this cuts off {amount(at_most)}."
    )


class DescribedSetting(Setting):
    """A `Setting` that can put itself into words. None of that needs an analysis."""

    def columns(self, *, delay: bool = False) -> list[Column]:
        """Return the columns of a failure's row."""
        weighted = self.weights is not None
        heading = "Weight cut off" if weighted else "Cut off"
        what = "the total weight" if weighted else "the vertices"
        if self.is_access:
            lost = f"{what} that {'is' if weighted else 'are'} no longer served"
            found = [self.delay_column(" times the weight" * weighted)] if delay else []
            if self.limit is not None:
                limit = self.network.measure.say_limit()
                late = f"{what} within {limit} today, and past that or cut off then"
                found.append(Column("late", "Late", late))
            return [*found, Column("cut_off", heading, lost)]
        pairs = "pairs of vertices that can no longer reach each other both ways"
        pairs += ", each counted as the product of its weights" if weighted else ""
        main = f"the {'heaviest' if weighted else 'largest'} piece that is left"
        return [
            Column("lost_pairs", "Lost pairs", pairs),
            Column("cut_off", heading, f"{what} parted from {main}"),
            Column("n_components"),
            Column("largest"),
        ]

    def delay_column(
        self, each: str, over: str = "all that still have a route"
    ) -> Column:
        """Return the column of delays. The text gives a sum in a unit that suits it."""
        measure = self.network.measure
        extra = f"the extra {'time' if measure.is_time else 'distance'}{each}"
        meaning = f"{extra}, summed over {over}"
        if measure.unit is None:
            return Column("delay", "Delay", meaning, measure.unit_name)
        return Column(
            "delay", "Delay", meaning, show=lambda row: measure.say(row.delay)
        )

    def who(self, weight: float) -> str:
        """Return a weight in the user's words, such as "412 buildings"."""
        if self.weights is None:
            return count(weight, "vertex")
        if self.noun is None:
            return f"a weight of {amount(weight)}"
        return f"{amount(weight)} {self.noun[weight != 1]}"

    @property
    def marks(self) -> list[Column]:
        """The columns that put a failure's numbers in doubt."""
        return _BORDER if "border" in self.network.graph.attributes else []

    def size(self) -> Record:
        """Return the numbers of vertices and of edges that are open."""
        return {"vertices": self.graph.n_vertices, "edges": self.graph.n_edges}

    def headline(self) -> str:
        """Return the first line of an answer: the file and its size."""
        n, m = self.size().values()
        return Heading(
            f"{title(self.network.file)}: {count(n, 'vertex')}, {count(m, 'edge')}"
        )

    def in_words(self) -> str:
        """Say what the sources and targets are, and why if nobody named them."""
        if not self.is_access:
            return ""
        sources, targets = (
            sample(map(self.names.spelled, leg), len(leg), 60) for leg in self.ends
        )
        if self.names_ends:
            legs = [
                f"{way} {x}" for way, x in (("from", sources), ("to", targets)) if x
            ]
            return f"This is about access {', and '.join(legs)}."
        if self.network.graph.roots:
            roots = "the roots that the file names"
            return f"This is about access from {roots}: {sources}."
        why = "Fewer than half the vertices lie on cycles, so this"
        return (
            f"{why if self.network.has_few_cycles else 'This'} is about access from "
            f"where no edge enters: {sources}. (--from names other sources.)"
        )

    def unit_in_words(self) -> str:
        """Say what distances or times are measured in."""
        measure, reading = self.network.measure, self.network.reading
        if measure.is_time and self.network.extract:
            return "Times are at the speed limits or usual speeds, with no traffic."
        if measure.is_time:
            key = measure.key or ""
            column = reading.columns.get(key, key) if reading else key
            unit = unit_named(column) or measure.unit
            return f"Times are those of {show(column)}, taken as {unit and unit.name}."
        if self.network.has_lengths:
            return f"Distances are in {self.network.distance_unit}."
        return "The edges have no lengths, so distances are counted in steps."

    def refuse_limit(self, asked: str) -> None:
        """Raise if there is a limit, which the call that is `asked` cannot go by."""
        if self.limit is not None:
            raise ArgumentError(
                f"{asked} goes by who is cut off, and not by who is late. Ask it "
                f"without {argument('limit')}."
            )

    def no_cycle(self) -> Iterator[str]:
        """Yield why connectivity has nothing to show, if there is no cycle."""
        if self.sizes.max(initial=0) > 1:
            return
        yield ""
        if not self.graph.n_edges:
            yield "The graph has no edges, so there is nothing for a failure to cut."
            return
        yield (
            "The graph has no cycle, leaving aside any self-loops: no two vertices "
            "reach each other both ways, so no failure can part them. To see what "
            "every route from a given start must pass through, ask for its "
            "dominators:"
        )
        yield f"{INDENT}strongbridge dominators FILE --root START"
