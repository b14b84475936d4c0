"""What to say of a graph with no cycle, where connectivity has nothing to show."""

from collections.abc import Iterator

from strongbridge import Connectivity
from strongbridge.cli.text import INDENT, paragraph


def no_cycle_lines(analysis: Connectivity) -> Iterator[str]:
    """Yield a gap and a pointer to dominators, or nothing if there is a cycle."""
    graph = analysis.graph
    if len(analysis.strong_components()) < graph.n_vertices:
        return
    yield ""
    if not graph.n_edges:
        yield "The graph has no edges, so there is nothing for a failure to cut."
        return
    yield from paragraph(
        "The graph has no cycle, leaving aside any self-loops: no two vertices reach "
        "each other both ways, so no failure can part them. To see what every route "
        "from a given start must pass through, ask for its dominators:"
    )
    yield f"{INDENT}strongbridge dominators FILE --root START"
