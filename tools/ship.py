"""Build the sdist, and a wheel from it for each Python; install and try each wheel.

    python3 tools/ship.py [--oldest] [--no-suite] [PYTHON ...] [-- PYTEST ARGS]

It ships the last commit. Each wheel is installed outside the checkout, and runs the
main job with no extra, then with all of them, and then the tests of the sdist. The
git URL is installed and tried likewise. If all pass, the files are left in dist/.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from itertools import chain
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
EXTRAS = SETTINGS["project"]["optional-dependencies"]


def call(*command: str | Path, cwd: Path) -> None:
    print("$", *command, flush=True)
    if status := subprocess.call(command, cwd=cwd):
        sys.exit(status)


def new_environment(python: str, folder: Path) -> Path:
    """Make a virtual environment in a new folder; return where its programs are."""
    folder.mkdir()
    call(python, "-m", "venv", "venv", cwd=folder)
    return folder / "venv" / ("Scripts" if os.name == "nt" else "bin")


def build_sdist(folder: Path) -> Path:
    programs = new_environment(sys.executable, folder)
    call("git", "clone", "-q", ROOT, "clone", cwd=folder)
    call(programs / "pip", "-q", "install", "build", cwd=folder)
    call(programs / "pyproject-build", "-q", "--sdist", "-o.", "clone", cwd=folder)
    (sdist,) = folder.glob("*.tar.gz")
    return sdist


def check_contents(wheel: Path) -> None:
    """See that nothing under src/, such as py.typed, was lost on the way."""
    listing = subprocess.check_output(["git", "ls-files"], cwd=ROOT / "src", text=True)
    with zipfile.ZipFile(wheel) as archive:
        if lost := set(listing.splitlines()) - set(archive.namelist()):
            sys.exit(f"{wheel.name} lacks {', '.join(sorted(lost))}")


def oldest() -> list[str]:
    """Return the lower bounds as pins, but for NetworkX: the tests need a later one."""
    extras = EXTRAS | {"networkx": []}
    needs = chain(SETTINGS["project"]["dependencies"], *extras.values())
    return [need.replace(">=", "==") for need in needs]


def try_install(
    programs: Path, url: str, examples: Path, folder: Path, pins: list[str]
) -> None:
    """Install from a URL and run the main job: with no extra, and then with all."""
    (folder / "pins.txt").write_text("\n".join(pins), "utf-8")
    install = [programs / "pip", "-q", "install", "--constraint", "pins.txt"]
    analyze = [programs / "strongbridge", "analyze", "--top", "1"]
    town = [*analyze, examples / "town.csv", "--html", "town.html"]
    call(*install, url, cwd=folder)
    call(*town, cwd=folder)
    # Without a URL, pip adds the extras to the installed copy, and compiles nothing.
    call(*install, f"strongbridge[{','.join(EXTRAS)}]", cwd=folder)
    call(programs / "pip", "check", cwd=folder)
    call(*town, cwd=folder)
    call(*analyze, examples / "millford.osm", "--geo", "millford.gpkg", cwd=folder)


def try_git(python: str, folder: Path) -> None:
    programs = new_environment(python, folder)
    shutil.copytree(ROOT / "examples", folder / "examples")
    try_install(programs, f"git+{ROOT.as_uri()}", folder / "examples", folder, [])


def try_wheel(
    python: str, sdist: Path, folder: Path, pins: list[str], tests: list[str] | None
) -> Path:
    """Build, install and try a wheel, and return it."""
    programs = new_environment(python, folder)
    pip = [programs / "pip", "-q"]
    call(*pip, "wheel", "--no-deps", "--no-cache-dir", sdist, cwd=folder)
    (wheel,) = folder.glob("*.whl")
    check_contents(wheel)
    call("tar", "-xf", sdist, cwd=folder)
    source = folder / sdist.name.removesuffix(".tar.gz")
    try_install(programs, wheel.as_uri(), source / "examples", folder, pins)
    if tests is not None:
        needs = SETTINGS["dependency-groups"]["test"]
        call(*pip, "install", "--constraint", "pins.txt", *needs, cwd=folder)
        call(programs / "python", "-m", "pytest", "-q", *tests, cwd=source)
    return wheel


def main(arguments: list[str]) -> None:
    split = [*arguments, "--"].index("--")
    parser = argparse.ArgumentParser(
        usage=argparse.SUPPRESS,
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "pythons", nargs="*", metavar="PYTHON", help="default: this one"
    )
    parser.add_argument(
        "--oldest",
        action="store_true",
        help="give the first Python the oldest dependencies that are allowed",
    )
    parser.add_argument("--no-suite", action="store_true", help="skip the tests")
    options = parser.parse_args(arguments[:split])
    tests = None if options.no_suite else arguments[split + 1 :]
    pythons = [
        str(Path(shutil.which(name) or parser.error(f"cannot find {name}")).absolute())
        for name in options.pythons or [sys.executable]
    ]

    for name in ("STRONGBRIDGE_BUILD", "PYTHONPATH"):
        os.environ.pop(name, None)
    os.environ.setdefault("STRONGBRIDGE_DATA", str(ROOT.parent / "shared"))
    with tempfile.TemporaryDirectory() as scratch:
        built = [sdist := build_sdist(Path(scratch, "sdist"))]
        for i, python in enumerate(pythons):
            pins = oldest() if options.oldest and i == 0 else []
            folder = Path(scratch, f"wheel-{i}")
            built.append(try_wheel(python, sdist, folder, pins, tests))
        try_git(pythons[-1], Path(scratch, "git"))
        (ROOT / "dist").mkdir(exist_ok=True)
        for file in built:
            print("Passed:", shutil.copy(file, ROOT / "dist"))


if __name__ == "__main__":
    main(sys.argv[1:])
