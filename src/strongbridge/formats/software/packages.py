"""What the readers of dependencies share: checked fields, and one way to name."""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any, TypeVar

import numpy as np

from strongbridge._inputs.edge_values import kept_names
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.roster import Indices, Roster, show
from strongbridge._kernels.access.service import unentered
from strongbridge._kernels.base.adjacency import group_by
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.source import Source

T = TypeVar("T", str, int, bool, list[Any], dict[str, Any])

_KINDS = {
    str: "text",
    int: "a whole number",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}


class Packages:
    """Gathers packages, which a file knows by *keys*, and what each needs.

    A vertex is called `name@version`. Where two would share that, each adds where
    it is from.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self._index: dict[Hashable, int] = {}
        self._names: list[tuple[str, str]] = []  # a name, and what tells it apart
        self._attributes: dict[str, dict[int, Any]] = {}
        self._edges: dict[tuple[int, int], None] = {}

    def field(self, record: Any, key: str, default: T) -> T:
        """Return a record's value, which is of the default's type."""
        if not isinstance(record, dict):
            raise self.source.error(f"expected an object, not {show(record):.80}")
        if (value := record.get(key)) is None:
            return default
        if type(value) is not type(default):
            kind = _KINDS[type(default)]
            raise self.source.error(f"{show(key)} is {show(value):.80}, not {kind}")
        return value

    def text(self, record: Any, key: str) -> str:
        """Return a text that the record must have."""
        if not (value := self.field(record, key, "")):
            raise self.source.error(f"{show(key)} is missing in {show(record):.80}")
        return value

    def texts(self, record: Any, key: str) -> list[str]:
        return [self.text({key: item}, key) for item in self.field(record, key, [])]

    def size(self, record: Any, key: str) -> int:
        if not 0 <= (size := self.field(record, key, 0)) < 2**53:
            raise self.source.error(f"{show(key)} is {show(size)}, which is not a size")
        return size

    def __contains__(self, key: Hashable) -> bool:
        return key in self._index

    def add(
        self, key: Hashable, name: str, version: str = "", origin: str = "", **more: Any
    ) -> None:
        """Add a package. `more` holds attributes, of which None is left out."""
        full = f"{name}@{version}" if version else name
        if key in self._index:
            raise self.source.error(f"{show(origin or full)} is declared twice")
        v = self._index[key] = len(self._names)
        self._names.append((full, origin))
        given = {"label": name, "version": version or None, **more}
        for attribute, value in given.items():
            if value is not None:
                self._attributes.setdefault(attribute, {})[v] = value

    def need(self, owner: Hashable, key: Hashable) -> None:
        """Add an edge, or raise if the file lacks either end."""
        if owner not in self._index:
            problem = f"{show(owner)} has dependencies, but the file never declares it"
            raise self.source.error(problem)
        if key not in self._index:
            raise self.undeclared(owner, key)
        self._edges[self._index[owner], self._index[key]] = None

    def undeclared(self, owner: Hashable, wanted: object) -> Exception:
        name = self._names[self._index[owner]][0]
        return self.source.error(
            f"{show(name)} depends on {show(wanted)}, which the file never declares"
        )

    def needs_nothing(self, keys: Iterable[Hashable]) -> bool:
        return {self._index[key] for key in keys}.isdisjoint(u for u, _ in self._edges)

    def unneeded(self) -> list[Any]:
        """Return the keys that nothing needs, and the first of each such cycle."""
        keys, (tails, heads) = list(self._index), self._ends()
        return [keys[v] for v in unentered(group_by(len(keys), tails.data, heads.data))]

    def parsed(
        self, format: str, options: Options, roots: Iterable[Hashable]
    ) -> Parsed:
        if not self._names:
            raise self.source.error("the file lists no packages")
        kept_names((), options.edge_attributes, self.source.error)
        names = self._vertices()
        return Parsed(
            format,
            Numbered(Roster(others=names), *self._ends()),
            multigraph=False,
            attributes={
                attribute: {names[v]: value for v, value in values.items()}
                for attribute, values in self._attributes.items()
            },
            roots=[names[self._index[key]] for key in roots],
        )

    def _ends(self) -> tuple[Indices, Indices]:
        ends = np.array(list(self._edges), np.int32).reshape(-1, 2)
        return ends[:, 0].copy(), ends[:, 1].copy()

    def _vertices(self) -> list[str]:
        uses = Counter(name for name, _ in self._names)
        found: dict[str, None] = {}
        for v, (name, origin) in enumerate(self._names):
            vertex = f"{name} ({origin})" if uses[name] > 1 and origin else name
            while vertex in found:
                vertex += f" #{v}"
            found[vertex] = None
        return list(found)
