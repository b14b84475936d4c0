"""Several failures at once: every pair that matters, and the worst k."""

from strongbridge.several.pairs import rank_pairs
from strongbridge.several.spots import PairSpot
from strongbridge.several.worst import worst_failures

__all__ = ["PairSpot", "rank_pairs", "worst_failures"]
