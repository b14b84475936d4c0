"""Search for k parts that together leave the lowest score: greedily, then polished.

A move is the best single failure, or a whole cut. Work is counted, and not timed, so
that the result is the same on every run.
"""

import heapq
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.worst.cutter import Cutter
from strongbridge._kernels.worst.remains import Remains

Cut = tuple[int, ...]

_KEPT_CUTS = 4
_ROUNDS = 8
_RANDOM_ROUNDS = 3  # at most, for each vertex
_MOST_SWAPS = 50
# The unit of work is the time that a plain search takes for one edge.
_RANKING = 12  # the work of a ranking, for each edge and vertex
_CALL = 2000  # the work of calling a kernel
_RANKINGS = 5  # the polishing ends after the work of this many for each of the k parts
_LEAST_BUDGET = 50_000_000


class WorstSearch:
    """The search for the k parts whose joint failure does most harm.

    `best` is always a valid answer, and gets better as `steps` is read.
    """

    def __init__(self, remains: Remains, k: int) -> None:
        self._remains, self._k, self._rng = remains, k, np.random.default_rng(0)
        self._pass = len(remains.tails) + len(remains.weights) + _CALL
        self._work = 0
        self._budget = max(
            _RANKINGS * max(k, 30) * _RANKING * self._pass, _LEAST_BUDGET
        )
        self.best: list[int] = []
        self._least = self._score([])

    def steps(self) -> Iterator[tuple[int, int]]:
        """Run the search, and yield now and then the work done, and the most in all."""
        for found in self._attempts() if self._k else ():
            if (score := self._score(found)) < self._least:
                self.best, self._least = found, score
            yield min(self._work, self._budget - 1), self._budget
            if not self._least:
                break
        self.best = sorted(self._put_back(self.best, self._k))

    def _attempts(self) -> Iterator[list[int]]:
        k = self._k
        yield self._grow([], k, None)
        cuts = self._find_cuts([], k)
        yield self._grow([], k, cuts)
        for polished in self._polish(cuts):
            yield polished
            if self._work >= self._budget:
                return

    def _polish(self, first_cuts: list[Cut]) -> Iterator[list[int]]:
        k, half = self._k, max(self._k // 2, 1)
        for turn in range(_ROUNDS + 1):
            step = int(self._rng.integers(half)) + 1 if turn else half
            if turn % 2:
                yield self._grow(self._put_back(self.best, k - step), k, [])
            else:
                yield self._put_back(self._grow(self.best, k + step, []), k)
        for cut in first_cuts:  # `_grow` passes over a cut that takes most of k
            yield self._grow(list(cut), k, [])
        if k <= _MOST_SWAPS:
            for part in self.best.copy():
                yield self._swap(self.best, part)
        for turn in range(_RANDOM_ROUNDS * len(self._remains.weights)):
            found = self._grow(self._shaken(self.best, turn % 4 == 0), k, None)
            for part in found[:_MOST_SWAPS]:
                found = self._swap(found, part)
                yield found

    def _score(self, failed: list[int]) -> int:
        self._work += self._pass
        return int(self._remains.score(failed))

    def _find_cuts(self, failed: list[int], limit: int) -> list[Cut]:
        """Return the cuts that seem to gain most for each part, and the most in all."""
        cutter = Cutter(self._remains, failed, self._rng)
        gains = cutter.cuts(limit)
        self._work += cutter.work + 4 * self._pass + 50 * _CALL
        best = heapq.nlargest(_KEPT_CUTS, gains, key=lambda cut: gains[cut] / len(cut))
        return [*dict.fromkeys(best + heapq.nlargest(1, gains, key=gains.__getitem__))]

    def _grow(self, failed: list[int], k: int, cuts: list[Cut] | None) -> list[int]:
        """Add the moves with the most gain for each part, until k parts have failed.

        `cuts` are the ones known so far; more are found as needed. With None, only
        single failures are tried.
        """
        score, due = self._score(failed), max(10, k // 10) if cuts else 0
        while score and (room := k - len(failed)) > 0:
            if cuts is not None and due <= 0 and room > 1:
                fresh = self._find_cuts(failed, room)
                cuts = [*dict.fromkeys(cuts[:_KEPT_CUTS] + fresh)]
                due = max(10, k // 10)
            self._work += _RANKING * self._pass
            gain, part = self._remains.best_single(failed)
            single = Fraction(gain), gain, (part,)
            moves = sorted(self._moves(failed, score, cuts or [], room), reverse=True)
            _, gain, parts = max([single, *moves[:1]], key=lambda move: move[0])
            if not gain:
                break
            if cuts is not None:
                cuts = [move[2] for move in moves if move[2] != parts]
            due = 0 if len(parts) > 1 else due - 1
            failed, score = [*failed, *parts], score - gain
        return failed

    def _moves(
        self, failed: list[int], score: int, cuts: list[Cut], room: int
    ) -> Iterator[tuple[Fraction, int, Cut]]:
        """Yield (gain per part, gain, new parts) for each cut that fits the room."""
        for cut in cuts:
            if 1 < len(parts := tuple(p for p in cut if p not in failed)) <= room:
                gain = score - self._score([*failed, *parts])
                yield Fraction(gain, len(parts)), gain, parts

    def _put_back(self, failed: list[int], k: int) -> list[int]:
        """Mend the cheapest parts until k are left, and then any that cost nothing."""
        small, left = self._remains.contracted(failed), list(range(len(failed)))
        self._work += 6 * self._pass
        score = small.score(left)
        # Mending one part seldom makes another cheaper, so old costs serve as bounds.
        waiting = [(0, part) for part in left]
        while waiting:
            part = heapq.heappop(waiting)[1]
            others = [p for p in left if p != part]
            cost = small.score(others) - score
            self._work += len(small.tails) + len(small.weights) + _CALL
            if waiting and cost > waiting[0][0]:
                heapq.heappush(waiting, (cost, part))
            elif cost and len(left) <= k:
                break
            else:
                left, score = others, score + cost
        return [failed[p] for p in left]

    def _swap(self, failed: list[int], part: int) -> list[int]:
        """Mend a part, and take the best single failure instead."""
        others = [p for p in failed if p != part]
        return self._grow(others, len(failed), None)

    def _shaken(self, failed: list[int], by_cut: bool) -> list[int]:
        """Mend some parts at random, and fail a random part or cut instead."""
        mended = int(self._rng.integers(min(self._k, _ROUNDS))) + 1
        kept: list[int] = self._rng.permutation(failed).tolist()[: self._k - mended]
        if by_cut and (cuts := self._find_cuts(kept, self._k - len(kept))):
            return [*kept, *cuts[self._rng.integers(len(cuts))]]
        vertices, edges = self._remains.main_component(kept)
        self._work += 3 * self._pass
        remains = self._remains
        parts = np.append(
            np.asarray(remains.vertex_part)[vertices], np.asarray(remains.owners)[edges]
        )
        parts = np.setdiff1d(parts, [NONE, *kept])
        return [*kept, int(self._rng.choice(parts))] if len(parts) else kept
