"""Run jobs at once. The kernels release the GIL, so each gets a core."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from typing import Any, TypeVar

import cython  # noqa: F401 (it makes this module native)

from strongbridge._kernels.base.ctype import stop_when_filled
from strongbridge.errors import ArgumentError

A = TypeVar("A")
B = TypeVar("B")

MIN_EDGES = 50_000  # below this, starting a thread costs more than it gains


def thread_count() -> int:
    """Return how many cores this process may use, within STRONGBRIDGE_THREADS."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    limit = os.environ.get("STRONGBRIDGE_THREADS", "").strip()
    if limit and not (limit.isdecimal() and int(limit) > 0):
        raise ArgumentError(
            f"STRONGBRIDGE_THREADS is {limit!r}, not a positive integer"
        )
    return min(cores, int(limit)) if limit else cores


def in_order(work: Callable[[A], B], jobs: Iterable[A]) -> Generator[B, None, None]:
    """Yield `work(job)` for each job, from all cores. Few results wait at a time."""
    if (threads := thread_count()) == 1:
        yield from map(work, jobs)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    stop: list[bool] = []
    waiting: deque[Future[B]] = deque()
    pool = ThreadPoolExecutor(threads, "strongbridge", stop_on, (stop,))
    try:
        if not _start_all(pool, threads):
            yield from map(work, jobs)
            return
        for job in jobs:
            waiting.append(pool.submit(work, job))
            if len(waiting) > 2 * threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        stop.append(True)
        pool.shutdown(cancel_futures=True)


def _start_all(pool: Any, threads: int) -> bool:
    """Start the workers before any job is queued. Return whether that was allowed."""
    started = threading.Event()
    try:
        for _ in range(threads):  # a busy pool starts a new thread for each
            pool.submit(started.wait)
    except RuntimeError:  # the process may start no more threads
        return False
    finally:
        started.set()
    return True


def stop_on(stop: list[bool]) -> None:
    """Make the kernels in this thread stop, as on Ctrl-C, once the list is filled."""
    stop_when_filled(stop)


def both(first: Callable[[], A], second: Callable[[], B], edges: int) -> tuple[A, B]:
    """Return the results of two jobs that each scan about this many edges."""
    if edges < MIN_EDGES or thread_count() < 2:
        return first(), second()
    results: list[B] = []
    errors: list[BaseException] = []
    stop: list[bool] = []
    # Not `join`: once interrupted, it wrongly reports that the thread has ended.
    done = threading.Event()

    def run_second() -> None:
        try:
            stop_when_filled(stop)
            results.append(second())
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    worker = threading.Thread(target=run_second, name="strongbridge")
    try:
        worker.start()
    except RuntimeError:  # the process may start no more threads
        return first(), second()
    try:
        result = first()
        done.wait()
    finally:
        stop.append(True)
        while not done.is_set():  # it reads arrays that the caller may go on to change
            with suppress(KeyboardInterrupt):
                done.wait()
    if errors:
        raise errors[0]
    return result, results[0]
