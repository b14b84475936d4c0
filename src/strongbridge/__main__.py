"""The entry point of the command, and of `python -m strongbridge`.

It answers for what goes wrong while libraries load, so it imports them late.
"""

import gc
import os
import signal
import sys
from contextlib import suppress
from types import SimpleNamespace

BAD_INPUT, INTERRUPTED = 2, 130

# The megabytes that a library needs to load. With less it may hang or abort, as
# OpenBLAS and GDAL do, where others raise an error.
_ROOM_TO_LOAD = {
    "numpy": 128,
    "scipy.linalg": 96,
    "scipy.spatial": 96,
    "pandas": 80,
    "pyarrow": 160,
    "pyogrio": 320,
}
_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # rows are many, and seldom in cycles
_M_ARENA_MAX = -8  # from glibc's malloc.h


def main() -> None:
    """Run the command on the process's arguments, and exit."""
    # A library that is interrupted as it loads may blame its own installation.
    if raises := signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
    # We use no BLAS to speak of, and each of its threads reserves much memory.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    from strongbridge._memory import is_lack_of_memory, room_under_cap

    try:
        if room_under_cap() is not None:
            _prepare_for_cap()
        gc.disable()  # loading makes many objects, and no garbage
        from strongbridge import cli

        gc.freeze()
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        gc.enable()
        if raises:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        cli.main()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except Exception as error:
        if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
            sys.exit(INTERRUPTED)
        if not is_lack_of_memory(error):
            raise
        with suppress(OSError):
            os.write(2, b"error: there is not enough memory\n")
        sys.exit(BAD_INPUT)


def _prepare_for_cap() -> None:
    """Spare the address space that `ulimit` allows, and make its end an error."""
    import ctypes

    from strongbridge._memory import room_under_cap

    def check_room(name: str, *_: object) -> None:
        if (
            name in _ROOM_TO_LOAD
            and (room_under_cap() or 0) >> 20 < _ROOM_TO_LOAD[name]
        ):
            raise MemoryError

    sys.meta_path.insert(0, SimpleNamespace(find_spec=check_room))
    with suppress(AttributeError):  # else each thread reserves 64 MB for `malloc`
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
    import numpy as np

    np.linalg.inv([[1]])  # OpenBLAS takes its buffer at the first call, or exits


if __name__ == "__main__":
    main()
