"""Plant faults in the kernels, one at a time, and see whether the tests notice.

    python3 dev.py faults [NAMES]

Each goes into an uncompiled copy of the package, so the source is never touched.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from tools import faults_of_questions, faults_of_roads

ROOT = Path(__file__).resolve().parent.parent
KERNELS = Path("strongbridge", "_kernels")
TIME_LIMIT = 600  # seconds for the tests of one fault
COMPILED = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
# Hypothesis takes minutes to shrink a failure of the state machine in that file.
LOCAL = "kernels/test_local_updates.py::test_larger_graphs_against_the_static_engine"


class Fault(NamedTuple):
    file: str
    old: str  # occurs once in that file
    new: str
    tests: str  # arguments for pytest, in the folder of the tests


FAULTS = {
    "half_of_range_minimum": Fault(
        "base/forest.py",
        "self._minima[row + last - (1 << level)],",
        "self._minima[row + first],",
        "test_dominators.py",
    ),
    "stamp_outlives_wraparound": Fault(
        "base/scratch.py",
        "for v in range(len(self.stamp)):",
        "for v in range(1, len(self.stamp)):",
        "kernels/test_base.py",
    ),
    "weightless_vertex_returns_heavy": Fault(
        "base/network.py",
        "if weight != 1:",
        "if weight > 1:",
        "test_updates.py::test_a_vertex_returns_with_its_weight",
    ),
    "weight_past_short_integer": Fault(
        "failures/table.py",
        "keys.max(initial=0) < 2**16",
        "keys.max(initial=0) <= 2**16",
        "test_connectivity.py::test_pieces_are_compared_by_all_of_their_weight",
    ),
    "back_edge_just_in_time": Fault(
        "failures/loops.py",
        "if self.latest[node] >= since",
        "if self.latest[node] > since",
        "test_connectivity.py",
    ),
    "stale_certificate": Fault(
        "dominance/tree.py",
        "if self._version != self.stats.updates:",
        "if self._version > self.stats.updates:",
        "test_updates.py",
    ),
    "trapped_search_gives_up": Fault(
        "dominance/probe.py",
        "self._step_back_from(tree, start)\n",
        "pass\n",
        LOCAL,
    ),
    "follower_keeps_its_depth": Fault(
        "dominance/deletion.py",
        "self._followers.push(t)",
        "pass",
        "kernels/test_trials.py",
    ),
    "loop_gains_an_entry_unseen": Fault(
        "dominance/forward.py",
        "if not self._fits(u, self.succ.head[e]):",
        "if False:",
        "kernels/test_forward_order.py",
    ),
    "way_back_on_wrong_side": Fault(
        "dominance/low_high.py",
        "self._set_parent(c, u, later)",
        "self._set_parent(c, u, not later)",
        "kernels/test_incremental_low_high.py",
    ),
    "descendant_counts_as_later": Fault(
        "dominance/checker.py",
        "elif i >= end[j]:",
        "elif i > j:",
        "kernels/test_certificate_checker.py",
    ),
    "subtree_of_other_kind": Fault(
        "dynamic/walks.py",
        " and self._edges == edges:",
        ":",
        LOCAL,
    ),
    "second_largest_dropped": Fault(
        "dynamic/census.py",
        "for k in (0, 1, last - 1, last):",
        "for k in (0, 1, last):",
        LOCAL,
    ),
    "journal_skips_neighbours": Fault(
        "repair/journal.py",
        "self._note(self._succ.head[e])",
        "pass",
        LOCAL,
    ),
    "stale_spare_root": Fault(
        "repair/engine.py",
        "self._spare_root[vertices.data[k]] = NONE",
        "pass",
        LOCAL,
    ),
    "stale_leaders": Fault(
        "incremental/forests.py",
        "self._known_forest = None\n",
        "pass\n",
        "kernels/test_incremental_failures.py",
    ),
    "certificate_misses_scanned_edges": Fault(
        "incremental/hyperloops.py",
        "self._note_scanned()",
        "pass",
        "kernels/test_incremental_failures.py -k certificate",
    ),
    "stale_sums_of_a_bridge": Fault(
        "decremental/piece_sizes.py",
        "revision += joint.revision[head]",
        "pass",
        "kernels/test_decremental.py",
    ),
    "stale_bridge_index": Fault(
        "decremental/trees.py",
        "if self.is_below_bridge(head):",
        "if False:",
        "kernels/test_decremental.py",
    ),
    "meeting_point_left_out": Fault(
        "cuts/vertex_pairs.py",
        "u <= past.meet[c]",
        "u < past.meet[c]",
        "test_twinless.py",
    ),
    "detours_share_a_vertex": Fault(
        "spanning/detours.py",
        "other.reach > length:",
        "other.reach >= length:",
        "test_spanning.py",
    ),
    "thirteenth_byte_ignored": Fault(
        "text/names.py",
        "if size <= 12:",
        "if size <= 13:",
        "formats/test_tables.py",
    ),
}
for more in faults_of_questions.FAULTS, faults_of_roads.FAULTS:
    FAULTS |= {name: Fault(*fields) for name, fields in more.items()}


def run_tests(fault: Fault) -> subprocess.CompletedProcess[str]:
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "src", folder, ignore=COMPILED, dirs_exist_ok=True)
        path = folder / KERNELS / fault.file
        source = path.read_text("utf-8")
        path.write_text(source.replace(fault.old, fault.new), "utf-8")
        options = ["-qx", "--tb=no", "-rf", "-m", "not large", "-pno:cacheprovider"]
        return subprocess.run(
            [sys.executable, "-m", "pytest", *options, *fault.tests.split()],
            cwd=ROOT / "tests",
            env=os.environ | {"PYTHONPATH": folder, "STRONGBRIDGE_BUILD": "uncompiled"},
            capture_output=True,
            text=True,
            timeout=TIME_LIMIT,
        )


def main(*names: str) -> None:
    if unknown := set(names) - FAULTS.keys():
        sys.exit(f"no fault {min(unknown)}; choose from {', '.join(FAULTS)}")
    survivors = []
    for name in names or FAULTS:
        start, done = time.monotonic(), run_tests(FAULTS[name])
        failed = [line for line in done.stdout.splitlines() if line[:7] == "FAILED "]
        if done.returncode and not failed:  # the tests did not run
            sys.exit(done.stdout + done.stderr)
        if not failed:
            survivors.append(name)
        verdict = failed[0].split()[1] if failed else "SURVIVED"
        print(f"{name:34}{time.monotonic() - start:4.0f} s  {verdict}", flush=True)
    if survivors:
        sys.exit(f"The tests missed {', '.join(survivors)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
