"""How much memory is left: on the machine, in a container, and under `ulimit`."""

import subprocess
import sys
from types import SimpleNamespace

import pytest

from strongbridge import _memory as memory


@pytest.mark.parametrize(
    ("files", "room"),
    [
        ({}, 9_216_000),
        ({"self/cgroup": "0::/a/b", "a/b/memory.max": "max"}, 9_216_000),
        (
            {
                "self/cgroup": "0::/a/b",
                "a/b/memory.max": "8000",
                "a/memory.max": "5000",
                "a/memory.current": "3000",
                "a/memory.stat": "active_file 7\ninactive_file 500",
            },
            2500,
        ),
        (
            {
                "self/cgroup": "5:cpu:/x\n4:memory:/not/mounted/here",
                "memory/memory.limit_in_bytes": "7000",
                "memory/memory.usage_in_bytes": "1000",
            },
            6000,
        ),
    ],
)
def test_control_groups_limit_the_memory(tmp_path, monkeypatch, files, room):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    machine = SimpleNamespace(available=9_216_000)
    monkeypatch.setattr("psutil.virtual_memory", lambda: machine)
    monkeypatch.setattr(memory, "PROC", tmp_path)
    monkeypatch.setattr(memory, "CGROUPS", tmp_path)
    assert memory.available_memory() == room


@pytest.mark.skipif(sys.platform != "linux", reason="needs an address-space limit")
def test_the_address_space_limits_the_memory():
    script = """if True:
        import psutil, resource
        from strongbridge import _memory as memory
        used = psutil.Process().memory_info().vms
        resource.setrlimit(resource.RLIMIT_AS, (used + 10**8, used + 10**8))
        print(memory.available_memory())
    """
    assert 0 < int(subprocess.check_output([sys.executable, "-c", script])) <= 10**8
