"""Access under failures: who is reached from some sources, or reaches some targets."""

from strongbridge.access.analysis import Access

__all__ = ["Access"]
