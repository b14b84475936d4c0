"""`rank_pairs` and its results: the places that two failures strand together."""

import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Generic

import numpy as np

from strongbridge._inputs.hints import PartKind, V
from strongbridge._inputs.vertex_index import show
from strongbridge._kernels.base.exact import comparable, exact_sums
from strongbridge._kernels.pairs.intact import IntactTrees
from strongbridge._kernels.pairs.listing import Listing, Spot
from strongbridge.access import Access
from strongbridge.connectivity import Connectivity
from strongbridge.graph import GraphLike, indexed
from strongbridge.multiple_failures.snapshot import Snapshot
from strongbridge.results.notebook import ROWS, html_table
from strongbridge.results.sequence import LazySequence

if TYPE_CHECKING:
    import pandas as pd

Products = list[tuple[list[Any], list[Any]]]


class PairSpot(Generic[V]):
    """A set of vertices, and the pairs of failures that strand just those.

    A failure is a vertex, or an edge or a street as its two ends. Only `rank_pairs`
    makes a spot.

    Examples
    --------
    >>> import strongbridge as sb
    >>> ring = [("hub", "a"), ("a", "b"), ("b", "c"), ("c", "hub")]
    >>> town = sb.Access(ring + [(v, u) for u, v in ring], ["hub"])
    >>> spot = sb.rank_pairs(town)[0]
    >>> spot.stranded, spot.products
    (3, [([('hub', 'a')], [('hub', 'c')])])
    """

    __slots__ = ("_snapshot", "_spot")

    def __init__(self, snapshot: Snapshot, spot: Spot) -> None:
        self._snapshot, self._spot = snapshot, spot

    @property
    def stranded(self) -> float:
        """The weight of the stranded vertices; an integer if the weights are."""
        weights = self._snapshot.weights.take(self._spot.vertices)
        total: float = exact_sums(partial(np.sum, keepdims=True), weights).item()
        return total

    def stranded_vertices(self) -> list[V]:
        """Return what is cut off if both fail, and comes back if either is mended."""
        self._snapshot.check()
        return indexed(self._snapshot.graph).vertex_index.take(self._spot.vertices)

    @property
    def products(self) -> Products:
        """The pairs in short, as a list of `(these, those)`.

        Each item stands for any one of these failures with any one of those.
        """
        named = self._snapshot.named
        return [(named(these), named(those)) for these, those in self._spot.products]

    @property
    def pairs(self) -> Sequence[tuple[Any, Any]]:
        """The pairs, each once, as a sequence that makes them on demand."""
        return _Pairs(self.products)

    def _key(self) -> tuple[Any, ...]:
        vertices = indexed(self._snapshot.graph).vertex_index.take(self._spot.vertices)
        return self.stranded, tuple(vertices)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PairSpot):
            return NotImplemented
        return self._key() == other._key() and self.products == other.products

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        pairs = self.pairs
        more = f" and {len(pairs) - 1:,} more" * (len(pairs) > 1)
        return f"<PairSpot of {show(pairs[0])}{more}: stranded={self.stranded}>"

    def __reduce__(self) -> Any:
        raise TypeError("a PairSpot cannot be pickled; keep its numbers instead")


def numbered_spot(spot: PairSpot) -> Spot:
    """Return a spot's vertices and products, as indices and numbers of parts."""
    return spot._spot


class _Pairs(LazySequence[tuple[Any, Any]]):
    def __init__(self, products: Products) -> None:
        self._products = products

    def __len__(self) -> int:
        return sum(len(these) * len(those) for these, those in self._products)

    def _item(self, i: int) -> tuple[Any, Any]:
        for these, those in self._products:
            if i < len(these) * len(those):
                break
            i -= len(these) * len(those)
        return these[i // len(those)], those[i % len(those)]

    def __repr__(self) -> str:
        shown = [*map(show, self[:ROWS]), *["..."] * (len(self) > ROWS)]
        return f"[{', '.join(shown)}]"


class PairSpots(LazySequence[PairSpot[V]]):
    """The spots of pairs, worst first. They are found only as far as they are read."""

    def __init__(self, snapshot: Snapshot, listing: Listing) -> None:
        self._snapshot, self._listing = snapshot, listing
        self._lock, self._has_more = threading.Lock(), True

    def _at_most(self, count: int) -> int:
        with self._lock:
            while self._has_more and len(self._listing.spots) < count:
                self._snapshot.check()
                self._has_more = self._listing.extend()
            return min(len(self._listing.spots), count)

    def __len__(self) -> int:
        return self._at_most(2**63)

    def _item(self, i: int) -> PairSpot:
        return PairSpot(self._snapshot, self._listing.spots[i])

    def to_pandas(self) -> "pd.DataFrame":
        """Return a row for each spot.

        It has the `first` and the `second` failure of one pair, the number of `pairs`,
        and the weight `stranded`.
        """
        import pandas as pd

        rows = [(*spot.pairs[0], len(spot.pairs), spot.stranded) for spot in self]
        return pd.DataFrame(rows, columns=["first", "second", "pairs", "stranded"])

    def _repr_html_(self) -> str:
        rows = [[show(s.pairs[0]), len(s.pairs), s.stranded] for s in self[:ROWS]]
        title = f"The worst spots of pairs of {self._snapshot.of}"
        return html_table(title, ["first pair", "pairs", "stranded"], rows, len(rows))

    def __repr__(self) -> str:
        return f"<Spots of pairs of {self._snapshot.of}>"


def rank_pairs(
    question: Connectivity[V] | Access[V] | GraphLike[V], *, of: PartKind = "edges"
) -> PairSpots[V]:
    """Rank the places that two failures strand together, worst first.

    Two failures *strand* the vertices that are cut off when both happen, and that
    mending either one would bring back. No pair is missed.

    Parameters
    ----------
    question : Connectivity, Access or graph-like
        What is asked, with its weights. A graph stands for its `Connectivity`.
    of : {"edges", "streets", "vertices"}, default "edges"
        What fails. A street is an edge with its twin.

    Returns
    -------
    sequence of PairSpot
        Each is one stranded set, with all the pairs that strand just it. A set is left
        out if an earlier spot holds more than half of it. `to_pandas()` gives a row for
        each spot: the `first` and `second` failure of one pair, the number of `pairs`,
        and the weight `stranded`.

    Notes
    -----
    The call makes a few local repairs for each vertex, on all cores. That is quadratic
    on a long, thin graph. The spots are then made on demand.

    Examples
    --------
    >>> import strongbridge as sb
    >>> ring = [("hub", "a"), ("a", "b"), ("b", "c"), ("c", "hub")]
    >>> town = sb.Access(ring + [(v, u) for u, v in ring], ["hub"])
    >>> worst = sb.rank_pairs(town)[0]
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
