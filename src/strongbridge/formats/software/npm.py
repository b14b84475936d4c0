"""npm's package-lock.json, which lists each package by the folder that it is in."""

import posixpath
from collections.abc import Iterator
from fnmatch import fnmatchcase
from typing import Any

from strongbridge._inputs.roster import show
from strongbridge._inputs.wording import count
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.software.packages import Packages
from strongbridge.formats.streams.json import parse_json
from strongbridge.formats.streams.source import Source

_LONGEST_PATH = 4096  # as on Linux; a look-up takes quadratic time in it


def is_npm(top: Any) -> bool:
    return isinstance(top, dict) and "lockfileVersion" in top


def read_npm(source: Source, options: Options) -> Parsed:
    top, packages = parse_json(source), Packages(source)
    _check_version(source, packages.field(top, "lockfileVersion", 0))
    entries = packages.field(top, "packages", {})
    if "" not in entries:
        raise source.error('"packages" has no entry "" for the project itself')
    links = {}
    for folder, entry in entries.items():
        if len(folder) > _LONGEST_PATH:
            raise source.error(f"the path {show(folder)} is too long")
        if packages.field(entry, "link", False):
            links[folder] = packages.field(entry, "resolved", "")
            continue
        name = folder.rpartition("node_modules/")[2] or packages.field(top, "name", "")
        name = packages.field(entry, "name", name) or "(project)"
        version = packages.field(entry, "version", "")
        packages.add(folder, name, version, _where(folder), path=folder)
    absent = 0
    for folder in (folder for folder in entries if folder not in links):
        for name, kind in _needs(packages, folder, entries[folder]).items():
            place = next((p for p in _places(folder, name) if p in entries), None)
            if place is not None:
                packages.need(folder, links.get(place, place))
            elif kind == "optionalDependencies":
                continue
            elif kind == "peerDependencies" or folder.startswith("../"):
                absent += 1
            else:
                raise packages.undeclared(folder, name)
    if absent:  # as --legacy-peer-deps leaves them
        source.notes.append(
            f"The file lacks {count(absent, 'package')} that peers or folders outside "
            "the project ask for."
        )
    linked = [folder for folder in links.values() if folder in packages]
    return packages.parsed("npm", options, ["", *_workspaces(packages, top, linked)])


def _check_version(source: Source, version: int) -> None:
    if version == 1:
        raise source.error(
            "lockfileVersion 1 does not say what the project itself depends on; run "
            "npm install --package-lock-only --lockfile-version 3"
        )
    if version not in (2, 3):
        raise source.error(
            f"lockfileVersion {show(version)} is unknown; 2 and 3 are read"
        )


def _where(folder: str) -> str:
    """Say in a few words which copy of a package this is."""
    owners = f"/{folder}".split("/node_modules/")[:-1]
    inside = " > ".join(filter(None, (owner.removeprefix("/") for owner in owners)))
    return f"in {inside}" if inside else folder


def _needs(packages: Packages, folder: str, entry: Any) -> dict[str, str]:
    """Return the names that a package keeps installed, and the list that has each."""
    peers = packages.field(entry, "peerDependenciesMeta", {})
    needs = {  # an optional peer is used if it is there, but does not bring it in
        name: "peerDependencies"
        for name in packages.field(entry, "peerDependencies", {})
        if not packages.field(peers.get(name, {}), "optional", False)
    }
    kinds = ["dependencies", "optionalDependencies"]
    if "node_modules" not in folder.split("/"):
        kinds.append("devDependencies")
    for kind in kinds:
        needs |= dict.fromkeys(packages.field(entry, kind, {}), kind)
    return needs


def _places(folder: str, name: str) -> Iterator[str]:
    """Yield where Node looks for a name, nearest first."""
    while folder:
        yield f"{folder}/node_modules/{name}"
        if posixpath.basename(folder) == "..":
            return
        folder = folder.rpartition("/")[0]
    yield f"node_modules/{name}"


def _workspaces(packages: Packages, top: Any, linked: list[str]) -> list[str]:
    project = top["packages"][""]
    if isinstance(project.get("workspaces"), dict):
        globs = packages.texts(project["workspaces"], "packages")
    else:
        globs = packages.texts(project, "workspaces")
    globs = [posixpath.normpath(glob.replace("\\", "/")) for glob in globs]
    # A folder that nothing needs is a workspace too, whatever pattern named it.
    unneeded = set(packages.unneeded()) if globs else set()
    return [
        folder
        for folder in linked
        if folder in unneeded or any(fnmatchcase(folder, glob) for glob in globs)
    ]
