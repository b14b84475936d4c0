"""Set up, build and run strongbridge from a checkout. Needs Python and a C compiler.

    python3 dev.py run analyze FILE     the command
    python3 dev.py test [PYTEST ARGS]   the test suite
    python3 dev.py coverage [TESTS]     the branches of the kernels that tests miss
    python3 dev.py lint                 ruff, mypy and the layer check
    python3 dev.py bench [NAMES]        the benchmarks
    python3 dev.py thorough [STEPS]     the longer checks, among them the next four
    python3 dev.py faults [NAMES]       planted faults, which the tests must notice
    python3 dev.py exhaust [VERTICES]   every small digraph, and every update of each
    python3 dev.py fuzz [SECONDS]       damaged files, for the readers
    python3 dev.py soak [UPDATES]       a million updates on real graphs
    python3 dev.py reference            write docs/reference/ from docstrings and help
    python3 dev.py install EXTRA        an extra, test or lint; each job does so itself
    python3 dev.py python [ARGS]        Python, with the package importable

STRONGBRIDGE_BUILD picks the build: release (default), checked, sanitized or uncompiled.
STRONGBRIDGE_VENV moves the virtual environment from .venv.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

try:
    import tomllib
except ImportError:
    sys.exit(f"strongbridge needs Python 3.11 or later, not {sys.version.split()[0]}")

ROOT = Path(__file__).resolve().parent
VENV = Path(os.environ.get("STRONGBRIDGE_VENV", ROOT / ".venv")).absolute()
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / "python"
if sys.argv[1:2] == ["fuzz"]:  # a bad index must be an error, not luck
    os.environ.setdefault("STRONGBRIDGE_BUILD", "checked")
BUILD = ROOT / "build" / os.environ.get("STRONGBRIDGE_BUILD", "release")
LIBRARY = BUILD / "site"
GROUPS = "test", "lint"
MODULES = {
    "test": "pytest",
    "bench": "benchmarks",
    "exhaust": "tools.exhaust",
    "faults": "tools.faults",
    "fuzz": "tools.fuzz",
    "reference": "tools.reference",
    "soak": "tools.soak",
}


def call(*command: str | Path, cwd: Path | None = ROOT) -> None:
    if status := subprocess.call(command, cwd=cwd):
        sys.exit(status)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other runs of this script out of a folder, so that they can overlap."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "dev.lock").open("w") as lock:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def read(record: Path) -> str:
    return record.read_text("utf-8") if record.exists() else ""


def install(wanted: list[str]) -> None:
    """Make the virtual environment, and add the requirements that it lacks."""
    record = VENV / "installed.txt"
    if set(wanted) <= set(read(record).splitlines()):
        return
    with locked(VENV):
        installed = read(record).splitlines()
        if missing := [name for name in wanted if name not in installed]:
            print(f"Installing requirements into {VENV}", file=sys.stderr)
            if not shutil.which("pip", path=SCRIPTS):
                call(sys.executable, "-m", "venv", VENV)
            pip = [PYTHON, "-m", "pip", "-q", "--disable-pip-version-check"]
            call(*pip, "install", *wanted)
            record.write_text("\n".join(installed + missing), "utf-8")


def fingerprint() -> str:
    """Return a digest of all that a build depends on."""
    paths = [VENV / "pyvenv.cfg", ROOT / "pyproject.toml", ROOT / "setup.py"]
    paths += [ROOT / "tools" / "stage.py", ROOT / "tools" / "stubs.py"]
    paths += sorted((ROOT / "src").rglob("*"))
    digest = hashlib.sha256()
    for path in paths:
        if path.is_file() and path.suffix != ".pyc":
            digest.update(b"\0".join([bytes(path), path.read_bytes(), b""]))
    return digest.hexdigest()


def build() -> None:
    """Bring this mode's copy of the package up to date."""
    record, sources = LIBRARY / "fingerprint.txt", fingerprint()
    if read(record) == sources:
        return
    if not LIBRARY.exists():
        print("Building strongbridge; the first time is slow", file=sys.stderr)
        LIBRARY.mkdir()
    record.unlink(missing_ok=True)
    for built in list((LIBRARY / "strongbridge").rglob("*.py")):
        source = ROOT / "src" / built.relative_to(LIBRARY)
        if not source.exists() or source.read_bytes() != built.read_bytes():
            for stale in list(built.parent.glob(f"{built.stem}.*")):
                stale.unlink()
    if shutil.which("ccache"):
        os.environ.setdefault("CC", "ccache cc")
    command = [PYTHON, "setup.py", "-q", "egg_info", "--egg-base"]
    command += [LIBRARY.relative_to(ROOT), "build", "--build-lib", LIBRARY]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)
    call(PYTHON, "-m", "compileall", "-q", LIBRARY)  # as pip does, for a quick start
    record.write_text(sources, "utf-8")


def preload_sanitizers() -> None:
    """Let a Python that was built without the sanitizers load modules that use them."""
    compiler = os.environ.get("CC", "cc").split()
    # Without the C++ library, the first exception inside SciPy or Arrow is fatal.
    libraries = [
        subprocess.check_output([*compiler, f"-print-file-name={name}"], text=True)
        for name in ("libasan.so", "libstdc++.so.6")
    ]
    if sys.platform != "linux" or not Path(libraries[0].strip()).is_absolute():
        sys.exit("The sanitized build needs Linux, and GCC with its libasan")
    os.environ["LD_PRELOAD"] = " ".join(map(str.strip, libraries))
    os.environ["PYTHONMALLOC"] = "malloc"  # Python's pools would hide an overrun
    defaults = {
        "ASAN_OPTIONS": "abort_on_error=1:detect_leaks=0:allocator_may_return_null=1",
        "UBSAN_OPTIONS": "abort_on_error=1:print_stacktrace=1",
        "PYTEST_ADDOPTS": "--capture=sys",  # else the report dies with the process
    }
    for name, value in defaults.items():
        os.environ.setdefault(name, value)


def lint() -> None:
    os.environ["PYTHONPATH"] = str(ROOT / "src")
    call(SCRIPTS / "ruff", "check", "--quiet")
    call(SCRIPTS / "ruff", "format", "--check", "--quiet")
    call(SCRIPTS / "lint-imports", "--no-logo")
    del os.environ["PYTHONPATH"]
    call(SCRIPTS / "mypy")


def coverage(*tests: str) -> None:
    os.environ["STRONGBRIDGE_BUILD"] = "uncompiled"
    tool = [sys.executable, ROOT / "dev.py", "python", "-m", "coverage"]
    outer = "cli", "docs", "page", "tools", "test_networkx_backend.py"
    skipped = [f"--ignore=tests/{name}" for name in outer]
    call(*tool, "run", "-m", "pytest", "-q", "-m", "not large", *skipped, *tests)
    call(*tool, "report")


def main(job: str = "", *arguments: str) -> None:
    if job == "coverage":
        return coverage(*arguments)
    if job == "thorough":  # each step makes the build that it needs
        return call(sys.executable, ROOT / "tools" / "thorough.py", *arguments)
    if job not in (*MODULES, "install", "lint", "python", "run"):
        sys.exit(__doc__)
    settings = tomllib.loads(read(ROOT / "pyproject.toml"))
    install(settings["build-system"]["requires"] + settings["project"]["dependencies"])
    if job == "install":
        extras = settings["project"]["optional-dependencies"]
        extras |= {name: settings["dependency-groups"][name] for name in GROUPS}
        if not arguments or not set(arguments) <= set(extras):
            sys.exit(f"The extras and groups are {', '.join(extras)}")
        return install([name for extra in arguments for name in extras[extra]])
    if job == "run":
        arguments = "-P", str(ROOT / "tools" / "run.py"), *arguments
    else:
        install(settings["dependency-groups"]["test"])
    if job == "lint":
        install(settings["dependency-groups"]["lint"])
        return lint()
    with locked(BUILD):
        build()
    os.environ["PYTHONPATH"] = str(LIBRARY)
    if BUILD.name == "sanitized":
        preload_sanitizers()
    if job not in ("run", "python"):
        os.chdir(ROOT)
    command = [
        str(PYTHON),
        *(["-m", MODULES[job]] if job in MODULES else []),
        *arguments,
    ]
    if sys.platform != "win32":  # signals and the exit status then pass unchanged
        os.execv(PYTHON, command)
    call(*command, cwd=None)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
