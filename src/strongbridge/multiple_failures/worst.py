"""The worst k failures together, by a search."""

import operator
from collections.abc import Callable
from typing import Any, SupportsIndex, overload

import numpy as np

from strongbridge._inputs.hints import PartKind, V
from strongbridge._inputs.vertex_index import show
from strongbridge._kernels.worst.remains import remains_of
from strongbridge._kernels.worst.search import WorstSearch
from strongbridge.access import Access
from strongbridge.connectivity import Connectivity
from strongbridge.errors import ArgumentError, ArgumentTypeError
from strongbridge.graph import GraphLike
from strongbridge.multiple_failures.snapshot import Snapshot
from strongbridge.results import Failure, Loss


@overload
def worst_failures(
    question: Access[V], k: SupportsIndex, *, of: PartKind = "vertices"
) -> Loss[V]: ...
@overload
def worst_failures(
    question: Connectivity[V] | GraphLike[V],
    k: SupportsIndex,
    *,
    of: PartKind = "vertices",
) -> Failure[V]: ...
def worst_failures(
    question: Any, k: SupportsIndex, *, of: PartKind = "vertices"
) -> Any:
    """Search for at most `k` parts whose failure together does the most harm.

    This is a search, not a proof: a worse set may exist. The result is the same in
    every run, and never milder than taking the worst single failure `k` times.

    Parameters
    ----------
    question : Connectivity, Access or graph-like
        What is asked, with its weights. A graph stands for its `Connectivity`.
    k : int
        The most parts that may fail.
    of : {"vertices", "edges", "streets"}, default "vertices"
        What fails. A street is an edge with its twin. No source or target is chosen.

    Returns
    -------
    Failure or Loss
        The `Failure` that leaves the fewest pairs strongly connected, or for an
        `Access` the `Loss` that leaves the least weight served.

    Notes
    -----
    It takes about as long as 8 rankings for each of the parts, but at least as long
    as 240, and a fraction of a second even on a small graph.

    Examples
    --------
    >>> import strongbridge as sb
    >>> ring = [(v, (v + 1) % 8) for v in range(8)]
    >>> worst = sb.worst_failures(ring + [(v, u) for u, v in ring], 2, of="streets")
    >>> worst.cut_off, worst.lost_pairs
    (4, 16)
    """
    snapshot = Snapshot(question, of)
    check_size(snapshot, k, "k")
    return snapshot.failure(worst_parts(snapshot, k, lambda done, total: None))


def check_size(snapshot: Snapshot, k: Any, what: str) -> None:
    """Raise unless `k` parts can fail. `what` is the caller's name for `k`."""
    parts, ends, spared = snapshot.parts, snapshot.ends, snapshot.spared
    count = len(np.unique(parts.owners()))
    if parts.of_vertices:
        count = snapshot.graph.n_vertices - len(spared)
    if isinstance(k, bool) or not hasattr(k, "__index__"):
        raise ArgumentTypeError(f"{what} must be an integer, not {show(k)}")
    if k < 0:
        raise ArgumentError(f"{what} is {k}, but it cannot be negative")
    if k > count:
        others = " besides sources and targets" * (parts.of_vertices and bool(ends))
        raise ArgumentError(
            f"{what} is {k:,}, which is more than the number of "
            f"{snapshot.of}{others}, {count:,}"
        )


def worst_parts(
    snapshot: Snapshot, k: SupportsIndex, report: Callable[[int, int], None]
) -> list[int]:
    """Do as `worst_failures`, but return the parts' numbers, and report progress."""
    legs = snapshot.legs()
    remains = remains_of(snapshot.parts, snapshot.weights, legs, snapshot.spared)
    search = WorstSearch(remains, operator.index(k))
    for done, total in search.steps():
        report(done, total)
    return search.best
