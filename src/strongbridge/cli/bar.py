"""One progress bar for a whole command, so that many short steps get one too."""

import os
import stat
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, Any

import click

from strongbridge.questions.words import page_width, printable, width

PATIENCE = 1.0  # seconds without output before the bar shows
_FRAME = 0.1
_CELLS = 20


class _Bar:
    """Shows the innermost task on standard error, from a thread of its own."""

    def __init__(self) -> None:
        self.tasks: list[tuple[str | None, int, int]] = []
        self.lock = threading.RLock()
        self.start = self.quiet_since = time.monotonic()
        self._painted = 0  # cells

    @contextmanager
    def running(self) -> Iterator[None]:
        self.start = self.quiet_since = time.monotonic()
        finished = threading.Event()
        painter = threading.Thread(target=self._animate, args=(finished,), daemon=True)
        painter.start()
        try:
            yield
        finally:
            finished.set()
            painter.join()
            self.erase()

    def _animate(self, finished: threading.Event) -> None:
        while not finished.wait(_FRAME):
            with self.lock, suppress(OSError):  # the terminal may have gone
                now = time.monotonic()
                if self.tasks and now - self.quiet_since >= PATIENCE:
                    self._paint(now - self.start, *self.tasks[-1])

    def _paint(self, seconds: float, task: str | None, done: int, total: int) -> None:
        if task is None:
            return self.erase()
        filled = _CELLS * done // total
        # A kernel cannot say how far it is, so a mark sweeps the part not yet done.
        mark = " " * (int(seconds / _FRAME) % (_CELLS - filled)) + ">"
        line = printable(f"[{'=' * filled + mark:{_CELLS}}] {seconds:.0f} s  {task}")
        line = line[: 4 * page_width()]  # accents take no room, but do take time
        while width(line) > page_width():
            line = line[:-1]
        click.echo(f"\r{line}{' ' * (self._painted - width(line))}", nl=False, err=True)
        self._painted = width(line)

    def erase(self) -> None:
        if self._painted:
            cells, self._painted = self._painted, 0
            with suppress(OSError):
                click.echo(f"\r{' ' * cells}\r", nl=False, err=True)


_bar = _Bar()


@contextmanager
def progress(task: str | None, done: int = 0, total: int = 1) -> Iterator[None]:
    """Name the work of a block for the bar on a terminal. None is mere waiting."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield
        return
    with ExitStack() as stack:
        if not _bar.tasks:
            stack.enter_context(_bar.running())
        with _bar.lock:
            _bar.tasks.append((task, done, total))
        try:
            yield
        finally:
            with _bar.lock:
                _bar.tasks.pop()


def report(task: str, done: int = 0, total: int = 0) -> None:
    """Say how far the innermost block is."""
    with _bar.lock:
        _bar.tasks[-1:] = [(task, done, total or 1)] if _bar.tasks else []


@contextmanager
def bar_hidden(stream: IO[Any] | None) -> Iterator[None]:
    """Keep the bar away while a block writes what may reach the screen."""
    if not _bar.tasks or stream is None or _is_file(stream):
        yield
        return
    with _bar.lock:
        _bar.erase()
        yield
        if stream.isatty():
            _bar.quiet_since = time.monotonic()


def _is_file(stream: IO[Any]) -> bool:
    try:
        return stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except OSError:
        return False
