"""Run the checks that are too long for every commit, each to its end.

    python3 dev.py thorough [STEP ...]

With no step named, all run. docs/internals/testing.md says what each checks.
"""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# The build that each step needs, and its command.
STEPS = {
    "faults": ("release", "dev.py faults"),
    "fuzz": ("checked", "dev.py fuzz"),
    "interrupts": ("release", "dev.py bench interrupts"),
    "memory": ("release", "dev.py python -m tests.support.low_memory"),
    "managers": ("release", "dev.py python tools/package_managers.py"),
    "firefox": ("release", "dev.py python tools/firefox.py"),
    "soak": ("release", "dev.py soak"),
    "exhaust": ("release", "dev.py exhaust"),
    "sanitize": ("sanitized", "dev.py test -q"),
    "ship": ("release", "tools/ship.py --no-suite"),
}


def run(step: str) -> str:
    """Run a step, and return a line with its verdict and its CPU time."""
    build, command = STEPS[step]
    print(f"=== {step}: STRONGBRIDGE_BUILD={build} python3 {command}", flush=True)
    before = sum(os.times()[2:4])
    status = subprocess.call(
        [sys.executable, *command.split()],
        cwd=ROOT,
        env=os.environ | {"STRONGBRIDGE_BUILD": build},
    )
    minutes = (sum(os.times()[2:4]) - before) / 60
    return f"{step:12}{minutes:5.1f} CPU minutes  {'FAILED' if status else 'passed'}"


def main(*steps: str) -> None:
    if unknown := set(steps) - STEPS.keys():
        sys.exit(f"no step {min(unknown)}; choose from {', '.join(STEPS)}")
    verdicts = [run(step) for step in steps or STEPS]
    print(*verdicts, sep="\n")
    sys.exit(any(line.endswith("FAILED") for line in verdicts))


if __name__ == "__main__":
    main(*sys.argv[1:])
