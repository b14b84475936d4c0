"""Read pnpm-lock.yaml, which lists a package once for each set of its peers."""

import posixpath
import re
from typing import Any

from strongbridge._inputs.vertex_index import show
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.software.fields import manifest_beside
from strongbridge.formats.software.npm import LISTS
from strongbridge.formats.software.packages import PROJECT, Packages
from strongbridge.formats.streams.json import parse_json
from strongbridge.formats.streams.source import Source
from strongbridge.formats.streams.yaml import parse_yaml

# For each major version: a package's key, and its name, version and peers in a key.
_KEYS = {
    "5": ("/{}/{}", re.compile(r"/?(.+?)(?:/(\d[^/_]*)(?:_([^/]*))?)?", re.DOTALL)),
    "6": ("/{}@{}", re.compile(r"/?(.[^@]*)(?:@([^(]*)(.*))?", re.DOTALL)),
    "9": ("{}@{}", re.compile(r"(.[^@]*)(?:@([^(]*)(.*))?", re.DOTALL)),
}


def read_pnpm(source: Source, options: Options) -> Parsed:
    """Read the packages that pnpm installs for all the projects of a workspace."""
    top, packages = parse_yaml(source), Packages(source, options)
    version = packages.text(top, "lockfileVersion")
    if (major := version.partition(".")[0]) not in _KEYS:
        problem = f"lockfileVersion {show(version)} is unknown"
        raise source.error(f"{problem}; 5, 6 and 9 are read")
    spelling, parts = _KEYS[major]
    described = packages.field(top, "packages", {})
    installed = packages.field(top, "snapshots", {}) if major == "9" else described
    importers = packages.field(top, "importers", {} if major == "9" else {".": top})
    for folder in importers:
        _add_project(packages, folder)
    for key, entry in installed.items():
        if not (found := parts.fullmatch(key)):
            raise source.error("a package has no name")
        name, version, peers = found.groups("")
        about = packages.field(described, key.removesuffix(peers), entry)
        about = about if major == "9" else entry
        name = packages.field(about, "name", name)
        packages.add(key, name, packages.field(about, "version", version), peers)
        if packages.field(entry, "optional", "") and not packages.fits(about):
            packages.skipped.append(packages.index[key])
    owners = [(("link", folder), folder, entry) for folder, entry in importers.items()]
    for owner, folder, entry in owners + [(k, ".", e) for k, e in installed.items()]:
        for kind in LISTS:
            for name, wanted in packages.field(entry, kind, {}).items():
                if type(wanted) is not str:
                    wanted = packages.text(wanted, "version")
                if wanted.startswith("link:"):
                    target = _linked(packages, importers, name, folder, wanted)
                elif (target := spelling.format(name, wanted)) not in installed:
                    target = wanted if wanted in installed else target  # an alias
                packages.need(owner, target, kind == "devDependencies")
    if options.production:
        _pass_through_skipped(packages, installed)
    packages.note_platform()
    roots = [owner for owner, _, _ in owners]
    return packages.parsed("pnpm", roots, describe=_with_peers)


def _pass_through_skipped(packages: Packages, installed: dict[str, Any]) -> None:
    """Add what skipped packages need: pnpm installs it, unless it too is optional.

    This shows in production, where the need that is not optional may have gone.
    """
    keys: list[Any] = list(packages.index)
    skipped, needs = set(packages.skipped), dict[int, list[int]]()
    edges = [*zip(packages.tails, packages.heads, strict=True)]
    for u, v in edges:
        needs.setdefault(u, []).append(v)
    for owner, first in edges:
        if first not in skipped or keys[owner] not in installed:
            continue
        found = [first]
        for v in found:  # the list grows
            if packages.field(installed.get(keys[v], {}), "optional", ""):
                found += [w for w in needs.get(v, ()) if w not in found]
            else:
                packages.need(keys[owner], keys[v])


def _add_project(packages: Packages, folder: str) -> None:
    """Add a project, which the lock file knows only by its folder."""
    name, version = PROJECT if folder == "." else folder, ""
    if found := manifest_beside(packages.source, f"{folder}/package.json", parse_json):
        name = found.field(found.top, "name", name)
        version = found.field(found.top, "version", "")
    packages.add(("link", folder), name, version, folder)


def _linked(
    packages: Packages, importers: dict[str, Any], name: str, owner: str, link: str
) -> Any:
    """Return the key of a linked folder. A project may link to its own build."""
    folder = posixpath.normpath(posixpath.join(owner, link.removeprefix("link:")))
    for path in folder, posixpath.dirname(folder):
        if path in importers:
            return "link", path
    if ("link", folder) not in packages:
        packages.add(("link", folder), name, origin=folder)
    return "link", folder


def _with_peers(origin: str) -> str:
    """Shorten "(a@1(b@2))(b@2)" to "with a@1, b@2"."""
    if not origin.startswith("("):
        return origin
    return "with " + ", ".join(dict.fromkeys(re.findall(r"[^()]+", origin)))
