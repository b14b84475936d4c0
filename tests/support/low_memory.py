"""Make each call under ever higher caps on memory, until it succeeds or crashes.

    python3 dev.py python -m tests.support.low_memory [STEP [NAMES]]

STEP is the bytes from one cap to the next. Each try has a process of its own.
"""

import ctypes
import faulthandler
import importlib
import io
import os
import pickle
import pkgutil
import resource
import signal
import sys
import traceback
from pathlib import Path

import numpy as np

import strongbridge as sb
from strongbridge.formats.software.heap_census import HeapCensus
from strongbridge.formats.software.heap_rules import load_heap
from tests.support.heaps import snapshot
from tests.support.maps import geojson, line

REFUSED = 77

# Freed arrays go back to the system at once, so that each cap stops the call later.
for option, value in (-3, 4096), (-1, 0), (-2, 0):
    ctypes.CDLL(None).mallopt(option, value)
# Python waits for ever for a new thread that has no memory to start with.
os.environ["STRONGBRIDGE_THREADS"] = "1"
faulthandler.enable()
# A library that cannot be loaded is an ImportError.
for module in pkgutil.walk_packages(sb.__path__, "strongbridge."):
    importlib.import_module(module.name)

g = sb.Graph(np.random.default_rng(1).integers(0, 6000, (11000, 2)))
stored, matrix = pickle.dumps(sb.Connectivity(g)), g.to_scipy()
ends, links = g.vertices[:5], [(v, u) for u, v in g.edges]
nodes = dict.fromkeys(g.vertices, ("object", "A", 8))
heap = snapshot(nodes, [(u, "property", "x", v) for u, v in g.edges]).encode()
closed = list(g.edges[::40])
lines = geojson(*(line(v, v + 1, v + 11) for v in range(1, 80)))
sb.read(io.StringIO(lines))  # to load what reads it
CALLS = {
    "components": lambda: sb.Connectivity(g).two_vertex_components(),
    "subgraphs": lambda: sb.Connectivity(g).two_vertex_subgraphs(),
    "copies": lambda: (
        g.subgraph(g.vertices[9:]),
        sb.as_graph(matrix),
        pickle.loads(stored),
    ),
    "spots": lambda: sb.Connectivity(g).rank_vertices().weak_spots()[:3],
    "access": lambda: sb.Access(g, ends, ends).rank_edges().weak_spots()[:3],
    "delays": lambda: sb.Access(g, ends, ends).rank_edges("delay")[0].cut_off,
    "detours": lambda: sb.detours(g, of="streets", sample=2),
    "pairs": lambda: sb.rank_pairs(g, of="streets")[:2],
    "access_pairs": lambda: sb.rank_pairs(sb.Access(g, ends), of="vertices")[:2],
    "worst": lambda: sb.worst_failures(g, 2),
    "access_worst": lambda: sb.worst_failures(sb.Access(g, ends), 2, of="edges"),
    "any_plan": lambda: sb.Remedies(g, failing="vertices").plan(2),
    "plan": lambda: sb.Remedies(sb.Access(g, ends)).plan(2, links, two_way=True),
    "cure": lambda: sb.cure(g),
    "loops": lambda: sb.Dominators(g, roots=ends).loops(),
    "fractions": lambda: sb.Connectivity(g, weights={ends[0]: 0.5}).rank_edges()[:3],
    "late": lambda: sb.Access(g, ends, limit=9).rank_edges("late").weak_spots()[:3],
    "dependents": lambda: sb.Question(g).weak_spots(by="dependents")[0].affected,
    "scenarios": lambda: sb.Question(g, sources=ends).scenarios({"a": closed})[0],
    "way_round": lambda: sb.Question(g).what_if(closed[:1]).to_dict(),
    "reopening": lambda: (
        sb.Question(g, sources=ends).close(closed).suggest(3, reopen=True)
    ),
    "lines": lambda: sb.read(io.StringIO(lines)),
    "heap": lambda: HeapCensus(load_heap(io.BytesIO(heap))).report(3),
}


def status_of(call, extra):
    if not (child := os.fork()):
        pages = int(Path("/proc/self/statm").read_text().split()[0])
        signal.alarm(60)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        cap = pages * resource.getpagesize() + extra
        resource.setrlimit(resource.RLIMIT_AS, (cap, -1))
        try:
            call()
        except MemoryError:
            os._exit(REFUSED)
        except BaseException as error:
            # NumPy's `where` does not say why it failed.
            if "where> returned NULL" in str(error):
                os._exit(REFUSED)
            traceback.print_exc()
            os._exit(1)
        os._exit(0)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def main(step="30000", *names):
    for name in names or CALLS:
        refusals = 0
        while (status := status_of(CALLS[name], refusals * int(step))) == REFUSED:
            refusals += 1
        print(f"{name}: refused {refusals} times, then status {status}", flush=True)
        if status or not refusals:
            sys.exit(1)


if __name__ == "__main__":
    main(*sys.argv[1:])
