"""Double failures, exactly."""

from collections.abc import Callable

from strongbridge._inputs.hints import V
from strongbridge._kernels.base.exact import comparable
from strongbridge._kernels.pairs.intact import IntactTrees
from strongbridge._kernels.pairs.listing import Listing
from strongbridge.access import Access
from strongbridge.connectivity import Connectivity
from strongbridge.graph import GraphLike
from strongbridge.multiple_failures.snapshot import Snapshot
from strongbridge.multiple_failures.spots import PairSpots
from strongbridge.trips import Parts


def rank_pairs(
    question: Connectivity[V] | Access[V] | GraphLike[V], *, of: Parts = "edges"
) -> PairSpots[V]:
    """Return the places that two failures strand together, worst first.

    `question` is a `Connectivity`, an `Access` or a graph. `of` is "edges",
    "vertices" or "streets"; a street is an edge with its twin.

    Two failures *strand* the vertices that are cut off when both happen, and that
    mending either one would bring back. Each item is a `PairSpot`: one such set, with
    all the pairs that strand just it. A set is left out if an earlier spot holds more
    than half of it. No pair is missed.

    The call makes a few local repairs for each vertex, on all cores. That is quadratic
    on a long, thin graph. The spots are then made on demand.

    >>> from strongbridge import Access
    >>> ring = [("hub", "a"), ("a", "b"), ("b", "c"), ("c", "hub")]
    >>> town = Access(ring + [(v, u) for u, v in ring], ["hub"])
    >>> worst = rank_pairs(town)[0]
    >>> worst.stranded_vertices(), worst.pairs
    (['a', 'b', 'c'], [(('hub', 'a'), ('hub', 'c'))])
    """
    return pair_spots(Snapshot(question, of), lambda done, total: None)


def pair_spots(snapshot: Snapshot, report: Callable[[int, int], None]) -> PairSpots:
    """Do as `rank_pairs` does, and report how many of the sweep's steps are done."""
    weights = comparable(snapshot.weights)
    listing = Listing(IntactTrees(snapshot.parts, weights, snapshot.legs()))
    for done, total in listing.sweep():
        report(done, total)
    return PairSpots(snapshot, listing)
