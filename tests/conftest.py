import ctypes
import os
import signal
from pathlib import Path

import numpy as np
import pytest

# A shell's background job ignores Ctrl-C, and some tests wait for one.
signal.signal(signal.SIGINT, signal.default_int_handler)
pytest.register_assert_rewrite(
    *(
        f"tests.support.{p.stem}"
        for p in Path(__file__).parent.glob("support/*checks.py")
    )
)


def stop_numpy_reusing_memory():
    """NumPy keeps small freed blocks, so a use after free would go unseen.

    Its table of allocators has the layout of Python's, which is plain `malloc` here.
    """
    api = ctypes.PyDLL(None)
    api.PyCapsule_GetPointer.restype = ctypes.c_void_p

    def opened(capsule, name):
        return api.PyCapsule_GetPointer(ctypes.py_object(capsule), name)

    table = opened(np._core._multiarray_umath._ARRAY_API, None)
    default = ctypes.cast(table, ctypes.POINTER(ctypes.POINTER(ctypes.py_object)))[306]
    handler = opened(default[0], b"mem_handler")  # PyDataMem_DefaultHandler
    api.PyMem_GetAllocator(0, ctypes.c_void_p(handler + 128))  # past name and version


if os.environ.get("STRONGBRIDGE_BUILD") == "sanitized":
    stop_numpy_reusing_memory()


@pytest.fixture(scope="module")
def browser():
    from tests.support.browser import find_browser, launched

    if not find_browser():
        pytest.skip("no Chromium is on the PATH; set STRONGBRIDGE_BROWSER")
    pytest.importorskip("playwright.sync_api")
    with launched() as started:
        yield started


@pytest.fixture
def no_serving(monkeypatch):
    """Make `explore` end once it has printed its address, and open no browser."""
    monkeypatch.setattr("uvicorn.Server.run", lambda server, sockets: None)
    monkeypatch.setattr("webbrowser.open", lambda address: True)
