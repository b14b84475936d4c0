"""The C types and helpers of native modules, as Python and mypy see them.

ctype.pxd has the C itself.
"""

import threading
from typing import Any, TypeAlias

i32: TypeAlias = int
i64: TypeAlias = int
f64: TypeAlias = float
Ints: TypeAlias = memoryview
Longs: TypeAlias = memoryview
Doubles: TypeAlias = "memoryview[Any]"
ConstDoubles: TypeAlias = "memoryview[Any]"
Bytes: TypeAlias = memoryview
ConstBytes: TypeAlias = memoryview


def stop_when_filled(signal: list[bool]) -> None:
    """Make `check_signals` raise in this thread once the list holds anything.

    Python gives Ctrl-C to the main thread alone.
    """


def check_signals() -> None:
    """Let Ctrl-C through. The interpreter does so by itself."""


def check_signals_with_gil() -> None:
    """Do the same more cheaply, but not for `stop_when_filled`."""


def poll_signals(step: i64) -> None:
    """Call `check_signals` now and then, as `step` counts up or down by one."""


def prefetch_byte(array: Bytes, i: i64) -> None:
    """Start bringing entry i into the cache, without waiting for it.

    The array must not be empty, but i may lie past its end.
    """


def prefetch_int(array: Ints, i: i64) -> None:
    """Do as `prefetch_byte` does, for 32-bit entries."""


def prefetch_long(array: Longs, i: i64) -> None:
    """Do as `prefetch_byte` does, for 64-bit entries."""


def thread_id() -> int:
    """Return a number, never 0, that no other running thread has."""
    return threading.get_ident()
