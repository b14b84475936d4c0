"""What Python and mypy see of the C declarations in ctype.pxd."""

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
