"""Read uv.lock and poetry.lock, which hold the packages of every platform."""

import re
from collections.abc import Hashable, Iterable, Iterator
from itertools import chain
from typing import Any

from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.wording import series
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.software.environments import Environment
from strongbridge.formats.software.fields import (
    Manifest,
    manifest_beside,
    missing_manifest,
    parse_toml,
)
from strongbridge.formats.software.packages import PROJECT, Key, Keys, Packages
from strongbridge.formats.streams.source import Source

# A name, its extras, its versions or its address, and its marker.
_REQUIREMENT = re.compile(
    r"\s*+([\w.-]*+)\s*+(?:\[([^\]]*+)\])?\s*+(?:@\s*+\S++|([^;]*+));?(.*)", re.DOTALL
)

Need = tuple[Key, list[str]]  # a package, and its extras that are asked for


def read_uv(source: Source, options: Options) -> Parsed:
    """Read the packages that uv installs on one platform, for one Python."""
    return _Uv(source, options).read()


def read_poetry(source: Source, options: Options) -> Parsed:
    """Read the packages that Poetry installs on one platform, for one Python."""
    return _Poetry(source, options).read()


def normalized(name: str) -> str:
    """Return the one spelling of the name of a package, an extra or a group."""
    return re.sub(r"[-_.]+", "-", name).lower()


class _Lock(Packages):
    """Follows the requirements that hold on one platform, from the project down.

    A package with extras, such as `web[fast]`, is a vertex that needs the package and
    what the extras add. A group, such as `app:dev`, is a vertex too. Each has a `kind`.
    """

    def __init__(self, source: Source, options: Options) -> None:
        super().__init__(source, options)
        self.top, self.keys = parse_toml(source), Keys(self)
        self.roots: list[Hashable] = []
        self._choices: list[Hashable] = []  # groups and extras that are off by default
        self._waiting: list[tuple[Hashable, Key, tuple[str, ...]]] = []

    def needs(self, owner: Hashable, key: Key, extra: str) -> Iterable[Need]:
        """Return what a package needs, or what one of its extras adds."""
        raise NotImplementedError

    def size_of(self, key: Key) -> int | None:
        """Return the bytes of a package's download, if the file has them."""
        return None

    def settle(self, supported: str) -> None:
        """Choose a Python among those that the file says are `supported`."""
        self.python = Environment(self.source, self.platform, supported)
        self.platform = self.python.platform

    def vertex(self, key: Key, extras: Iterable[str] = ()) -> Hashable:
        """Return the key of a package with extras, which is added if it is new."""
        chosen = tuple(sorted(extras))
        if (found := (key, chosen) if chosen else key) not in self.index:
            if chosen:
                name = f"{key.name}[{','.join(chosen)}]"
                self.add(found, name, key.version, key.source, kind="extra")
                self.need(found, self.vertex(key))
            else:
                self.add(key, *key, size=self.size_of(key))
            self._waiting.append((found, key, chosen))
        return found

    def require(
        self, owner: Hashable, needs: Iterable[Need], development: bool = False
    ) -> None:
        """Add one edge for each package, however many lines ask for it."""
        merged: dict[Key, set[str]] = {}
        for key, extras in needs:
            merged.setdefault(key, set()).update(extras)
        for key, chosen in merged.items():
            self.need(owner, self.vertex(key, chosen), development)

    def add_group(self, name: str, is_default: bool, needs: Iterable[Need]) -> None:
        """Add a group of dependencies for development, unless production is asked."""
        if not self.options.production:
            self.add(name, name, kind="group")
            self.require(name, needs, development=True)
            (self.roots if is_default else self._choices).append(name)

    def add_extras(self, key: Key, extras: Iterable[str]) -> None:
        """Add the extras of one of the project's own packages."""
        self._choices += [self.vertex(key, [extra]) for extra in extras]

    def finish(self, format: str, more: str = "") -> Parsed:
        """Follow the requirements to their end, and return the graph."""
        for found, key, extras in self._waiting:  # the list grows
            needs = (n for e in extras or [""] for n in self.needs(found, key, e))
            self.require(found, needs)
        self.note_platform(more)
        is_on = self.reached(self.roots)
        numbers = [self.index[key] for key in self._choices]
        if off := [self.labels[v] for v in numbers if not is_on[v]]:
            listed = series(off[:3] + [f"{len(off) - 3:,} more"] * (len(off) > 3))
            note = f"Not installed by default, and so not counted: {listed}."
            self.source.notes.append(note)
        return self.parsed(format, self.roots, self._choices)


class _Uv(_Lock):
    """Reads uv.lock, which lists the project's own packages among the others."""

    def read(self) -> Parsed:
        source, top = self.source, self.top
        if (version := self.field(top, "version", 0)) != 1:
            problem = f"version {show(version)} of uv.lock is unknown"
            raise source.error(f"{problem}; 1 is read")
        self.settle(self.field(top, "requires-python", ""))
        supported = self.texts(top, "supported-markers")
        if supported and not any(map(self.python.holds, supported)):
            raise source.error(
                f"the file is not for the platform {self.platform}, but only for "
                + series([*map(show, supported)], "or")
            )
        for entry in self.field(top, "package", []):
            self.keys.add(entry, self._source_of(entry))
        manifest = self.table(top, "manifest")
        names = set(self.texts(manifest, "members"))
        members = [
            key
            for key in self.keys.entries
            if key.name in names or key.source in ("editable .", "virtual .")
        ]
        self.roots += map(self.vertex, members)
        self._on: set[str] = set()  # the groups that markers may ask about
        for key in members:
            entry = self.keys.entries[key]
            groups = self.table(entry, "dev-dependencies")
            self._add_groups(key.name, key.source, groups)
            self.add_extras(key, self.table(entry, "optional-dependencies"))
        # A script, or a workspace without a project of its own, has these here.
        self._add_groups("", "virtual .", self.table(manifest, "dependency-groups"))
        if listed := self.field(manifest, "requirements", []):
            self.add(name := "(requirements)", name, kind="group")
            self.require(name, self._listed(name, listed, self._on))
            self.roots.append(name)
        if self.keys.entries and not self.roots:
            raise source.error("the file is cut off, or does not list the project")
        return self.finish("uv", " A size is that of the wheel, or else of the source.")

    def _add_groups(self, member: str, origin: str, groups: dict[str, Any]) -> None:
        defaults = self._default_groups(member, origin) if groups else []
        for group in groups:
            is_default = group in defaults or defaults == ["all"]
            on = {_conflict("group", member, group)}
            if is_default and not self.options.production:
                self._on |= on
            name = f"{member or 'workspace'}:{group}"
            needs = self._listed(name, self.field(groups, group, []), on)
            self.add_group(name, is_default, needs)

    def _default_groups(self, member: str, origin: str) -> list[str]:
        path = f"{origin.partition(' ')[2]}/pyproject.toml"
        if found := manifest_beside(self.source, path, parse_toml):
            name = found.field(found.table(found.top, "project"), "name", "")
            settings = found.table(found.top, "tool", "uv")
            if normalized(name) == member and "default-groups" in settings:
                return [*map(normalized, found.texts(settings, "default-groups"))]
        return ["dev"]

    def needs(self, owner: Hashable, key: Key, extra: str) -> Iterable[Need]:
        entry = self.keys.entries[key]
        if not extra:
            return self._listed(owner, self.field(entry, "dependencies", []), self._on)
        listed = self.field(self.field(entry, "optional-dependencies", {}), extra, [])
        on = {*self._on, _conflict("extra", key.name, extra)}
        return self._listed(owner, listed, on)

    def _listed(self, owner: Hashable, needs: Any, on: set[str]) -> Iterator[Need]:
        """Yield the needs whose markers hold, with some extras turned `on`."""
        for need in needs:
            if not self.python.holds(self.field(need, "marker", ""), on):
                continue
            name, version = self.text(need, "name"), self.field(need, "version", "")
            wanted = Key(name, version, self._source_of(need) if version else "")
            extras = self.texts(need, "extra") + self.texts(need, "extras")
            if isinstance(owner, str) and not version:  # it may not say which fork
                forks = self.keys.matches(wanted)
                wanted = next(filter(self._is_of_this_fork, forks), wanted)
            yield self.keys.find(owner, wanted), extras

    def _is_of_this_fork(self, key: Key) -> bool:
        markers = self.texts(self.keys.entries[key], "resolution-markers")
        return not markers or any(map(self.python.holds, markers))

    def _source_of(self, entry: Any) -> str:
        source = self.field(entry, "source", {})
        return " ".join(f"{k} {self.text(source, k)}" for k in sorted(source))

    def size_of(self, key: Key) -> int | None:
        entry = self.keys.entries[key]
        best, least = self.field(entry, "sdist", {}), None
        for wheel in self.field(entry, "wheels", []):
            name = self.field(wheel, "url", "") or self.field(wheel, "path", "")
            rank = self.python.rank(self.field(wheel, "filename", name))
            if rank is not None and (least is None or rank < least):
                best, least = wheel, rank
        return self.size(best, "size") or None


def _conflict(kind: str, package: str, name: str) -> str:
    """Return the extra by which markers ask for one of two conflicting choices."""
    return f"{kind}-{len(package)}-{package}-{name}"


class _Poetry(_Lock):
    """Reads poetry.lock. It lacks the project, whose needs come from pyproject.toml."""

    def read(self) -> Parsed:
        source, metadata = self.source, self.table(self.top, "metadata")
        if not metadata:
            raise source.error("the file is cut off before its [metadata]")
        version = self.field(metadata, "lock-version", "1.0")
        if version.partition(".")[0] not in ("1", "2"):
            problem = f"lock-version {show(version)} is unknown"
            raise source.error(f"{problem}; 1.0 to 2.1 are read")
        if not (manifest := manifest_beside(source, "pyproject.toml", parse_toml)):
            raise missing_manifest(source, "pyproject.toml", "what the project needs")
        self.settle(self.field(metadata, "python-versions", ""))
        for entry in self.field(self.top, "package", []):
            origin = self.field(self.table(entry, "source"), "url", "")
            self.keys.add(entry, origin, normalized(self.text(entry, "name")))
        self._add_project(manifest)
        return self.finish("poetry")

    def _add_project(self, manifest: Manifest) -> None:
        """Make an entry of the project, as the lock file has one for each package."""
        project = manifest.table(manifest.top, "project")
        poetry = manifest.table(manifest.top, "tool", "poetry")
        needs = _as_table(manifest.texts(project, "dependencies"))
        if "dependencies" not in project:
            needs = manifest.table(poetry, "dependencies")
        extras = manifest.table(poetry, "extras")
        for extra in (optional := manifest.table(project, "optional-dependencies")):
            extras[extra] = manifest.texts(optional, extra)
            for name, listed in _as_table(extras[extra], extra).items():
                needs[name] = _alternatives(needs.get(name, [])) + listed
        about = poetry | project
        name = normalized(manifest.field(about, "name", PROJECT))
        entry: dict[str, Any] = {"version": manifest.field(about, "version", "")}
        entry |= {"dependencies": needs, "extras": extras}
        key = self.keys.add(entry, ".", name)
        self.roots.append(self.vertex(key))
        self.add_extras(key, map(normalized, extras))
        settings = manifest.table(poetry, "group")
        for group, tables in _groups(manifest, poetry).items():
            is_optional = manifest.field(settings.get(group, {}), "optional", False)
            each = [self._listed(f"{name}:{group}", table) for table in tables]
            self.add_group(f"{name}:{group}", not is_optional, chain(*each))

    def needs(self, owner: Hashable, key: Key, extra: str) -> Iterable[Need]:
        entry = self.keys.entries[key]
        needs = self.field(entry, "dependencies", {})
        if not extra:
            return self._listed(owner, needs)
        extras = self.field(entry, "extras", {})
        spellings = [name for name in extras if normalized(name) == extra]
        texts = [text for name in spellings for text in self.texts(extras, name)]
        added = {normalized(name): lines for name, lines in _as_table(texts).items()}
        # An extra may ask for others of the same package.
        own = [(key, line["extras"]) for line in added.pop(key.name, [])]
        needs = {name: needs[name] for name in needs if normalized(name) in added}
        return [*own, *self._listed(owner, needs, extra)]

    def _listed(self, owner: Hashable, needs: Any, extra: str = "") -> Iterator[Need]:
        """Yield the needs that hold on the platform. An extra adds optional ones."""
        python = self.python
        for name in needs:
            for need in _alternatives(needs[name]) if name != "python" else ():
                if (
                    (extra or not self.field(need, "optional", False))
                    and python.holds(self.field(need, "markers", ""), [extra])
                    and python.allows(self.field(need, "python", ""))
                    and self.field(need, "platform", "") in ("", self.platform.os)
                ):
                    extras = [*map(normalized, self.texts(need, "extras"))]
                    for key in self._chosen(owner, name, need):
                        yield key, extras

    def _chosen(self, owner: Hashable, name: str, need: Any) -> list[Key]:
        """Return the version that is installed, if there is one for this Python."""
        keys, python = self.keys.matches(Key(normalized(name), "", "")), self.python
        if not keys and "markers" not in need and "python" not in need:
            raise self.undeclared(owner, name)
        if len(keys) > 1:
            wanted = self.field(need, "version", "")
            keys = [key for key in keys if python.satisfies(key.version, wanted)]
            keys = [*filter(self._is_for_here, keys)] or keys
        return keys[-1:]  # they are in the order of their versions

    def _is_for_here(self, key: Key) -> bool:
        entry = self.keys.entries[key]
        by_group = entry.get("markers", "")
        by_group = by_group if isinstance(by_group, dict) else {"": by_group}
        markers = [self.field(by_group, group, "") for group in by_group]
        pythons = self.field(entry, "python-versions", "")
        return any(map(self.python.holds, markers)) and self.python.allows(pythons)


def _alternatives(need: Any) -> list[Any]:
    """Return a need as a list of tables. Poetry also writes a version, or one table."""
    if isinstance(need, str):
        return [{"version": need}]
    return need if isinstance(need, list) else [need]


def _as_table(requirements: Iterable[str], extra: str = "") -> dict[str, Any]:
    """Return texts such as `web[fast]>=2; os_name == "nt"` in Poetry's own form."""
    table: dict[str, Any] = {}
    for parts in filter(None, map(_REQUIREMENT.match, requirements)):
        name, extras, versions, marker = parts.groups("")
        need = {
            "version": versions.strip("() "),
            "extras": [*map(normalized, re.findall(r"[\w.-]+", extras))],
            "optional": bool(extra),
        }
        if marker := marker.strip("; "):
            need["markers"] = marker
        table.setdefault(name, []).append(need)
    return table


def _groups(manifest: Manifest, poetry: Any) -> dict[str, list[dict[str, Any]]]:
    """Return each group's tables of dependencies, with those of groups it includes."""
    own: dict[str, Any] = {}
    includes: dict[str, list[str]] = {}
    if "dev-dependencies" in poetry:
        own["dev"] = manifest.table(poetry, "dev-dependencies")
    for name, group in manifest.table(poetry, "group").items():
        own[name] = own.get(name, {}) | manifest.table(group, "dependencies")
        includes[name] = manifest.texts(group, "include-groups")
    for name in (standard := manifest.table(manifest.top, "dependency-groups")):
        items = manifest.field(standard, name, [])
        texts = (item for item in items if isinstance(item, str))
        own[name] = _as_table(texts) or own.get(name, {})
        tables = (item for item in items if not isinstance(item, str))
        includes[name] = [manifest.text(item, "include-group") for item in tables]
    found = {}
    for name in own:
        names = [name]
        for other in names:  # the list grows
            names += [new for new in includes.get(other, ()) if new not in names]
        found[name] = [own.get(other, {}) for other in names]
    return found
