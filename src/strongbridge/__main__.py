"""The entry point of the command, and of `python -m strongbridge`.

It answers for what goes wrong while libraries load, so it imports them late.
"""

import os
import signal
import sys

BAD_INPUT, INTERRUPTED = 2, 130


def main() -> None:
    """Run the command on the process's arguments, and exit."""
    # A library that is interrupted as it loads may blame its own installation.
    if raises := signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
    # We use no BLAS to speak of, and each of its threads reserves much memory.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    try:
        from strongbridge import cli

        if raises:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        cli.main()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


if __name__ == "__main__":
    main()
