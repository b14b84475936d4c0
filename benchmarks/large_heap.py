"""A heap snapshot of 1.5 GB."""

import json
import subprocess

from benchmarks.harness import devtools
from benchmarks.harness.measure import check_same
from benchmarks.harness.tables import Table, duration
from benchmarks.heaps import HEAP, cost

SESSIONS = 900_000


def run():
    file = devtools.snapshot(SESSIONS)
    report = json.loads(subprocess.check_output([*HEAP, file, "--json", "--top", "30"]))
    counts = {row["class"]: row["count"] for row in report["classes"]}
    check_same(counts["Session"], SESSIONS, "the number of leaked sessions")
    time, memory = cost(*HEAP, file)
    table = Table("Snapshot", "Objects", "From file to report", "Peak, MB")
    size = f"{file.stat().st_size // 10**6:,} MB"
    table.add(size, report["objects"], duration(time), memory)
    yield table
