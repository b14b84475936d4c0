"""How much memory this process may still take, and what a lack of it looks like."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

PROC = Path("/proc")
CGROUPS = Path("/sys/fs/cgroup")
# What the loader, threads and C++ libraries say when a cap refuses them memory.
_REFUSALS = (
    "failed to map segment|temporarily unavailable|can't start new thread|bad_alloc"
    "|out of memory|allocat(e|ion)"
)
_NEXT_TO_NOTHING = 16 << 20  # bytes


def available_memory() -> int:
    """Return the least that the machine, control groups and `ulimit` leave."""
    return max(0, min(sys.maxsize, *_machine(), *_control_groups(), *_process()))


def room_under_cap() -> int | None:
    """Return the bytes that `ulimit` leaves, or None if it sets no cap."""
    return min(_process(), default=None)


def is_lack_of_memory(error: BaseException | None) -> bool:
    """Return whether another library's error, or its cause, comes of a cap."""
    if error is None or (room := room_under_cap()) is None:
        return False
    return (
        isinstance(error, MemoryError)
        or room < _NEXT_TO_NOTHING
        or bool(re.search(_REFUSALS, str(error), re.IGNORECASE))
        or is_lack_of_memory(error.__cause__ or error.__context__)
    )


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""


def _number(path: Path, name: str = "") -> int:
    """Return the number after `name` at the start of a line, or -1."""
    found = re.search(rf"^{name}\s*(\d+)", _text(path), re.MULTILINE)
    return int(found[1]) if found else -1


def _machine() -> list[int]:
    if (free := _number(PROC / "meminfo", "MemAvailable:")) >= 0:
        return [1024 * free]
    with suppress(AttributeError, ValueError, OSError):
        if (pages := os.sysconf("SC_PHYS_PAGES")) > 0:
            return [pages * os.sysconf("SC_PAGE_SIZE")]
    return [sys.maxsize]


def _control_groups() -> Iterator[int]:
    """Yield the room in each enclosing group. Idle file cache counts as room."""
    groups = re.findall(r"^\d+:(.*?):/(.*)", _text(PROC / "self/cgroup"), re.MULTILINE)
    for controllers, group in groups:
        if not controllers:
            mount, names = CGROUPS, ("max", "current", "inactive_file")
        elif "memory" in controllers.split(","):
            mount = CGROUPS / "memory"
            names = "limit_in_bytes", "usage_in_bytes", "total_inactive_file"
        else:
            continue
        for folder in (mount / path for path in (Path(group), *Path(group).parents)):
            if (limit := _number(folder / f"memory.{names[0]}")) >= 0:
                used = _number(folder / f"memory.{names[1]}")
                idle = _number(folder / "memory.stat", names[2])
                yield limit - max(used, 0) + max(idle, 0)


def _process() -> Iterator[int]:
    if sys.platform != "win32":
        import resource

        kinds = {resource.RLIMIT_AS: "VmSize:", resource.RLIMIT_DATA: "VmData:"}
        for kind, used in kinds.items():
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield limit - 1024 * max(_number(PROC / "self/status", used), 0)
