"""Import a library that comes with an extra, or say how to install it."""

import importlib
import json
from contextlib import suppress
from pathlib import Path
from types import ModuleType


def import_extra(module: str, extra: str) -> ModuleType | None:
    """Return the module, or None if it is not installed.

    `extra` is the one that has it, which `dev.py run` installs at this point.
    """
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError:
        return None


def install_command(extra: str) -> str:
    """Return the command that adds an extra. The project is on no index."""
    place = _origin()
    where = f" @ {place}" if place else ""  # without, pip goes by the installed copy
    return f'pip install "strongbridge[{extra}]{where}"'


def _origin() -> str | None:
    """Return the address of the checkout or the file that this copy came from."""
    from importlib import metadata

    with suppress(metadata.PackageNotFoundError, ValueError, KeyError):
        installed = metadata.distribution("strongbridge")
        record = json.loads(installed.read_text("direct_url.json") or "")
        vcs = record.get("vcs_info")
        return f"{vcs['vcs']}+{record['url']}" if vcs else str(record["url"])
    for folder in Path(__file__).resolve().parents:
        if (folder / "src" / "strongbridge").is_dir():
            return folder.as_uri()
    return None
