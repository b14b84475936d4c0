"""npm's package-lock.json, which lists each package by the folder that it is in.

This module is compiled, since the JSON itself is parsed so fast.
"""

import posixpath
from fnmatch import fnmatchcase
from typing import Any

import cython

from strongbridge._inputs.roster import show
from strongbridge._inputs.wording import count
from strongbridge._kernels.base.ctype import i32
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.software.packages import PROJECT, Packages
from strongbridge.formats.streams.json import parse_json
from strongbridge.formats.streams.source import Source

_LONGEST_PATH = 4096  # as on Linux; a look-up takes quadratic time in it


def is_npm(top: Any) -> bool:
    return isinstance(top, dict) and "lockfileVersion" in top


def read_npm(source: Source, options: Options) -> Parsed:
    top, packages = parse_json(source), Packages(source, options)
    _check_version(source, packages.field(top, "lockfileVersion", 0))
    entries = packages.field(top, "packages", {})
    if "" not in entries:
        raise source.error('"packages" has no entry "" for the project itself')
    tree = _Tree(packages)
    tree.place(entries, packages.field(top, "name", "") or PROJECT)
    tree.link()
    members = _workspaces(packages, entries[""], tree.linked)
    tree.leave_out_other_platforms()
    packages.note_platform()
    if tree.absent:  # as --legacy-peer-deps leaves them
        source.notes.append(
            f"The file lacks {count(tree.absent, 'package')} that peers or folders "
            "outside the project ask for."
        )
    packages.attributes["path"] = packages.origins
    return packages.parsed("npm", ["", *members], describe=_where)


def fits_platform(packages: Packages, entry: Any) -> bool:
    """Return whether a package's `os`, `cpu` and `libc` let it be installed."""
    for part in "os", "cpu", "libc":
        if part in entry and not packages.platform.allows(
            part, packages.texts(entry, part)
        ):
            return False
    return True


@cython.final
@cython.cclass
class _Tree:
    """The folders of a lock file, and the names that can be required from each."""

    packages: Any
    linked: list[str]  # the folders that links point to
    absent: i32
    _entries: list[Any]  # by the package's number
    _installed: dict[str, Any]  # folder -> name -> number, for its node_modules
    _optional: dict[int, Any]  # the entries that npm may skip

    def __init__(self, packages: Any) -> None:
        self.packages, self.linked, self.absent = packages, [], 0
        self._entries, self._installed, self._optional = [], {}, {}

    def place(self, entries: dict[str, Any], project: str) -> None:
        packages, links = self.packages, []
        index: dict[Any, int] = packages.index
        names: list[str] = packages.names
        labels: list[str] = packages.labels
        versions: list[str] = packages.versions
        folder: str
        for folder, entry in entries.items():
            if len(folder) > _LONGEST_PATH:
                raise packages.source.error(f"the path {show(folder)} is too long")
            if self._field(entry, "link", False):
                links.append((folder, self._field(entry, "resolved", "")))
            elif not (folder and self._field(entry, "extraneous", False)):
                v = index[folder] = len(names)
                name = self._install(folder, v) or project
                name = self._field(entry, "name", "") or name
                version = self._field(entry, "version", "")
                names.append(f"{name}@{version}" if version else name)
                labels.append(name)
                versions.append(version)
                self._entries.append(entry)
                if self._field(entry, "optional", False):
                    self._optional[v] = entry
        packages.origins = list(index)
        for folder, target in links:
            if target in index:
                self._install(folder, index[target])
                self.linked.append(target)

    @cython.cfunc
    def _field(self, entry: Any, key: str, default: Any) -> Any:
        """Do as `Packages.field`, which is left to word the errors."""
        if type(entry) is dict:
            record: dict[str, Any] = entry
            value = record.get(key, default)
            if type(value) is type(default):
                return value
        return self.packages.field(entry, key, default)

    @cython.cfunc
    def _install(self, folder: str, v: Any) -> str:
        """Note the name that a folder is required by, and return it."""
        at = folder.rfind("node_modules/")
        if at < 0:
            return folder
        owner, name = folder[: max(at - 1, 0)], folder[at + len("node_modules/") :]
        if owner not in self._installed:
            self._installed[owner] = {}
        self._installed[owner][name] = v
        return name

    def link(self) -> None:
        packages, nothing = self.packages, dict[str, Any]()
        tails: list[int] = packages.tails
        heads: list[int] = packages.heads
        folder: str
        for folder, v in packages.index.items():
            entry, in_reach = self._entries[v], self._in_reach(folder)
            optional = self._field(entry, "optionalDependencies", nothing)
            needs = self._field(entry, "dependencies", nothing)
            peers, development = self._peers(entry), nothing
            if "node_modules/" not in folder:
                development = self._field(entry, "devDependencies", nothing)
            if optional or peers or development:
                needs = peers | needs | optional | development
            for name in needs:
                if (w := _first(in_reach, name)) is not None:
                    if development and name in development:
                        packages.development.append(len(tails))
                    tails.append(v)
                    heads.append(w)
                elif name in peers or folder.startswith("../"):
                    self.absent += 1
                elif name not in optional:
                    raise packages.undeclared(folder, name)

    @cython.cfunc
    def _peers(self, entry: Any) -> dict[str, Any]:
        """An optional peer is used if it is there, but does not bring it in."""
        peers: dict[str, Any] = self._field(entry, "peerDependencies", {})
        if peers:
            for name, about in self._field(entry, "peerDependenciesMeta", {}).items():
                if self._field(about, "optional", False):
                    peers.pop(name, None)
        return peers

    @cython.cfunc
    def _in_reach(self, folder: str) -> list[Any]:
        """Return the content of each node_modules that Node looks in, nearest first."""
        found = []
        while True:
            if (installed := self._installed.get(folder)) is not None:
                found.append(installed)
            if not folder or folder.endswith(".."):
                return found
            folder = folder[: max(folder.rfind("/"), 0)]

    def leave_out_other_platforms(self) -> None:
        """Skip the optional packages that do not fit, or that need such a one."""
        packages, needed_by = self.packages, dict[int, list[int]]()
        skipped = [
            v
            for v, entry in self._optional.items()
            if not fits_platform(packages, entry)
        ]
        if not skipped:
            return
        for v, entry in self._optional.items():
            in_reach = self._in_reach(packages.origins[v])
            for name in self._field(entry, "dependencies", {}):
                if name not in self._field(entry, "optionalDependencies", {}):
                    needed_by.setdefault(_first(in_reach, name), []).append(v)
        for v in skipped:  # the list grows
            skipped += needed_by.pop(v, ())
        packages.skipped += skipped


@cython.cfunc
def _first(in_reach: list[Any], name: Any) -> Any:
    installed: dict[str, Any]
    for installed in in_reach:
        if (v := installed.get(name)) is not None:
            return v
    return None


def _check_version(source: Source, version: object) -> None:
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
    inside = " > ".join(filter(None, [owner.removeprefix("/") for owner in owners]))
    return f"in {inside}" if inside else folder


def workspace_patterns(fields: Any, project: Any) -> list[str]:
    """Return the patterns for the members' folders, from a package.json."""
    if isinstance(project.get("workspaces"), dict):
        patterns = fields.texts(project["workspaces"], "packages")
    else:
        patterns = fields.texts(project, "workspaces")
    return [posixpath.normpath(pattern.replace("\\", "/")) for pattern in patterns]


def _workspaces(packages: Packages, project: Any, linked: list[str]) -> list[str]:
    patterns = workspace_patterns(packages, project)
    # A folder that nothing needs is a workspace too, whatever pattern named it.
    unneeded = set(packages.unneeded()) if patterns else set()
    return [
        folder
        for folder in linked
        if folder in unneeded or any(fnmatchcase(folder, glob) for glob in patterns)
    ]
