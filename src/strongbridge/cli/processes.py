"""A worker process for each core. Threads would queue for the GIL on small files."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from pathlib import Path
from typing import Any

import click


class Processes:
    """Each calling thread gets a pool of one process, and a new one if that dies.

    A shared pool would fail every file when the system kills one worker for its memory.
    """

    def __init__(self) -> None:
        allowed = getattr(os, "sched_getaffinity", None)
        self.lanes = len(allowed(0)) if allowed else os.cpu_count() or 1
        self._pools: dict[int, ProcessPoolExecutor] = {}
        self._lock, self._closed = threading.Lock(), False
        # Else a starting worker would import Python files from the current folder.
        self._safe_path = os.environ.get("PYTHONSAFEPATH", "")
        os.environ["PYTHONSAFEPATH"] = "1"

    def can_open(self, file: str) -> bool:
        """Return False for the names of this process's own streams."""
        own = (Path(file).is_relative_to(folder) for folder in ("/dev", "/proc"))
        return file != "-" and not any(own)

    def run(self, task: Any) -> Any:
        """Return `task.run()`."""
        lane = threading.get_ident()
        try:
            with self._lock:
                if self._closed:
                    raise click.ClickException("the run has ended")
                pool = self._pools[lane] = self._pools.get(lane) or _new_pool()
                future = pool.submit(task.run)
            return future.result()
        except BrokenExecutor:
            with self._lock:
                self._pools.pop(lane).shutdown()
            message = "its worker process died, perhaps for lack of memory"
            raise click.ClickException(message) from None

    def close(self) -> None:
        """End the workers, without waiting for their files."""
        with self._lock:
            self._closed = True
            os.environ["PYTHONSAFEPATH"] = self._safe_path
            for worker in multiprocessing.active_children():
                worker.kill()
            for pool in self._pools.values():
                pool.shutdown()


def _new_pool() -> ProcessPoolExecutor:
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _follow_command)
    # Ctrl-C is for the command alone. A worker inherits the mask of this thread.
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    return pool


def _follow_command() -> None:
    """Make a worker end with the command, even if that is killed."""

    def wait() -> None:
        if command := multiprocessing.parent_process():
            command.join()
            os._exit(0)

    threading.Thread(target=wait, daemon=True).start()
