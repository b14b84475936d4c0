"""Time, memory, and the check that comes before either."""

import gc
import os
import platform
import re
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path
from time import perf_counter

import numpy as np


class SkippedError(Exception):
    """This machine lacks something that a measurement needs."""


def check_same(ours, theirs, what):
    """Stop the run unless two answers, or two arrays of them, are equal."""
    if not np.array_equal(ours, theirs):
        raise SystemExit(f"wrong answer for {what}: {ours!r:.200} != {theirs!r:.200}")


def seconds(call, clock=perf_counter):
    """Time one call, without the garbage collector and without freeing its result."""
    gc.disable()
    try:
        start = clock()
        _result = call()
        return clock() - start
    finally:
        gc.enable()


def best_times(*calls, rounds=7, at_least=0.5, clock=perf_counter):
    """Return the best time of each call.

    The calls take turns, so that a noisy moment hits them all. They go on for
    `rounds` rounds and `at_least` seconds.
    """
    times, deadline = [], clock() + at_least
    while len(times) < rounds or clock() < deadline:
        times.append([seconds(call, clock) for call in calls])
    return np.min(times, axis=0).tolist()


def peak_memory(work, prepare, *arguments):
    """Run `work(prepare(*arguments))` in a new process.

    Return its result, and how many bytes `work` added to the resident memory at
    its peak. Both functions must be importable.
    """
    if not Path("/proc/self/clear_refs").exists():
        raise SkippedError("peak memory is read from Linux's /proc")
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_peak_memory, work, prepare, arguments).result()


def _peak_memory(work, prepare, arguments):
    given = prepare(*arguments)
    Path("/proc/self/clear_refs").write_text("5")  # forget the peak so far
    before = _kilobytes("self/status", "VmRSS")
    result = work(given)
    return result, 1024 * (_kilobytes("self/status", "VmHWM") - before)


def resident_memory():
    return 1024 * _kilobytes("self/status", "VmRSS")


def _proc_field(file, name):
    path = Path("/proc", file)
    found = path.exists() and re.search(rf"^{name}\s*:\s*(.+)", path.read_text(), re.M)
    return found[1] if found else None


def _kilobytes(file, name):
    return int(_proc_field(file, name).removesuffix("kB"))


def describe_machine():
    processor = _proc_field("cpuinfo", "model name") or platform.processor()
    libraries = ["NumPy", "SciPy", "igraph", "rustworkx", "NetworkX"]
    return (
        f"{processor or 'Unknown processor'}, {os.cpu_count()} cores, "
        f"{platform.system()} {platform.machine()}; "
        f"Python {platform.python_version()}, "
        f"{', '.join(f'{name} {version(name)}' for name in libraries)}."
    )
