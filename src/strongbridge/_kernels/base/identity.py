"""What Python and mypy see of the C declarations in identity.pxd."""

import threading


def thread_id() -> int:
    """Return a number, never 0, that no other running thread has."""
    return threading.get_ident()
