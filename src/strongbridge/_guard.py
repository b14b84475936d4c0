"""What keeps an engine sound under threads and interrupts."""

import cython

from strongbridge._kernels.base.interface import Engine
from strongbridge.errors import Error


@cython.final
@cython.cclass
class Guard:
    """A lock around an engine. It is not reentrant: a public method calls no other.

    A call that Ctrl-C or a lack of memory cuts short may leave the engine half
    changed, even if it only asked. So that drops it, and the next query builds another.

    `with` on a guard takes as long as a pair query, so those take `mutex` and call
    `recover` themselves.
    """

    engine: Engine | None
    mutex: cython.pymutex

    def __init__(self) -> None:
        self.engine = None
        if not cython.compiled:
            self.mutex = cython.pymutex()

    def __enter__(self) -> None:
        self.mutex.acquire()

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if error is not None:
            self.recover(error)
        self.mutex.release()

    @cython.cfunc
    def recover(self, error: object) -> None:
        if isinstance(error, MemoryError) or not isinstance(error, Error):
            self.engine = None
