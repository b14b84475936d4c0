"""Read Cargo.lock, and what the workspace's manifests add to it."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from strongbridge._inputs.vertex_index import show
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.software.fields import (
    Manifest,
    manifest_beside,
    missing_manifest,
    parse_toml,
)
from strongbridge.formats.software.packages import Key, Keys, Packages
from strongbridge.formats.streams.source import Source

_DEPENDENCY = re.compile(r"(\S*)(?: (\S+)(?: \((.*)\))?)?", re.DOTALL)
_LISTS = "dependencies", "build-dependencies", "dev-dependencies"


def read_cargo(source: Source, options: Options) -> Parsed:
    """Read the crates of a workspace, whose members are the roots."""
    top, packages = parse_toml(source), Packages(source, options)
    if not 1 <= (version := packages.field(top, "version", 2)) <= 4:
        problem = f"version {show(version)} of Cargo.lock is unknown"
        raise source.error(f"{problem}; 1 to 4 are read")
    keys = Keys(packages)
    project = [top["root"]] if "root" in top else []  # the oldest files set it apart
    for entry in project + packages.field(top, "package", []):
        key = keys.add(entry, packages.field(entry, "source", ""))
        packages.add(key, *key)
    members = _members(packages, [key for key in keys.entries if not key.source])
    # A dependency names a git source without the commit after the "#".
    from_git = (key for key in keys.entries if "#" in key.source)
    pinned = {key._replace(source=key.source.split("#")[0]): key for key in from_git}
    known: dict[str, Key] = {}
    for key, entry in keys.entries.items():
        needs = packages.texts(entry, "dependencies")
        for_development = members.get(key, ())
        for text in needs + packages.texts(entry, "replace"):
            if text not in known:
                if not (parts := _DEPENDENCY.fullmatch(text)):
                    raise packages.undeclared(key, text)
                wanted = Key(*parts.groups(""))
                known[text] = pinned.get(wanted) or keys.find(key, wanted)
            packages.need(key, known[text], known[text].name in for_development)
    source.notes.append(
        "Crates for every platform count, as in the file. Dropping one saves more if "
        "that turns off features of another."
    )
    return packages.parsed("cargo", members, () if members else keys.entries)


def _members(packages: Packages, local: list[Key]) -> dict[Key, set[str]]:
    """Return the workspace's crates, each with what it needs only for development.

    The lock file cannot tell a member from another crate in a local folder.
    """
    source = packages.source
    root = manifest_beside(source, "Cargo.toml", parse_toml)
    declared = dict(_walk(root)) if root else {}
    if declared and declared.keys() <= {key.name for key in local}:
        return {key: declared[key.name] for key in local if key.name in declared}
    lacks = "which dependencies are for development"
    if packages.options.production:
        raise missing_manifest(source, "Cargo.toml of its workspace", lacks)
    source.notes.append(f"With no Cargo.toml beside the file, nothing tells {lacks}.")
    return {key: set() for key in local}


def _walk(root: Manifest) -> Iterator[tuple[str, set[str]]]:
    """Yield each member's name, and those of its dependencies for development."""
    workspace, top = root.table(root.top, "workspace"), root.folder.resolve()
    listed = [top, *map(Path.resolve, root.folders(root.texts(workspace, "members")))]
    excluded = [top / path for path in root.texts(workspace, "exclude")]
    shared, seen = root.table(workspace, "dependencies"), set()
    for folder in listed:  # the list grows, since a member's local crates are members
        if folder in seen or any(map(folder.is_relative_to, excluded)):
            continue
        seen.add(folder)
        crate = manifest_beside(root.source, folder / "Cargo.toml", parse_toml)
        if not crate or "package" not in crate.top:
            continue
        needs: dict[bool, set[str]] = {False: set(), True: set()}
        for name, need, development in _declared(crate):
            base = folder
            if crate.field(need, "workspace", False):
                base, need = top, _as_table(shared.get(name))
            needs[development].add(crate.field(need, "package", name))
            if "workspace" in root.top and (path := crate.field(need, "path", "")):
                inside = (base / path).resolve()
                listed += [inside] if inside.is_relative_to(top) else []
        yield crate.text(crate.top["package"], "name"), needs[True] - needs[False]


def _declared(crate: Manifest) -> Iterator[tuple[str, dict[str, Any], bool]]:
    """Yield each dependency's name, its table, and whether it is for development."""
    for table in crate.top, *crate.table(crate.top, "target").values():
        for kind in _LISTS:
            for spelled in {kind, kind.replace("-", "_")}:
                for name, need in crate.table(table, spelled).items():
                    yield name, _as_table(need), kind == "dev-dependencies"


def _as_table(need: Any) -> dict[str, Any]:
    return need if isinstance(need, dict) else {}
