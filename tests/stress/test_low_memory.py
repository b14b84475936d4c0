"""Under every cap on memory, a call gives its answer or a `MemoryError`."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.command import ROOT


@pytest.mark.large
@pytest.mark.skipif(not Path("/proc/self/statm").exists(), reason="needs Linux")
@pytest.mark.parametrize(
    "arguments", ["30000 components subgraphs copies", "10000 cure", "500000"]
)
def test_no_crash_and_no_word_of_damage(arguments):
    if "libasan" in Path("/proc/self/maps").read_text():
        pytest.skip("the sanitizer needs all of the address space")
    command = [sys.executable, "-m", "tests.support.low_memory", *arguments.split()]
    subprocess.run(command, cwd=ROOT, check=True)
