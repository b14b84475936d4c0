"""Where the real graphs are: STRONGBRIDGE_DATA, or `shared` beside the checkout."""

import os
from pathlib import Path

import pytest

DATA = Path(os.environ.get("STRONGBRIDGE_DATA", Path(__file__).parents[3] / "shared"))


def data_file(name):
    """Return the path of a file such as "graphs/rome99.gr", or skip the test."""
    if not (DATA / name).exists():
        pytest.skip(f"{name} is not in the data folder; set STRONGBRIDGE_DATA")
    return DATA / name
