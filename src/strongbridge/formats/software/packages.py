"""Gather packages and their dependencies, and make the graph of them.

Every reader of lock files, SBOMs and bundles fills a `Packages`.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import kept_names
from strongbridge._inputs.links import flags_at, reached
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.vertex_index import Indices, VertexIndex, show
from strongbridge._inputs.vertex_values import VertexColumn
from strongbridge._kernels.access.service import unentered
from strongbridge._kernels.base.adjacency import group_by
from strongbridge._kernels.base.keys import ends_of, keys_of
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.software.fields import Fields
from strongbridge.formats.software.platforms import (
    in_range,
    installed_node,
    parse_platform,
)
from strongbridge.formats.streams.source import Source

PROJECT = "(project)"  # for one that has no name


class Packages(Fields):
    """Gathers packages, which a file knows by *keys*, and what each needs.

    A vertex is called `name@version`. Where two would share that, each adds its
    *origin*. The lists go by a package's number, which `index` gives for its key.
    """

    def __init__(self, source: Source, options: Options) -> None:
        super().__init__(source)
        self.options, self.platform = options, parse_platform(options.platform)
        self.index: dict[Hashable, int] = {}
        self.names: list[str] = []
        self.labels: list[str] = []
        self.versions: list[str] = []
        self.origins: list[str] = []
        self._marks: dict[str, dict[int, Any]] = {}
        self.tails: list[int] = []
        self.heads: list[int] = []
        self.development: list[int] = []  # the edges that are only for that
        self.skipped: list[int] = []  # the packages that are for other platforms
        self._is_for_platform = False

    def __contains__(self, key: Hashable) -> bool:
        return key in self.index

    def add(
        self, key: Hashable, name: str, version: str = "", origin: str = "", **more: Any
    ) -> None:
        """Add a package. `more` holds attributes, as for `mark`."""
        full = f"{name}@{version}" if version else name
        if key in self.index:
            raise self.source.error(f"{show(origin or full)} is declared twice")
        self.index[key] = len(self.names)
        self.names.append(full)
        self.labels.append(name)
        self.versions.append(version)
        self.origins.append(origin)
        if more:
            self.mark(key, **more)

    def mark(self, key: Hashable, **attributes: Any) -> None:
        """Give a package attributes, of which None is left out."""
        for name, value in attributes.items():
            if value is not None:
                self._marks.setdefault(name, {})[self.index[key]] = value

    def need(self, owner: Hashable, key: Hashable, development: bool = False) -> None:
        """Add an edge, or raise if the file lacks either end."""
        if (tail := self.index.get(owner)) is None:
            problem = f"{show(owner)} has dependencies, but the file never declares it"
            raise self.source.error(problem)
        if (head := self.index.get(key)) is None:
            raise self.undeclared(owner, key)
        if development:
            self.development.append(len(self.tails))
        self.tails.append(tail)
        self.heads.append(head)

    def undeclared(self, owner: Hashable, wanted: object) -> Exception:
        """Return the error for a dependency that the file does not list."""
        name = self.names[self.index[owner]]
        return self.source.error(
            f"{show(name)} depends on {show(wanted)}, which the file never declares"
        )

    def unneeded(self) -> list[Any]:
        """Return the keys that nothing needs, and the first of each such cycle."""
        keys, tails, heads = list(self.index), _ints(self.tails), _ints(self.heads)
        return [keys[v] for v in unentered(group_by(len(keys), tails.data, heads.data))]

    def reached(self, starts: Iterable[Hashable]) -> NDArray[np.bool_]:
        """Flag, by number, these packages and all that they need."""
        numbers = [self.index[key] for key in starts]
        return reached(len(self.names), _ints(self.tails), _ints(self.heads), numbers)

    def fits(self, entry: Any) -> bool:
        """Return whether an optional package of npm's installs on the platform."""
        for part in "os", "cpu", "libc":
            if not self.platform.allows(part, self.texts(entry, part)):
                return False
        engines = entry.get("engines")
        if not isinstance(engines, dict) or "node" not in engines:
            return True
        node = installed_node() if self.options.platform is None else self.platform.node
        if not node or in_range(node, self.field(engines, "node", "")):
            return True
        self.platform = self.platform._replace(node=node)  # since it matters
        return False

    def note_platform(self, more: str = "") -> None:
        """Say for which platform the packages count, and mark the roots with it."""
        self._is_for_platform = True
        without = ", without those for development" if self.options.production else ""
        note = f"Packages count as they install on {self.platform}{without}.{more}"
        self.source.notes.append(note)

    def parsed(
        self,
        format: str,
        roots: Iterable[Hashable],
        kept: Iterable[Hashable] = (),
        describe: Callable[[str], str] = str,
        **columns: list[str],
    ) -> Parsed:
        """Return the graph of the `roots`, of what is `kept`, and of all they need.

        `describe` puts an origin into words. `columns` are more attributes, by number.
        """
        if not self.names:
            raise self.source.error("the file lists no packages")
        roots = list(dict.fromkeys(roots))
        for key in roots if self._is_for_platform else ():
            self.mark(key, platform=str(self.platform))
        tails, heads, for_development = self._edges()
        starts = [self.index[key] for key in (*roots, *kept)]
        is_kept = reached(len(self.names), tails, heads, starts)
        numbers, moved = np.flatnonzero(is_kept), np.cumsum(is_kept, dtype=np.int32) - 1
        edges = is_kept.take(tails)
        vertices = VertexIndex(others=(names := self._vertices(numbers, describe)))
        values = {"development": for_development[edges]} if self.development else {}
        kept_names(values, self.options.edge_attributes, self.source.error)
        return Parsed(
            format,
            Numbered(vertices, moved.take(tails[edges]), moved.take(heads[edges])),
            multigraph=False,
            values={} if self.options.edge_attributes is False else values,
            attributes=dict(self._attributes(vertices, numbers, columns)),
            roots=[names[moved[self.index[key]]] for key in roots],
        )

    def _edges(self) -> tuple[Indices, Indices, NDArray[np.bool_]]:
        """Return each edge once, and whether it is for development alone."""
        heads = _ints(self.heads)
        keys = 2 * keys_of(_ints(self.tails), heads)
        keys[self.development] += 1  # so that an edge for production sorts first
        keys = np.sort(keys[~np.isin(heads, self.skipped)])
        keys = keys[np.diff(keys >> 1, prepend=-1) > 0]
        if self.options.production:
            keys = keys[keys & 1 == 0]
        return *ends_of(keys >> 1), keys & 1 == 1

    def _attributes(
        self, vertices: VertexIndex, numbers: Any, more: dict[str, list[str]]
    ) -> Iterator[tuple[str, VertexColumn]]:
        """Yield the attributes that any of the packages with these numbers has."""
        n, columns = len(self.names), {"label": self.labels, "version": self.versions}
        for name, texts in (columns | more).items():
            column = _objects(texts).take(numbers)
            present = column != "" if name == "version" else np.ones(len(column), bool)
            if present.any():
                yield name, VertexColumn(vertices, column, present)
        for name, marks in self._marks.items():
            if (present := flags_at(list(marks), n).take(numbers)).any():
                column = _objects([*map(marks.get, numbers.tolist())])
                yield name, VertexColumn(vertices, column, present)

    def _vertices(self, numbers: Any, describe: Callable[[str], str]) -> list[str]:
        """Return a name of its own for each of the packages with these numbers."""
        names: list[str] = _objects(self.names).take(numbers).tolist()
        if len(set(names)) == len(names):
            return names
        uses = Counter(names)
        for k in [k for k, name in enumerate(names) if uses[name] > 1]:
            origin = describe(self.origins[numbers[k]])
            if not origin and uses[names[k]]:  # the first without one keeps the name
                uses[names[k]] = 0
                continue
            name = f"{names[k]} ({origin})" if origin else names[k]
            while name in uses:
                name += f" #{k}"
            names[k], uses[name] = name, 1
        return names


class Key(NamedTuple):
    """What tells a package from all others in a lock file of TOML."""

    name: str
    version: str
    source: str


class Keys:
    """An index of the packages in a lock file of TOML.

    Such a file names a dependency by no more of its `Key` than makes it unique.
    """

    def __init__(self, packages: Packages) -> None:
        self._packages = packages
        self.entries: dict[Key, Any] = {}
        self._named: dict[str, list[Key]] = {}

    def add(self, entry: Any, source: str, name: str = "") -> Key:
        """Add an entry of the file, by its own name or by `name`. Return its key."""
        fields = self._packages
        name = name or fields.text(entry, "name")
        key = Key(name, fields.field(entry, "version", ""), source)
        if self.entries.setdefault(key, entry) is not entry:
            raise fields.source.error(f"{show(name)} is declared twice")
        self._named.setdefault(name, []).append(key)
        return key

    def matches(self, wanted: Key) -> list[Key]:
        """Return the packages that fit, where "" in a key fits anything."""
        return [
            key
            for key in self._named.get(wanted.name, ())
            if wanted.version in ("", key.version) and wanted.source in ("", key.source)
        ]

    def find(self, owner: Hashable, wanted: Key) -> Key:
        """Return the one package that fits."""
        found = [wanted] if wanted in self.entries else self.matches(wanted)
        if len(found) == 1:
            return found[0]
        text = " ".join(filter(None, wanted))
        if not found:
            raise self._packages.undeclared(owner, text)
        problem = f"the dependency {show(text)} fits {len(found):,} packages"
        raise self._packages.source.error(problem)


def _ints(values: list[int]) -> Indices:
    return np.fromiter(values, np.int32, len(values))


def _objects(values: list[Any]) -> NDArray[Any]:
    return np.fromiter(values, object, len(values))
