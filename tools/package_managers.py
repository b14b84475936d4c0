"""Compare every saving with what the package manager's own removal frees.

    python3 dev.py python tools/package_managers.py [MANAGER ...]

npm, pnpm, Yarn, uv and Poetry each install two published projects, and then remove
each dependency in turn. Cargo and Go do so on random projects of local modules. It
needs npm, cargo and go on the path, and fetches the rest into build/managers.
"""

import json
import os
import random
import re
import shutil
import subprocess
import sys
import tarfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import strongbridge as sb
from strongbridge.formats.software.dependency_savings import Savings

BUILD = Path(__file__).resolve().parents[1] / "build" / "managers"
NODE_TOOLS = ["pnpm@10", "yarn@1", "berry@npm:@yarnpkg/cli-dist@4"]
NODE_PROJECTS = ["express@4.21.2", "unbuild@3.5.0"]
PYTHON_PROJECTS = {
    "uv": ["flask==3.1.2", "seaborn==0.13.2"],
    "poetry": ["poetry==2.1.3", "rich==13.9.4"],
}
LISTS = ["dependencies", "devDependencies", "optionalDependencies"]
SETTINGS = {
    "GOPROXY": "off",
    "GOFLAGS": "-mod=mod",
    "POETRY_KEYRING_ENABLED": "false",
    "POETRY_VIRTUALENVS_IN_PROJECT": "true",
    "UV_SYSTEM_CERTS": "1",
    "npm_config_audit": "false",
    "npm_config_ignore_scripts": "true",
    "npm_config_prefer_offline": "true",
}

Row = dict[str, Any]


class Project(NamedTuple):
    """An installed project. The calls take its folder, or that of a copy."""

    lock: Path
    installed: Callable[[Path], Iterable[Any]]  # something for each package
    remove: Callable[[Path, Row], object]
    production: Callable[[Path], object] | None = None  # installs only that


def run(folder: Path, *command: Any, **settings: str) -> str:
    inherited = {k: v for k, v in os.environ.items() if k != "VIRTUAL_ENV"}
    done = subprocess.run(
        [*map(str, command)],
        cwd=folder,
        env=inherited | {"PYTHONPATH": ""} | SETTINGS | settings,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        sys.exit(f"{command} failed in {folder}:\n{done.stdout}{done.stderr}")
    return done.stdout


def empty(name: str) -> Path:
    shutil.rmtree(folder := BUILD / name, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def write(path: Path, *lines: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{line}\n" for line in lines))


def name_of(vertex: str) -> str:
    return vertex[0] + vertex[1:].partition("@")[0].partition("[")[0]


@cache
def node_tools() -> Path:
    run(folder := empty("node-tools"), "npm", "install", "--prefix", ".", *NODE_TOOLS)
    return folder / "node_modules"


@cache
def python_tools() -> Path:
    run(folder := empty("python-tools"), sys.executable, "-m", "venv", ".")
    run(folder, "bin/pip", "install", "uv", "poetry")
    return folder / "bin"


def node_packages(folder: Path) -> Iterator[tuple[str, str]]:
    """Yield the name and version of each copy under a folder's node_modules."""
    for pattern in "[!@.]*", "@*/*":
        for path in folder.glob(f"node_modules/{pattern}/package.json"):
            about = json.loads(path.read_text())
            yield about["name"], about["version"]
            yield from node_packages(path.parent)


def installed_by(manager: str, folder: Path) -> Iterable[Any]:
    """Yarn's lock file does not say how often a version is copied, so that is once."""
    if manager == "pnpm":  # the peers follow the version
        copies = folder.glob("node_modules/.pnpm/*@*")
        return [re.sub(r"(@\d[^_]*)_.*", r"\1", path.name) for path in copies]
    return (list if manager == "npm" else set)(node_packages(folder))


def node_projects(manager: str) -> Iterator[Project]:
    registry = run(node_tools(), "npm", "config", "get", "registry").strip()
    program, lock, production = {
        "npm": ("", "package-lock.json", "install --omit=dev"),
        "pnpm": ("pnpm/bin/pnpm.cjs", "pnpm-lock.yaml", "install --prod"),
        "yarn": ("yarn/bin/yarn.js", "yarn.lock", "install --production"),
        "berry": ("berry/bin/yarn.js", "yarn.lock", "workspaces focus --production"),
    }[manager]
    settings = {
        "pnpm": {"npm_config_modules_cache_max_age": "0"},
        "yarn": {
            "YARN_REGISTRY": registry,
            "YARN_IGNORE_ENGINES": "true",
            "YARN_IGNORE_SCRIPTS": "true",
        },
        "berry": {
            "YARN_NPM_REGISTRY_SERVER": registry,
            "YARN_NODE_LINKER": "node-modules",
            "YARN_ENABLE_SCRIPTS": "false",
            "YARN_ENABLE_TELEMETRY": "false",
            "YARN_ENABLE_IMMUTABLE_INSTALLS": "false",
        },
    }.get(manager, {})

    def manage(folder: Path, words: str) -> None:
        start = ["node", node_tools() / program] if program else ["npm"]
        run(folder, *start, *words.split(), **settings)

    def reinstall(folder: Path) -> None:
        shutil.rmtree(folder / "node_modules")
        manage(folder, production)

    for published in NODE_PROJECTS:
        folder = empty(f"{manager}-{name_of(published)}")
        about = json.loads(run(folder, "npm", "view", published, "--json"))
        manifest = {"name": "project"} | {k: about[k] for k in LISTS if k in about}
        write(folder / "package.json", json.dumps(manifest))
        if manager == "berry":
            write(folder / lock)
        manage(folder, "install")
        yield Project(
            folder / lock,
            partial(installed_by, manager),
            lambda copy, row: manage(copy, f"remove {name_of(row['vertex'])}"),
            # Classic Yarn also keeps peers, of which its lock file says nothing.
            None if manager == "yarn" else reinstall,
        )


def python_projects(manager: str) -> Iterator[Project]:
    tools = python_tools()
    sync = {"uv": "sync --no-install-project", "poetry": "sync --no-root"}[manager]
    production = {"uv": "--no-default-groups", "poetry": "--only main"}[manager]

    def manage(folder: Path, words: str) -> None:
        run(folder, tools / manager, *words.split())

    def remove(copy: Path, row: Row) -> None:
        group = row["root"].partition(":")[2]
        where = f"--group {group}" if group else ""
        only_lock = "--no-sync" if manager == "uv" else "--lock"
        manage(copy, f"remove {only_lock} {where} {name_of(row['vertex'])}")
        manage(copy, sync)

    def installed(folder: Path) -> set[str]:
        found = folder.glob(".venv/lib/*/site-packages/*.dist-info")
        return {path.stem for path in found if not path.name.startswith("pip-")}

    for published in PYTHON_PROJECTS[manager]:
        name = published.partition("=")[0]
        only_source = "--no-deps", "--no-binary", name
        run(
            folder := empty(f"{manager}-{name}"),
            tools / "pip",
            "download",
            published,
            *only_source,
        )
        with tarfile.open(next(folder.glob("*.tar.gz"))) as archive:
            archive.extractall(folder, filter="data")
        (folder,) = [path for path in folder.iterdir() if path.is_dir()]
        (folder / f"{manager}.lock").unlink(missing_ok=True)
        run(folder, tools / "uv", "venv", "--python", sys.executable)
        manage(folder, "lock")
        manage(folder, sync)
        yield Project(
            folder / f"{manager}.lock",
            installed,
            remove,
            lambda copy: manage(copy, f"{sync} {production}"),
        )


def random_needs(seed: int) -> dict[str, list[str]]:
    """Return what each of 30 modules needs, which is only modules after it."""
    rng, names = random.Random(seed), [f"m{k}" for k in range(30)]
    return {
        name: rng.sample(names[k + 1 :], min(29 - k, 6 if k < 2 else rng.randrange(3)))
        for k, name in enumerate(names)
    }


def cargo_projects(_: str) -> Iterator[Project]:
    """m0 and m1 are the workspace, and the first need of each is for development."""

    def remove(copy: Path, row: Row) -> None:
        where = ["-p", name_of(row["root"]), *["--dev"] * row["development"]]
        run(copy, "cargo", "remove", "--offline", *where, name_of(row["vertex"]))

    def installed(folder: Path) -> set[str]:
        command = "cargo tree --offline --workspace --prefix none"
        lines = run(folder, *command.split()).splitlines()
        return {line.split()[0] for line in lines if line} - {"m0", "m1"}

    for seed in 1, 2:
        folder = empty(f"cargo-{seed}")
        for name, needs in random_needs(seed).items():
            is_member = name in ("m0", "m1")
            crate = folder / ("workspace" if is_member else "outside") / name
            lines = [f'{v}.path = "{folder}/outside/{v}"' for v in needs if v != "m1"]
            write(crate / "src/lib.rs")
            write(
                crate / "Cargo.toml",
                f'[package]\nname = "{name}"\nversion = "1.0.0"\nedition = "2021"',
                "[dev-dependencies]",
                *lines[:is_member],
                "[dependencies]",
                *lines[is_member:],
                *['m1.path = "../m1"'] * (name == "m0"),
            )
        write(folder / "workspace/Cargo.toml", '[workspace]\nmembers = ["m0"]')
        run(folder / "workspace", "cargo", "generate-lockfile", "--offline")
        yield Project(folder / "workspace/Cargo.lock", installed, remove)


def go_projects(_: str) -> Iterator[Project]:
    """Modules ask for different versions of each other."""

    def remove(copy: Path, row: Row) -> None:
        (copy / f"{Path(name_of(row['vertex'])).name}.go").unlink()
        run(copy, "go", "mod", "tidy")

    def installed(folder: Path) -> set[str]:
        modules = run(folder, "go", "list", "-deps", "-f", "{{.Module.Path}}", ".")
        return set(modules.split()) - {"example.test/m0"}

    for seed in 1, 2:
        folder, rng = empty(f"go-{seed}"), random.Random(seed)
        for name, needs in (modules := random_needs(seed)).items():
            write(
                folder / name / "go.mod",
                f"module example.test/{name}\ngo 1.21",
                *(f"require example.test/{v} v1.{rng.randrange(12)}.0" for v in needs),
                *(f"replace example.test/{v} => {folder / v}" for v in modules),
            )
            write(folder / name / "own.go", "package m")
            for v in needs:
                write(
                    folder / name / f"{v}.go", f'package m\nimport _ "example.test/{v}"'
                )
        run(main := folder / "m0", "go", "mod", "tidy")
        write(main / "graph.txt", run(main, "go", "mod", "graph"))
        yield Project(main / "graph.txt", installed, remove)


MANAGERS = {
    **dict.fromkeys(["npm", "pnpm", "yarn", "berry"], node_projects),
    **dict.fromkeys(["uv", "poetry"], python_projects),
    "cargo": cargo_projects,
    "go": go_projects,
}


def installed_after(project: Project, change: Callable[[Path], object]) -> Counter[Any]:
    """Return the packages after a change, which is made to a copy of the project."""
    folder = project.lock.parent

    def link_or_copy(old: str, new: str) -> None:
        is_in_package = len(Path(old).relative_to(folder).parts) > 3
        (os.link if is_in_package else shutil.copy2)(old, new)

    shutil.rmtree(copy := folder.with_name(f"{folder.name}-copy"), ignore_errors=True)
    shutil.copytree(folder, copy, symlinks=True, copy_function=link_or_copy)
    change(copy)
    return Counter(project.installed(copy))


def comparisons(project: Project) -> Iterator[tuple[str, int, int, bool]]:
    """Yield what is counted, our number, the manager's, and whether it resolved anew.

    A removal that installs other versions has changed the graph, which no lock file
    can foretell.
    """

    def savings(production: bool) -> Savings:
        graph = sb.read(project.lock, production=production)
        return Savings(graph, graph.roots)

    ours, before = savings(False), Counter(project.installed(project.lock.parent))
    yield "in all", ours.total()["packages"], before.total(), False
    if project.production:
        left = installed_after(project, project.production)
        yield "in production", savings(True).total()["packages"], left.total(), False
    for row in ours.direct():
        left = installed_after(project, partial(project.remove, row=row))
        what, freed = f"{row['root']} -> {row['vertex']}", before.total() - left.total()
        yield what, row["packages"], freed, bool(left - before)


def main(*managers: str) -> None:
    if unknown := set(managers) - MANAGERS.keys():
        sys.exit(f"no manager {min(unknown)}; choose from {', '.join(MANAGERS)}")
    failed = False
    for manager in managers or MANAGERS:
        for project in MANAGERS[manager](manager):
            found = [*comparisons(project)]
            other = [row for row in found if row[1] != row[2]]
            name = project.lock.relative_to(BUILD).parts[0]
            print(
                f"{name}: {len(found) - len(other)} of {len(found)} equal", flush=True
            )
            for what, ours, theirs, is_anew in other:
                why = ", which installed other versions" if is_anew else ""
                print(f"  {what}: {ours}, and by {manager} {theirs}{why}", flush=True)
                failed |= not is_anew
    sys.exit(failed)


if __name__ == "__main__":
    main(*sys.argv[1:])
