"""Read yarn.lock, classic and Berry, which lists what each range resolves to."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any
from urllib.parse import unquote

from strongbridge._inputs.vertex_index import show
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.signatures import YARN_BERRY
from strongbridge.formats.software.fields import (
    Manifest,
    manifest_beside,
    missing_manifest,
    plain_text,
)
from strongbridge.formats.software.npm import workspace_patterns
from strongbridge.formats.software.packages import PROJECT, Packages
from strongbridge.formats.streams.json import parse_json
from strongbridge.formats.streams.source import Source, starts_with
from strongbridge.formats.streams.yaml import parse_yaml

_NEWEST_BERRY = 10
_LINE = re.compile(r'( *+)(?:"([^"]*+)"|([^\s":]++))(?::| ++"?+([^"]*+)"?+)\s*+')
_OVERRIDE = re.compile(r"(?:\*\*/)?(?:((?:@[^/]+/)?[^/@][^/]*)/)??((?:@[^/]+/)?[^/]+)")


def read_yarn(source: Source, options: Options) -> Parsed:
    """Read the packages that Yarn installs, with one vertex for each version."""
    packages = Packages(source, options)
    if starts_with(YARN_BERRY)(source):
        return packages.parsed("yarn", _Berry(packages).read())
    return packages.parsed("yarn", _read_classic(packages))


def _split(descriptor: str) -> tuple[str, str]:
    """Return the two parts of `name@range`."""
    at = descriptor.find("@", 1)
    return (descriptor, "") if at < 0 else (descriptor[:at], descriptor[at + 1 :])


def _declared(manifest: Manifest) -> Iterator[tuple[str, str, str]]:
    """Yield each name, range and list of a package.json. The first list wins."""
    seen = set()
    for kind in "optionalDependencies", "dependencies", "devDependencies":
        for name in (listed := manifest.field(manifest.top, kind, {})):
            if name not in seen:
                seen.add(name)
                yield name, manifest.field(listed, name, ""), kind


def _read_classic(packages: Packages) -> list[Any]:
    """Add the packages, and return the keys of the project and its workspaces."""
    source = packages.source
    entries, resolved = _parse_classic(source), dict[str, Any]()
    for patterns, entry in entries.items():
        listed = [pattern.strip(' "') for pattern in patterns.split(", ")]
        name, wanted = _split(listed[0])
        if wanted.startswith("npm:"):  # an alias
            name = _split(wanted.removeprefix("npm:"))[0]
        entry["key"] = key = name, packages.text(entry, "version")
        resolved |= dict.fromkeys(listed, key)
        if key not in packages:
            packages.add(key, *key)

    def link(owner: Any, name: str, wanted: str, kind: str) -> None:
        if kind != "optionalDependencies" or packages.platform.fits_name(name):
            pattern = f"{name}@{wanted}"
            key = resolved.get(pattern) or members.get(name, pattern)
            packages.need(owner, key, kind == "devDependencies")

    members, manifests = dict[str, Any](), _classic_manifests(source)
    for manifest in manifests:
        name = manifest.field(manifest.top, "name", PROJECT)
        version = manifest.field(manifest.top, "version", "")
        packages.add(manifest, name, version, manifest.folder.name)
        members[name] = manifest
    for manifest in manifests:
        for name, wanted, kind in _declared(manifest):
            if f"{name}@{wanted}" not in resolved and name not in members:
                raise source.error(
                    f"{manifest.source.name} asks for {show(f'{name}@{wanted}')}, "
                    "which the file lacks; run yarn install"
                )
            link(manifest, name, wanted, kind)
    for entry in entries.values():
        for kind in "dependencies", "optionalDependencies":
            for name, wanted in packages.field(entry, kind, {}).items():
                link(entry["key"], name, wanted, kind)
    packages.note_platform(" This lock file tells that only by their names.")
    return manifests


def _classic_manifests(source: Source) -> list[Manifest]:
    if not (root := manifest_beside(source, "package.json", parse_json)):
        raise missing_manifest(source, "package.json", "what the project depends on")
    folders = root.folders(workspace_patterns(root, root.table({"": root.top}, "")))
    members = [folder / "package.json" for folder in folders if folder != root.folder]
    return [root, *(Manifest(path, parse_json) for path in members)]


def _parse_classic(source: Source) -> dict[str, Any]:
    """Parse Yarn's own syntax: `key value`, or `key:` above more indented lines."""
    if other := re.search(rb"# yarn lockfile v(?!1\b)(\d{1,9})", source.head):
        raise source.error(f"version {int(other[1])} of yarn.lock is unknown")
    top: dict[str, Any] = {}
    opened = [top]
    for number, line in enumerate(plain_text(source).split("\n"), 1):
        if not line.strip() or line[0] == "#":
            continue
        if line[0] != " " and (line := line.rstrip()).endswith(":"):
            opened = [top, top.setdefault(line[:-1], {})]
            continue
        found_line = _LINE.fullmatch(line)
        if not found_line or not 0 < (depth := len(found_line[1]) // 2) < len(opened):
            raise source.error(f"{show(line):.80} is no line of a yarn.lock", number)
        del opened[depth + 1 :]
        key, value = found_line[3] or found_line[2] or "", found_line[4]
        opened[depth][key] = {} if value is None else value
        if value is None:
            opened.append(opened[depth][key])
    return top


class _Berry:
    """Reads the lock file of Yarn 2 and later. A key is an entry's `resolution`."""

    def __init__(self, packages: Packages) -> None:
        self._packages, self._source = packages, packages.source
        self._entries = packages.table({"": parse_yaml(packages.source)}, "")
        version = packages.text(self._entries.pop("__metadata", {}), "version")
        if version not in map(str, range(4, _NEWEST_BERRY + 1)):
            raise self._source.error(
                f"version {show(version)} of yarn.lock is unknown; 1, and 4 to "
                f"{_NEWEST_BERRY}, are read"
            )
        self._resolved: dict[tuple[str, str, str], str] = {}  # name, range, and owner
        self._root = manifest_beside(self._source, "package.json", parse_json)

    def read(self) -> list[str]:
        """Add the packages, and return the keys of the workspaces."""
        packages, entries, members = self._packages, dict[str, Any](), {}
        for descriptors, entry in self._entries.items():
            key = packages.text(entry, "resolution")
            for descriptor in descriptors.split(", "):
                descriptor, _, bound = descriptor.partition("::")
                owner = unquote(bound.partition("locator=")[2].partition("&")[0])
                self._resolved[*_split(descriptor), owner] = key
            if entries.setdefault(key, entry) is not entry:
                continue
            (name, origin), version = _split(key), packages.field(entry, "version", "")
            if origin.startswith("workspace:"):
                path = f"{origin.removeprefix('workspace:')}/package.json"
                found = members[key] = manifest_beside(self._source, path, parse_json)
                version = found.field(found.top, "version", "") if found else ""
            packages.add(key, name, version, origin.partition(":")[0])
        self._check_manifests(members)
        for key, entry in entries.items():
            listed = _declared(found) if (found := members.get(key)) else ()
            kinds = {name: kind for name, _, kind in listed}
            for name in (needs := packages.field(entry, "dependencies", {})):
                target = self._resolve(key, name, packages.field(needs, name, ""))
                if self._is_installed(entries[target], name, entry):
                    packages.need(key, target, kinds.get(name) == "devDependencies")
        packages.note_platform()
        return sorted(members, key=lambda key: not key.endswith(":."))

    def _check_manifests(self, members: dict[str, Manifest | None]) -> None:
        if not members:
            raise self._source.error("the file is cut off, or lists no workspace")
        if all(members.values()):
            return
        lacks = "which dependencies are for development"
        name = "package.json for each workspace" if self._root else "package.json"
        if self._packages.options.production:
            raise missing_manifest(self._source, name, lacks)
        self._source.notes.append(f"With no {name}, nothing tells {lacks}.")

    def _is_installed(self, entry: Any, name: str, owner: Any) -> bool:
        """Return False for a package for other platforms that its owner can spare."""
        conditions = self._packages.field(entry, "conditions", "")
        if not conditions or self._holds(conditions):
            return True
        about = self._packages.table(owner, "dependenciesMeta", name)
        return not (about.get("optional") or "conditions" in owner)

    def _holds(self, conditions: str) -> bool:
        """Evaluate a text such as `(os=darwin | os=linux) & !cpu=arm`."""
        platform = self._packages.platform._asdict()
        return all(
            any(
                (platform.get(part) == name) != bool(negated)
                for negated, part, name in re.findall(r"(!?)\b(\w++)=([\w-]+)", clause)
            )
            for clause in conditions.split("&")
        )

    def _resolve(self, owner: str, name: str, wanted: str) -> str:
        """Return the key of what an owner gets for a range."""
        asker = owner
        for parent, within, instead in self._overrides.get(name, ()):
            owners = "", _split(owner)[0], owner, owner.replace("@npm:", "@")
            ranges = "", wanted, wanted.removeprefix("npm:"), f"npm:{wanted}"
            if parent in owners and within in ranges:
                wanted, asker = instead, self._root_key
                break
        if wanted.startswith("catalog:"):
            wanted = self._from_catalog(name, wanted.removeprefix("catalog:"))
        for spelled in wanted, f"npm:{wanted}":
            spelled = spelled.partition("::")[0]
            for bound in asker, "":
                if key := self._resolved.get((name, spelled, bound)):
                    return key
        if self._root is None:  # which may hold `resolutions`
            lacks = f"what {show(f'{name}@{wanted}')} resolves to"
            raise missing_manifest(self._source, "package.json", lacks)
        raise self._packages.undeclared(owner, f"{name}@{wanted}")

    @cached_property
    def _root_key(self) -> str:
        return next((k for k in self._resolved.values() if k.endswith(":.")), "")

    @cached_property
    def _overrides(self) -> dict[str, list[tuple[str, str, str]]]:
        """The `resolutions` for each name: its parent, its range, and the new range."""
        found: dict[str, list[tuple[str, str, str]]] = {}
        if root := self._root:
            for pattern in (listed := root.field(root.top, "resolutions", {})):
                if parts := _OVERRIDE.fullmatch(pattern):
                    name, within = _split(parts[2])
                    rule = parts[1] or "", within, root.field(listed, pattern, "")
                    found.setdefault(name, []).append(rule)
        return found

    def _from_catalog(self, name: str, catalog: str) -> str:
        if not (settings := self._settings):
            raise missing_manifest(self._source, ".yarnrc.yml", "what is in a catalog")
        path = ["catalogs", catalog] if catalog else ["catalog"]
        return settings.text(settings.table(settings.top, *path), name)

    @cached_property
    def _settings(self) -> Manifest | None:
        return manifest_beside(self._source, ".yarnrc.yml", parse_yaml)
