"""Heap snapshots."""

import subprocess
import sys
from time import perf_counter

import numpy as np

from benchmarks.harness import devtools
from benchmarks.harness.measure import check_same
from benchmarks.harness.tables import Table, at_least, at_most, duration
from strongbridge.formats.software.heap_census import HeapCensus
from strongbridge.formats.software.heap_rules import load_heap

SESSIONS = 100_000  # which make a snapshot of 160 MB
HEAP = sys.executable, "-m", "strongbridge", "heap"


def cost(*command):
    """Return the seconds that a command takes, and its peak memory in MB."""
    # A child's peak starts at its parent's size, so a small process is put between.
    script = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    start = perf_counter()
    peak = subprocess.check_output([sys.executable, "-S", "-c", script, *command])
    return perf_counter() - start, int(peak) * 1024 // 10**6


def check(file, answers):
    theirs = np.fromfile(answers).reshape(-1, 3).astype(np.int64)
    census = HeapCensus(load_heap(file))
    dominators = census.id[np.maximum(census.tree.parent, 0)]
    ours = np.column_stack([census.id, dominators, census.retained])
    check_same(ours[census.tree.position], theirs, "the dominators of the heap")


def run():
    file, answers = devtools.snapshot(SESSIONS), devtools.BUILD / "answers.bin"
    subprocess.run([*devtools.command(), file, answers], check=True)
    check(file, answers)
    their_time, their_memory = cost(*devtools.command(), file)
    time, memory = cost(*HEAP, file)
    title = f"{file.stat().st_size // 10**6} MB, from file to report"
    table = Table(title, "`heap`", "DevTools", "Ratio", "Target")
    speed_up = at_least(their_time / time, 3)
    table.add("time, and speed-up", duration(time), duration(their_time), speed_up)
    share = at_most(memory / their_memory, 0.66)
    table.add("peak memory", f"{memory} MB", f"{their_memory} MB", share)
    yield table
