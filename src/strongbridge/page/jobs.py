"""One request's work: it tells how far it is, and stops when nobody waits for it."""

from collections.abc import Iterator
from contextlib import contextmanager

from strongbridge._kernels.base.threads import stop_on
from strongbridge.questions.caller import calling


class CancelledError(Exception):
    """The browser no longer waits for the answer."""


class Job:
    def __init__(self) -> None:
        self.progress: tuple[str, int, int] = "Working", 0, 0  # a total of 0 is unknown
        self._stop: list[bool] = []

    def cancel(self) -> None:
        self._stop.append(True)

    def tick(self) -> None:
        if self._stop:
            raise CancelledError

    def report(self, task: str, done: int = 0, total: int = 0) -> None:
        self.tick()
        self.progress = task, done, total

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Let the questions report to this job, which is also how they stop."""
        with calling(report=self.report):
            yield

    @contextmanager
    def in_kernels(self) -> Iterator[None]:
        """Let `cancel` stop the kernels too. The block must share no analysis."""
        stop_on(self._stop)
        try:
            yield
        except KeyboardInterrupt:
            if not self._stop:
                raise
            raise CancelledError from None
        finally:
            stop_on([])
