"""The limit on walks, past which it is cheaper to index the trees."""

import cython

from strongbridge._kernels.base.ctype import i32, i64
from strongbridge._kernels.base.interface import Stats


class AllowanceSpentError(Exception):
    """The walks have cost as much as building the index would."""


@cython.final
@cython.cclass
class Allowance:
    """The work that queries may still spend on walking the trees."""

    stats: Stats
    left: i64
    _lifted: i32  # how many `with` blocks are open

    def __init__(self, stats: Stats) -> None:
        self.stats, self.left, self._lifted = stats, 0, 0

    @cython.ccall
    def unlimited(self) -> "Allowance":
        """Use in a `with`, whose work is counted but does not use up the allowance."""
        return self

    def __enter__(self) -> None:
        self._lifted += 1

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self._lifted -= 1

    @cython.cfunc
    def spend(self, work: i64) -> None:
        self.stats.edges_scanned += work
        if not self._lifted:
            self.left -= work
            if self.left < 0:
                raise AllowanceSpentError

    @cython.cfunc
    def charge_since(self, scanned: i64) -> None:
        """Spend what `stats.edges_scanned` has gained since it had this value."""
        work = self.stats.edges_scanned - scanned
        self.stats.edges_scanned = scanned
        self.spend(work)
