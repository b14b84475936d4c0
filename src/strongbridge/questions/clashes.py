"""A calendar of works: its periods, and the works that do harm only together."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from strongbridge._inputs.links import Flags

Works = tuple[int, ...]  # positions in the calendar, ascending


class Period(NamedTuple):
    """A time, from `start` until just before `end`, with the same works open."""

    start: int
    end: int
    works: Works


class Clash(NamedTuple):
    """Works that strand someone together, and not without any one of them."""

    works: Works
    stranded: Flags


def periods(spans: Sequence[tuple[int, int]]) -> Iterator[Period]:
    """Yield the periods with any works, given the start and the end of each."""
    turns, current = defaultdict[int, set[int]](set), set[int]()
    for k, span in enumerate(spans):
        for moment in span:
            turns[moment].add(k)
    for start, end in pairwise(sorted(turns)):
        current ^= turns[start]
        if current:
            yield Period(start, end, tuple(sorted(current)))


def find_clashes(
    works: Works, stranded: Flags, harmed: Callable[[Works], Flags]
) -> list[Clash]:
    """Return the clashes behind those `stranded`, whom no one of the works harms alone.

    All pairs are listed. For anyone whom no pair strands, one larger set is. More works
    never harm fewer, so a set that strands nobody is ruled out whole.
    """

    @lru_cache(64)
    def strands(some: Works) -> Flags:
        return harmed(some) & stranded

    def pairs(these: Works, those: Works = ()) -> Iterator[Works]:
        """Yield those within `these`, or else those with one from each."""
        if len(both := tuple(sorted(these + those))) < 2 or not strands(both).any():
            return
        if len(both) == 2:
            yield both
            return
        these, those = sorted((these, those), key=len, reverse=True)
        first, second = these[: len(these) // 2], these[len(these) // 2 :]
        yield from pairs(first, those)
        yield from pairs(second, those)
        yield from () if those else pairs(first, second)

    found = [Clash(pair, strands(pair)) for pair in sorted(pairs(works))]
    left = stranded.copy()
    for clash in found:
        left &= ~clash.stranded
    while left.any():
        one, culprits = left.argmax(), works
        for k in works:
            if strands(others := tuple(w for w in culprits if w != k))[one]:
                culprits = others
        found.append(Clash(culprits, strands(culprits)))
        left &= ~strands(culprits)
    return found
