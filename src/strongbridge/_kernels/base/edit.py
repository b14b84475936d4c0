"""One update of a `Network`, which can be undone until the next one starts."""

import cython

from strongbridge._kernels.base.arrays import Vec
from strongbridge._kernels.base.ctype import check_signals_with_gil, i32, poll_signals
from strongbridge._kernels.base.interface import Engine, Stats
from strongbridge._kernels.base.network import Network


@cython.final
@cython.cclass
class Edit:
    """Adds or removes the edges whose ends are in `ends`, one `step` at a time.

    The first `_done` entries of `ends` are those of the edges that have changed, and
    the entries from `_next` on are still to come.
    """

    ends: Vec
    x: i32  # the edge of the last step
    y: i32
    _stats: Stats
    _adds: bool
    _allows_copies: bool
    _done: i32
    _next: i32

    def __init__(self, ends: Vec, stats: Stats) -> None:
        self.ends, self._stats = ends, stats

    @cython.cfunc
    def start(self, adds: bool, allows_copies: bool) -> None:
        """Begin to add, or else to remove, the edges in `ends`."""
        self._adds, self._allows_copies = adds, allows_copies
        self._done = self._next = 0

    @cython.cfunc
    @cython.nogil
    def step(self, network: Network) -> bool:
        """Change the next edge that needs it, and return whether there was one."""
        while self._next < self.ends.size:
            poll_signals(self._next >> 1)
            x, y = self.ends.data[self._next], self.ends.data[self._next + 1]
            self._next += 2
            if not self._adds:
                network.remove_edge(x, y)
            elif self._allows_copies or not network.copies_up_to(x, y, 1):
                network.add_edge(x, y)
            else:
                continue
            self.x = self.ends.data[self._done] = x
            self.y = self.ends.data[self._done + 1] = y
            self._done += 2
            self._stats.updates += 1
            return True
        return False

    @cython.cfunc
    def poll_signals(self) -> None:
        """Let Ctrl-C through between repairs, since one may cost as much as a pass."""
        if self._next < self.ends.size:
            check_signals_with_gil()

    @cython.cfunc
    def repair(self, network: Network, engine: Engine) -> bool:
        """Take steps without the GIL. Return False once the engine cannot follow."""
        with cython.nogil:
            while self.step(network):
                if not engine.repair(self.x, self.y, self._adds):
                    return False
        return True

    @cython.cfunc
    def commit(self) -> None:
        """Keep the changes, so that `undo` leaves them."""
        self._done = 0

    @cython.cfunc
    def undo(self, network: Network) -> None:
        """Take back the changes since `start`."""
        for k in range(self._done - 2, -1, -2):
            if self._adds:
                network.remove_edge(self.ends.data[k], self.ends.data[k + 1])
            else:
                network.add_edge(self.ends.data[k], self.ends.data[k + 1])
