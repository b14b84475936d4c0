"""Whole commands."""

import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness.measure import SkippedError
from benchmarks.harness.tables import Table, at_most, duration

SMALL, LARGE = 20_000, 200_000  # junctions
ROUNDS = 2
TINY = Path(__file__).parents[1] / "examples" / "town.csv"

READ = "import strongbridge as sb; g = sb.read('roads.csv')"
RANK = "; a.rank_edges()[:1]; a.rank_vertices()[:1]"
BOTH = f"{READ}; a = sb.Connectivity(g){RANK}"
ACCESS = f"{READ}; a = sb.Access(g, [1000])"
OSMIUM = (
    "import osmium; osmium.apply("
    "'roads.osm.pbf', osmium.NodeLocationsForWays(osmium.index.create_map('flex_mem')))"
)
FIRE = "roads.osm.pbf --from amenity=fire_station --weights building=*"

WHOLE = f"{READ}; a = sb.Connectivity(g)"
DELAYS = ACCESS + RANK.replace("()", "('delay')")
CLOSED = f"{WHOLE}; a.without(vertices=[1000])"
PAIRS = f"{ACCESS}; sb.rank_pairs(a)[:10]"
PLAN = f"{READ}; sb.Remedies(g, odds='length').plan(5, two_way=True)"
DETOURS = f"{READ}; sb.detours(g, sample=8)[:1]"
TREE = f"{READ}; sb.Dominators(g, 1000).to_array()"
TWINS = f"""{READ}; t = sb.Twinless(g)
t.strong_bridges(); t.strong_articulation_points()"""
WORKS = f"""{READ}; a = sb.Access(g.to_scipy(), [1000]); changes = a.track_changes()
for v in range(20): a.add_edge(v, v + 2); changes.poll()"""

# The command, the program that does only its reading and its kernel, and the target.
JOBS = [
    ("analyze roads.csv", BOTH, 1.5),
    ("analyze roads.csv --json", BOTH, 3),
    ("analyze roads.csv --csv out.csv", BOTH, 2),
    ("analyze roads.csv --html out.html", BOTH, 3),
    ("analyze roads.csv --geo out.gpkg", BOTH, 3),
    ("analyze roads.csv --group-by name", BOTH, 5),
    ("analyze roads.csv --from 1000", ACCESS + RANK, 3),
    ("analyze roads.csv --from 1000 --by delay", DELAYS, 3),
    (f"analyze {FIRE}", OSMIUM, 10),
    ("check roads.csv", BOTH, 3),
    ("what-if roads.csv --vertex 1000", CLOSED, 3),
    ("why roads.csv 1000 2000", f"{WHOLE}; a.separating_edges(1000, 2000)", 3),
    ("pairs roads.csv --from 1000", PAIRS, 3),
    ("suggest roads.csv", PLAN, 3),
    ("detours roads.csv --sample 8 --csv out.csv", DETOURS, 3),
    ("components roads.csv --geo out.geojson", f"{WHOLE}; a.strong_components()", 3),
    ("dominators roads.csv --root 1000 --json", TREE, 3),
    ("twinless roads.csv", TWINS, 3),
    ("watch roads.csv --from 1000 --updates works.txt", WORKS, 3),
]


class Cost(NamedTuple):
    seconds: float  # of the CPU
    memory: int  # at the peak


def cost(folder, *arguments):
    """Return the least that a new Python process takes."""
    # The command starts no threads for BLAS, whose idling would count for the others.
    runs, env = [], os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    for _ in range(ROUNDS):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "env": env}
        with subprocess.Popen([sys.executable, *arguments], cwd=folder, **quiet) as run:
            _, status, usage = os.wait4(run.pid, 0)
            run.returncode = os.waitstatus_to_exitcode(status)
        if run.returncode and "check" not in arguments:
            raise SystemExit(f"{arguments} failed")
        runs.append(Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss))
    return min(runs)


def command(folder, line):
    return cost(folder, "-m", "strongbridge", *shlex.split(line))


def country(root, junctions):
    """Write an invented country as a table and an extract, and return its folder."""
    maker = Path(__file__).with_name("harness") / "make_country.py"
    (folder := Path(root, str(junctions))).mkdir()
    subprocess.run(
        [sys.executable, maker, str(junctions), folder / "roads"], check=True
    )
    (folder / "works.txt").write_text(
        "".join(f"+ {v + 1} {v + 3}\n" for v in range(20))
    )
    return folder


def run():
    if not hasattr(os, "wait4"):
        raise SkippedError("a process's time and memory are read with wait4")
    growth = "Growth in time", "Target", "Growth in memory", "Target"
    table = Table("Command", "Time", "Over reading and kernel", "Target", *growth)
    with tempfile.TemporaryDirectory() as root:
        small, large = (country(root, junctions) for junctions in (SMALL, LARGE))
        start = min(
            command(root, f"analyze {shlex.quote(str(TINY))}") for _ in range(5)
        )
        numpy = min(cost(root, "-c", "import numpy") for _ in range(5))
        rows = []
        for line, program, target in JOBS:
            whole, part = command(large, line), command(small, line)
            ratio = whole.seconds / cost(large, "-c", program).seconds
            time, memory = (a / b for a, b in zip(whole, part, strict=True))
            name = line.replace(" roads.csv", "").replace(FIRE, "(fire stations, PBF)")
            rows.append((ratio, name, whole.seconds, target, time, memory))
    for ratio, name, seconds, target, time, memory in sorted(rows, reverse=True):
        verdicts = at_most(ratio, target), at_most(time, 15), at_most(memory, 12)
        table.add(f"`{name}`", duration(seconds), *verdicts)
    ratio = at_most(start.seconds / numpy.seconds, 1.6)
    table.add("start-up, over `import numpy`", duration(start.seconds), ratio)
    yield table
