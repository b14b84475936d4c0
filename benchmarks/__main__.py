"""Run the benchmarks and print their tables. Exit with 1 if a target is missed."""

import argparse
import importlib
import os
import pkgutil
import sys
from pathlib import Path
from time import perf_counter

from benchmarks.harness import page
from benchmarks.harness.measure import SkippedError, describe_machine

MODULES = pkgutil.iter_modules([str(Path(__file__).parent)])
SUBJECTS = [m.name for m in MODULES if not m.ispkg and not m.name.startswith("_")]


def parse_arguments():
    parser = argparse.ArgumentParser("python3 dev.py bench", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"default: {' '.join(SUBJECTS)}")
    parser.add_argument(
        "--write", action="store_true", help="put the tables in their pages"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(SUBJECTS):
        parser.error(f"no benchmark {min(unknown)}; choose from {', '.join(SUBJECTS)}")
    if arguments.write and os.environ.get("STRONGBRIDGE_BUILD", "release") != "release":
        parser.error("--write needs the release build")
    return arguments


def run(name, write):
    """Run one subject; return whether it met all the targets that it measured."""
    subject = importlib.import_module(f"benchmarks.{name}")
    title = subject.__doc__.splitlines()[0].removesuffix(".")
    print(f"\n## {title}\n", flush=True)
    start = perf_counter()
    try:
        tables = list(subject.run())
    except SkippedError as reason:
        print(f"Skipped: {reason}")
        return True
    text = "\n\n".join(map(str, tables))
    print(f"{text}\n\nThis took {perf_counter() - start:.0f} s.", flush=True)
    if write and any(table.skipped for table in tables):
        print("\nNot written, since rows were skipped.")
    elif write:
        page.replace(name, title, text)
        page.replace("machine", "Machine", describe_machine())
    return not any(table.missed for table in tables)


def main():
    arguments = parse_arguments()
    print(describe_machine())
    met = [run(name, arguments.write) for name in arguments.names or SUBJECTS]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
