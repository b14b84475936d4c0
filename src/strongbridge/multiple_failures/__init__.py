"""Several failures at once: every pair that matters, and the worst k."""

from strongbridge.multiple_failures.pair_spots import PairSpot, rank_pairs
from strongbridge.multiple_failures.worst import worst_failures

__all__ = ["PairSpot", "rank_pairs", "worst_failures"]
