"""One progress bar for a whole command, so that many short steps get one too."""

import os
import stat
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, TYPE_CHECKING, Any

from strongbridge.questions.words import printable

if TYPE_CHECKING:
    from rich.progress import Progress

PATIENCE = 1.0  # seconds of work without output before the bar shows


class _Bar:
    """Shows the innermost task on standard error, once work has gone on for a while.

    A task is its name, the steps that are done, and all steps or else 0.
    """

    def __init__(self) -> None:
        self.tasks: list[tuple[str | None, int, int]] = []
        self.lock = threading.RLock()
        self._timer: threading.Timer | None = None
        self._display: Progress | None = None

    def follow_tasks(self) -> None:
        """Bring the screen up to date. The caller holds the lock."""
        task, done, total = self.tasks[-1] if self.tasks else (None, 0, 0)
        if task is None:
            self.erase()
        elif self._display:
            shown = self._display.tasks[0]
            shown.description = printable(task)
            shown.completed, shown.total = done, total or None
        elif not self._timer:
            self._timer = threading.Timer(PATIENCE, self._show)
            self._timer.start()

    def _show(self) -> None:
        from rich import progress
        from rich.console import Console
        from rich.table import Column

        with self.lock, suppress(OSError):  # the terminal may have gone
            if self._timer is not threading.current_thread():  # it was cancelled
                return
            one_line = Column(no_wrap=True, ratio=1)
            self._display = progress.Progress(
                progress.BarColumn(20),
                progress.TimeElapsedColumn(),
                progress.TextColumn(
                    "{task.description}", markup=False, table_column=one_line
                ),
                console=Console(stderr=True),
                expand=True,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._display.add_task("")
            self.follow_tasks()
            self._display.start()
            self._display.console.show_cursor()  # else a kill would leave it hidden

    def erase(self) -> None:
        """Take the bar away, and start the wait for it afresh."""
        timer, display = self._timer, self._display
        self._timer = self._display = None
        if timer:
            timer.cancel()
        if display:
            with suppress(OSError):
                display.stop()


_bar = _Bar()


@contextmanager
def progress(task: str | None, done: int = 0, total: int = 0) -> Iterator[None]:
    """Name the work of a block for the bar on a terminal. None is mere waiting."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield
        return
    with _bar.lock:
        _bar.tasks.append((task, done, total))
        _bar.follow_tasks()
    try:
        yield
    finally:
        with _bar.lock:
            _bar.tasks.pop()
            _bar.follow_tasks()


def report(task: str, done: int = 0, total: int = 0) -> None:
    """Say how far the innermost block is."""
    with _bar.lock:
        if _bar.tasks:
            _bar.tasks[-1] = task, done, total
            _bar.follow_tasks()


@contextmanager
def bar_hidden(stream: IO[Any] | None) -> Iterator[None]:
    """Keep the bar away while a block writes what may reach the screen."""
    if not _bar.tasks or stream is None or _is_file(stream):
        yield
        return
    with _bar.lock:
        _bar.erase()
        yield
        _bar.follow_tasks()


def _is_file(stream: IO[Any]) -> bool:
    try:
        return stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except OSError:
        return False
