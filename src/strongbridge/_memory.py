"""How much memory this process may still take, and what a lack of it looks like."""

import re
import sys
from collections.abc import Iterator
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
    import psutil

    machine: int = psutil.virtual_memory().available
    return max(0, min([machine, *_control_groups(), *_process()]))


def room_under_cap() -> int | None:
    """Return the bytes that `ulimit` leaves, or None if it sets no cap."""
    return min(_process(), default=None)


def is_lack_of_memory(error: BaseException | None) -> bool:
    """Return whether another library's error, or its cause, comes of a cap."""
    try:
        if error is None or (room := room_under_cap()) is None:
            return False
    except MemoryError:  # there is too little even to ask
        return True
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


def _control_groups() -> Iterator[int]:
    """Yield the room in each enclosing group, such as a container, which psutil omits.

    Idle file cache counts as room.
    """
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
    """Yield the room under each cap that `ulimit` sets."""
    if sys.platform != "win32":
        import resource

        for kind, used in (resource.RLIMIT_AS, "vms"), (resource.RLIMIT_DATA, "data"):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                import psutil

                yield limit - getattr(psutil.Process().memory_info(), used, 0)
