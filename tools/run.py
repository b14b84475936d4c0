"""The command as `dev.py run` starts it: it installs an extra when it needs one."""

import importlib
import subprocess
import sys
from pathlib import Path
from types import ModuleType

from strongbridge import _extras
from strongbridge.__main__ import main

DEV = Path(__file__).resolve().parents[1] / "dev.py"
import_if_installed = _extras.import_extra


def import_or_install(module: str, extra: str) -> ModuleType | None:
    if (found := import_if_installed(module, extra)) is None:
        command = [sys.executable, DEV, "install", extra]
        subprocess.call(command, stdin=subprocess.DEVNULL, stdout=sys.__stderr__)
        importlib.invalidate_caches()
        found = import_if_installed(module, extra)
    return found


_extras.import_extra = import_or_install  # also in a worker, which imports this file

if __name__ == "__main__":
    main()
