"""The progress bar, for work that reports how far it is."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from strongbridge.cli.bar import progress


@contextmanager
def reporting(task: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function that takes the steps done, and their total, which is more."""
    with progress(task), ExitStack() as shown:

        def report(done: int, total: int) -> None:
            shown.close()
            shown.enter_context(progress(task, done, total))

        yield report
