"""The list in tools/faults.py still fits the kernels and the tests."""

import runpy
from pathlib import Path

import pytest

TESTS = Path(__file__).parents[1]
TOOL = runpy.run_path(str(TESTS.parent / "tools" / "faults.py"))


@pytest.mark.parametrize("fault", TOOL["FAULTS"].values(), ids=TOOL["FAULTS"])
def test_a_fault_has_one_place_and_its_tests_exist(fault):
    source = (TESTS.parent / "src" / TOOL["KERNELS"] / fault.file).read_text("utf-8")
    assert source.count(fault.old) == 1
    compile(source.replace(fault.old, fault.new), fault.file, "exec")
    file, _, name = fault.tests.split()[0].partition("::")
    assert f"def {name.partition('[')[0]}" in (TESTS / file).read_text("utf-8")
