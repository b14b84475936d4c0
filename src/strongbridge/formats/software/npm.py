"""Read npm's package-lock.json, which lists each package by its folder.

This module is compiled, since the JSON itself is parsed so fast.
"""

import posixpath
from fnmatch import fnmatchcase
from typing import Any, Final

import cython

from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.wording import count
from strongbridge._kernels.base.ctype import i32
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.software.packages import PROJECT, Packages
from strongbridge.formats.streams.json import parse_json
from strongbridge.formats.streams.source import Source

LISTS = "dependencies", "optionalDependencies", "devDependencies"
_NOT_PLAIN = {"optionalDependencies", "peerDependencies"}
_NOT_PLAIN |= {"name", "link", "extraneous", "optional"}
_PREFIX: Final[i32] = 13  # the length of "node_modules/"
_LONGEST_PATH: Final[i32] = 4096  # as on Linux; a look-up takes quadratic time in it


def is_npm(top: Any) -> bool:
    """Return whether parsed JSON is a lock file of npm's."""
    return isinstance(top, dict) and "lockfileVersion" in top


def read_npm(source: Source, options: Options) -> Parsed:
    """Read the packages that npm installs, with one vertex for each copy."""
    top, packages = parse_json(source), Packages(source, options)
    _check_version(source, packages.field(top, "lockfileVersion", 0))
    entries = packages.field(top, "packages", {})
    if "" not in entries or packages.field(entries[""], "link", False):
        raise source.error('"packages" has no entry "" for the project itself')
    tree = _Tree(packages)
    tree.place(entries, packages.field(top, "name", "") or PROJECT)
    tree.link()
    members = _workspaces(packages, entries[""], tree.linked)
    tree.leave_out_other_platforms()
    packages.note_platform()
    if tree.absent:  # as --legacy-peer-deps leaves them
        source.notes.append(
            f"Warning: the file lacks {count(tree.absent, 'package')} that peers or "
            "folders outside the project ask for."
        )
    return packages.parsed("npm", ["", *members], (), _where, path=packages.origins)


@cython.final
@cython.cclass
class _Tree:
    """The folders of a lock file, and the names that can be required from each."""

    packages: Any
    linked: list[str]  # the folders that links point to
    absent: i32
    _needs: list[Any]  # by the package's number: the names that it keeps installed
    _special: dict[Any, Any]  # by number: an entry with more than plain dependencies
    _installed: dict[str, Any]  # folder -> name -> number, for its node_modules
    _hoisted: dict[str, Any]  # the same for the project's folder

    def __init__(self, packages: Any) -> None:
        self.packages, self.linked, self.absent = packages, [], 0
        self._needs, self._special, self._hoisted = [], {}, {}
        self._installed = {"": self._hoisted}

    def place(self, entries: dict[str, Any], project: str) -> None:
        """Add a package for each entry, and note where Node would find it."""
        packages, links = self.packages, []
        index: dict[Any, Any] = packages.index
        names: list[str] = packages.names
        labels: list[str] = packages.labels
        versions: list[str] = packages.versions
        folder: str
        for folder, entry in entries.items():
            if len(folder) > _LONGEST_PATH:
                raise packages.source.error(f"the path {show(folder)} is too long")
            v: Any = len(names)
            if _is_plain(entry) and folder.startswith("node_modules/"):
                record: dict[str, Any] = entry
                name, version = self._install(folder, v), record["version"]
                self._needs.append(record.get("dependencies"))
            elif packages.field(entry, "link", False):
                links.append((folder, packages.field(entry, "resolved", "")))
                continue
            elif folder and packages.field(entry, "extraneous", False):
                continue
            else:
                name = self._install(folder, v) or project
                name = packages.field(entry, "name", name) or name
                version = packages.field(entry, "version", "")
                self._needs.append(None)
                self._special[v] = entry
            index[folder] = v
            names.append(f"{name}@{version}" if version else name)
            labels.append(name)
            versions.append(version)
        packages.origins = list(index)
        for folder, target in links:
            if target in index:
                self._install(folder, index[target])
                self.linked.append(target)

    @cython.cfunc
    def _install(self, folder: str, v: Any) -> str:
        """Note the name that a folder is required by, and return it."""
        at: i32 = folder.rfind("node_modules/")
        if at < 0:  # a workspace, which is named after its folder unless it says more
            return _name_of_folder(folder)
        name, installed = folder[at + _PREFIX :], self._hoisted
        if at > 0:
            installed = self._installed.setdefault(folder[: at - 1], {})
        installed[name] = v
        return name

    def link(self) -> None:
        """Add an edge from each package to the copy that each requirement gets."""
        packages = self.packages
        tails: list[Any] = packages.tails
        heads: list[Any] = packages.heads
        index: dict[str, Any] = packages.index
        for folder, v in index.items():
            needs: dict[str, Any] | None = self._needs[v]
            if needs is None:
                if v in self._special:
                    self._link_special(folder, self._special[v])
                continue
            in_reach = self._in_reach(folder)
            for name in needs:
                if (w := _first(in_reach, name)) is None:
                    raise packages.undeclared(folder, name)
                tails.append(v)
                heads.append(w)

    def _link_special(self, folder: str, entry: Any) -> None:
        packages, in_reach = self.packages, self._in_reach(folder)
        about = packages.field(entry, "peerDependenciesMeta", {})
        needs = {  # an optional peer is used if it is there, but does not bring it in
            name: "peerDependencies"
            for name in packages.field(entry, "peerDependencies", {})
            if not packages.field(about.get(name, {}), "optional", False)
        }
        for kind in LISTS[:2] if "node_modules/" in folder else LISTS:
            if kind in entry:
                needs |= dict.fromkeys(packages.field(entry, kind, {}), kind)
        for name, kind in needs.items():
            if (w := _first(in_reach, name)) is not None:
                packages.need(folder, packages.origins[w], kind == "devDependencies")
            elif kind == "optionalDependencies":
                continue
            elif kind == "peerDependencies" or folder.startswith("../"):
                self.absent += 1
            else:
                raise packages.undeclared(folder, name)

    @cython.cfunc
    def _in_reach(self, folder: str) -> list[Any]:
        """Return the content of each node_modules that Node looks in, nearest first."""
        found = []
        while folder and folder != "node_modules":
            if (installed := self._installed.get(folder)) is not None:
                found.append(installed)
            if folder.endswith(".."):
                return found
            end: i32 = folder.rfind("/")
            folder = folder[: max(end, 0)]
        found.append(self._hoisted)
        return found

    def leave_out_other_platforms(self) -> None:
        """Skip the optional packages that do not fit, or that need such a one."""
        packages, needed_by = self.packages, dict[int, list[int]]()
        skipped = []
        for v, entry in self._special.items():
            if not packages.field(entry, "optional", False):
                continue
            if not packages.fits(entry):
                skipped.append(v)
            in_reach = self._in_reach(packages.origins[v])
            for name in packages.field(entry, "dependencies", {}):
                if name not in packages.field(entry, "optionalDependencies", {}):
                    needed_by.setdefault(_first(in_reach, name), []).append(v)
        for v in skipped:  # the list grows
            skipped += needed_by.pop(v, ())
        packages.skipped += skipped


@cython.cfunc
def _is_plain(entry: Any) -> bool:
    """Return whether an entry has a version, plain dependencies, and no more."""
    if type(entry) is not dict:
        return False
    record: dict[str, Any] = entry
    has_version: bool = False
    for key, value in record.items():
        if key == "version":
            has_version = type(value) is str
        elif key in _NOT_PLAIN or (key == "dependencies" and type(value) is not dict):
            return False
    return has_version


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
        problem = f"lockfileVersion {show(version)} is unknown"
        raise source.error(f"{problem}; 2 and 3 are read")


def _name_of_folder(folder: str) -> str:
    """Return the last part of a path, with the one before if that is a scope."""
    above, name = posixpath.split(folder)
    scope = posixpath.basename(above)
    return f"{scope}/{name}" if scope.startswith("@") else name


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
