"""The sanitized build sees planted faults, in the smallest arrays too."""

import os
import subprocess
import sys

import pytest

from tests.support.command import ROOT

START = """
import tests.conftest, numpy as np
from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._inputs.vertex_index import VertexIndex
ends, heads = np.int32([0, 1]), np.int32([0])
"""
FAULTS = {
    "heap-buffer-overflow": "Adjacency(ends.data, heads.data).neighbours(1)",
    "heap-use-after-free": (
        "from ctypes import c_int\n"
        "borrowed = np.frombuffer((c_int * 2).from_address(ends.ctypes.data), 'i')\n"
        "del ends\n"
        "Adjacency(borrowed.data, heads.data).neighbours(0)"
    ),
    "signed integer overflow": "VertexIndex([0, -(2**63)])",
}


@pytest.mark.skipif(
    os.environ.get("STRONGBRIDGE_BUILD") != "sanitized",
    reason="needs the sanitized build",
)
@pytest.mark.parametrize("report", FAULTS)
def test_a_planted_fault_ends_the_run(report):
    command = [sys.executable, "-c", START + FAULTS[report]]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode
    assert report in done.stderr
    assert "staged/strongbridge" in done.stderr
