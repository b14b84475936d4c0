"""Under every cap on memory, a call gives its answer or a `MemoryError`."""

import subprocess
import sys
from pathlib import Path

import pytest

# Freed arrays go back to the system at once, so that each cap stops the call later.
SCRIPT = """
import ctypes, os, pickle, resource, sys
import numpy as np, scipy.sparse, strongbridge as sb

for option, value in (-3, 4096), (-1, 0), (-2, 0):
    ctypes.CDLL(None).mallopt(option, value)
g = sb.Graph(np.random.default_rng(1).integers(0, 6000, (11000, 2)))
stored, matrix, call = pickle.dumps(sb.Connectivity(g)), g.to_scipy(), sys.argv[1]
for extra in range(0, 10**7, 30000):
    if not (child := os.fork()):
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (used + extra, -1))
        try:
            eval(call)
        except MemoryError:
            os._exit(77)
        os._exit(0)
    print(status := os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
    if status != 77:
        break
"""


@pytest.mark.large
@pytest.mark.skipif(not Path("/proc/self/statm").exists(), reason="needs Linux")
@pytest.mark.parametrize(
    "call",
    [
        "sb.Connectivity(g).two_vertex_components()",
        "sb.Connectivity(g).two_vertex_subgraphs()",
        "g.subgraph(g.vertices[9:]), sb.as_graph(matrix), pickle.loads(stored)",
    ],
)
def test_no_crash_and_no_word_of_damage(call):
    if "libasan" in Path("/proc/self/maps").read_text():
        pytest.skip("the sanitizer needs all of the address space")
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT, call], capture_output=True, text=True, check=True
    )
    *refusals, last = done.stdout.split()
    assert refusals
    assert last == "0", done.stderr
