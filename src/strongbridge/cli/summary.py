"""The summary that `analyze` prints for people."""

from collections.abc import Iterator, Sequence

from strongbridge import Graph
from strongbridge.cli import failures
from strongbridge.cli.acyclic import no_cycle_lines
from strongbridge.cli.files import title
from strongbridge.cli.question import access_in_words
from strongbridge.cli.savings import savings_lines
from strongbridge.cli.text import INDENT, Aside, Heading, count, paragraph
from strongbridge.cli.vertices import Names
from strongbridge.formats import Reading
from strongbridge.views.rows import listing
from strongbridge.views.summary import Rankings, Summary

_TRY_PAIRS = "`strongbridge pairs` finds what two failures would cut off together."


def headline(file: str, graph: Graph) -> str:
    vertices, edges = count(graph.n_vertices, "vertex"), count(graph.n_edges, "edge")
    return Heading(f"{title(file)}: {vertices}, {edges}")


def what_was_read(reading: Reading) -> Iterator[str]:
    yield f"Read as {reading.title}."
    yield from reading.notes
    if repeats := reading.repeated_edges:
        kept = reading.graph.multigraph
        fate = "kept as parallel" if kept else "merged"
        other = "--no-multigraph merges" if kept else "--multigraph keeps"
        yield f"{count(repeats, 'repeated edge')} {fate} ({other} repeats)."
    else:
        yield "No repeated edges."
    if reading.self_loops:
        yield f"{count(reading.self_loops, 'self-loop')}, with no effect here."
    else:
        yield "No self-loops."


class SummaryText:
    """With `fold`, a row is a weak spot; without, a single failure."""

    def __init__(self, summary: Summary, *, fold: bool) -> None:
        self._summary, self._case, self._fold = summary, summary.case, fold
        self._names = Names(summary.case.graph)

    def lines(self, notes: Sequence[str]) -> Iterator[str]:
        summary, case = self._summary, self._case
        yield headline(summary.file, case.graph)
        yield from map(Aside, paragraph(" ".join(notes)))
        if summary.savings is not None:
            yield from savings_lines(summary.savings, summary.reading.unit, summary.top)
            asks_more = summary.by or summary.groups is not None or not self._fold
            if not asks_more and case.weights is None:
                return
        if case.leads_with_access and (case.asks_access or case.graph.n_edges):
            yield from self._access()
            if case.asks_access or summary.groups is not None:
                return
        if summary.components[1] < 2:
            yield from no_cycle_lines(case.connectivity)
        else:
            yield from self._connectivity()

    def _access(self) -> Iterator[str]:
        summary, rankings = self._summary, self._summary.access
        served = f"{summary.served:,} of {count(self._case.graph.n_vertices, 'vertex')}"
        yield ""
        yield from paragraph(
            f"{access_in_words(self._case, self._names)} "
            f"{served} {'is' if summary.served == 1 else 'are'} served."
        )
        harm = "lengthens a route" if rankings.by == "delay" else "cuts something off"
        if summary.groups is not None:
            yield from self._groups(rankings)
        elif not rankings.vertices and not rankings.edges:
            yield from paragraph(f"No single failure {harm}{self._but_the_ends()}.")
            if rankings.by != "delay":
                yield _TRY_PAIRS
        else:
            yield from paragraph(
                f"Single failures, each of which {harm}{self._but_the_ends()}:"
            )
            yield INDENT + count(len(rankings.vertices), "vertex")
            yield INDENT + count(len(rankings.edges), "edge")
            yield from self._tables(rankings)

    def _but_the_ends(self) -> str:
        access = self._case.access
        ends = {"source": access.sources, "target": access.targets}
        only = [f"the only {end}" for end, found in ends.items() if len(found) == 1]
        return f", leaving aside {' and '.join(only)}" if only else ""

    def _connectivity(self) -> Iterator[str]:
        rankings = self._summary.connectivity
        yield ""
        yield from paragraph(self._shape())
        if self._summary.groups is not None:
            yield from self._groups(rankings)
        elif not rankings.vertices and not rankings.edges and self._case.area:
            yield "There is no single point of failure inside the area."
        elif not rankings.vertices and not rankings.edges:
            yield from paragraph(
                "There is no single point of failure: 0 strong articulation points "
                "and 0 strong bridges. Whichever vertex or edge fails, the vertices "
                "that reach each other still do."
            )
            yield _TRY_PAIRS
        else:
            yield (
                "Single points of failure, each of which splits a component on its own:"
            )
            points = count(len(rankings.vertices), "strong articulation point")
            yield f"{INDENT}{points} (vertices)"
            yield f"{INDENT}{count(len(rankings.edges), 'strong bridge')} (edges)"
            yield from self._tables(rankings)

    def _shape(self) -> str:
        components, largest = self._summary.components
        if components == 1:
            return "Every vertex can reach every other: the network is one component."
        permille = 1000 * largest // self._case.graph.n_vertices  # never rounds to 100%
        share = f" ({permille / 10}%)" if permille else ""
        return (
            f"The network has {components:,} components: groups in which every "
            f"vertex can reach every other. The largest has {largest:,} "
            f"vertices{share}."
        )

    def _columns(self, rankings: Rankings) -> list[failures.Column]:
        weighted, delay = self._case.weights is not None, rankings.by == "delay"
        return failures.columns_of(rankings.question, weighted=weighted, delay=delay)

    def _tables(self, rankings: Rankings) -> Iterator[str]:
        if not self._summary.top:
            return
        numbers, used, twins, border = self._columns(rankings), [], False, False
        folded = failures.ALIKE if rankings.by == "delay" else failures.LESSER
        for found in rankings.listings(self._summary.top, fold=self._fold):
            shows = self._fold and (folded is failures.LESSER or found.kind == "edge")
            used += (columns := numbers + [folded] * shows)
            twins |= any(row.both_ways for row in found.rows)
            border |= any(row.near_border for row in found.rows)
            heading = "Worst vertices" if found.kind == "vertex" else "Worst edges"
            lines = failures.failure_table(found, columns, self._names)
            yield from failures.ranked(heading, found, lines)
        yield ""
        yield from failures.legend(used, twins=twins, border=border)
        if self._fold:
            yield Aside("--every-failure gives each failure a row of its own.")

    def _groups(self, rankings: Rankings) -> Iterator[str]:
        summary, columns = self._summary, self._columns(rankings)
        harmful, total = summary.group_rows, len(summary.groups or ())
        harm = "lengthen a route" if rankings.by == "delay" else "cut something off"
        groups = f"Of {count(total, 'group')}, {len(harmful):,}"
        yield f"{groups} would {harm} by failing whole."
        if harmful and summary.top:
            found = listing("group", harmful, summary.top, len(harmful))
            lines = failures.failure_table(found, columns, self._names)
            yield from failures.ranked("Worst groups", found, lines)
            yield ""
            yield from failures.legend(columns)
