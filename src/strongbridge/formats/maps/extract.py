"""All the objects of an OpenStreetMap file, read once and held as columns.

An object is known by its *row*, and rows are in the order of the ids. XML is first
turned into PBF, by libosmium.
"""

import ctypes
import re
import tempfile
import zlib
from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.geometry import Points
from strongbridge._inputs.links import ranges
from strongbridge._inputs.vertex_index import show
from strongbridge._kernels.base.arrays import NONE, check_count
from strongbridge._kernels.base.keys import distinct, keys_of
from strongbridge._kernels.base.threads import in_order
from strongbridge.errors import Error
from strongbridge.formats.maps import pbf
from strongbridge.formats.maps.pbf import NOWHERE, PER_DEGREE, Columns, Longs
from strongbridge.formats.signatures import OSM_PBF, SIGNATURES
from strongbridge.formats.streams.source import Source, starts_with

T = TypeVar("T")
Rows = NDArray[Any]

NODE, WAY, RELATION = range(3)  # the kinds of a relation's members

is_osm = starts_with(SIGNATURES["osm"])
_is_pbf = starts_with(OSM_PBF)
# JOSM keeps what the user has deleted in the file, until it is uploaded.
_DELETED = re.compile(
    rb"""<(?=(node|way|relation))"""
    rb"""(?=[^>]*\s(?:action=["']delete|visible=["']false))[^>]*\sid=["'](-?\d+)"""
)
_CHUNK = 1 << 16  # rows, so that what is made on the way stays small
_TYPES: dict[str, Any] = {
    "ids": np.int64, "versions": np.int32, "points": np.int32, "sizes": np.int32,
    "members": np.int64, "kinds": np.int8, "roles": np.int32,
    "owners": np.int32, "keys": np.int32, "values": np.int32,
}  # fmt: skip


class Strings:
    """The strings of all blocks, by number. Only the keys are decoded at once."""

    def __init__(self) -> None:
        self.keys: dict[str, int] = {}
        self._text, self._starts = bytearray(), bytearray(8)

    def add(self, text: bytes) -> int:
        """Add strings that each end in a zero byte. Return the first one's number."""
        first = len(self._starts) // 8 - 1
        ends = np.flatnonzero(np.frombuffer(text, np.uint8) == 0) + len(self._text) + 1
        check_count(first + len(ends), "strings")
        self._text += text
        self._starts += ends.astype(np.int64).tobytes()
        return first

    def coded(self, numbers: Rows) -> tuple[Longs, list[str]]:
        """Return a code for each of some strings, and the distinct texts by code."""
        used, starts = distinct(numbers), np.frombuffer(self._starts, np.int64)
        at = ranges(starts[used], starts[used + 1] - starts[used])
        texts = np.frombuffer(self._text, np.uint8)[at].tobytes().decode().split("\0")
        codes: dict[str, int] = {}
        found = [codes.setdefault(text, len(codes)) for text in texts[:-1]]
        return np.array(found, np.int64)[used.searchsorted(numbers)], list(codes)

    def key_numbers(self, numbers: Rows) -> Longs:
        """Return the number in `keys` of each of some strings, adding new ones."""
        codes, texts = self.coded(numbers)
        known = [self.keys.setdefault(text, len(self.keys)) for text in texts]
        return np.array(known, np.int64)[codes]


class Objects:
    """The nodes, the ways or the relations, with their ids, tags and members."""

    def __init__(self, strings: Strings, columns: Columns, kept: Rows | None) -> None:
        if kept is not None:
            columns = _only(columns, kept)
        self._strings, self.ids = strings, columns["ids"]
        self._owners, self._keys = columns["owners"], columns["keys"]
        self._values = columns["values"]
        self._offsets = np.append(0, np.cumsum(columns["sizes"], dtype=np.int64))
        self.positions = columns["points"].reshape(-1, 2)
        self.members, self.kinds = columns["members"], columns["kinds"]
        self.roles = columns["roles"]

    def __len__(self) -> int:
        return len(self.ids)

    def find(self, ids: Longs) -> Longs:
        """Return the rows of some ids, with NONE for those that the file lacks."""
        if not len(self):
            return np.full(len(ids), NONE)
        rows = self.ids.searchsorted(ids)
        return np.where(self.ids.take(rows, mode="clip") == ids, rows, NONE)

    def spans(self, rows: Rows) -> tuple[Longs, Longs]:
        """Return where in `members` those of some objects are, and their counts."""
        sizes = self._offsets[rows + 1] - self._offsets[rows]
        return ranges(self._offsets[rows], sizes), sizes

    def keys(self, rows: Rows) -> list[str]:
        """Return the keys that any of these objects has."""
        names = list(self._strings.keys)
        return [names[k] for k in distinct(self._keys[np.isin(self._owners, rows)])]

    def having(self, key: str) -> Rows:
        """Return the rows that have a key."""
        return distinct(self._owners[self._keys == self._strings.keys.get(key, NONE)])

    def tag(self, key: str) -> tuple[Rows, Longs, list[str]]:
        """Return the rows that have a key, a code for each, and the values by code."""
        at = np.flatnonzero(self._keys == self._strings.keys.get(key, NONE))
        return self._owners[at].astype(np.intp), *self._strings.coded(self._values[at])

    def column(self, key: str, rows: Rows) -> NDArray[Any]:
        """Return the values of a key, with None where it is absent or empty."""
        having, codes, texts = self.tag(key)
        every = np.full(len(self), NONE)
        every[having] = codes
        values = np.array([text or None for text in [*texts, ""]], object)
        return values.take(every[rows])

    def classify(
        self, rows: Rows, keys: Iterable[str], rule: Callable[[dict[str, str]], T]
    ) -> NDArray[Any]:
        """Return `rule(tags)` for each row, where the tags have only these keys.

        The rule is called once for each distinct set of tags.
        """
        place = np.full(len(self), NONE, np.int32)
        place[rows] = np.arange(len(rows))
        kinds, sets = np.zeros(len(rows), np.int64), [dict[str, str]()]
        for key in dict.fromkeys(keys):
            having, codes, texts = self.tag(key)
            at = place[having].astype(np.intp)
            at, codes = at[at >= 0], codes[at >= 0]
            new = distinct(pairs := keys_of(kinds[at], codes))
            kinds[at] = len(sets) + new.searchsorted(pairs)
            sets += [sets[k >> 32] | {key: texts[k % 2**32]} for k in new.tolist()]
        used = distinct(np.append(kinds, 0))  # with 0, the type is known for no rows
        verdicts = np.array([rule(sets[k]) for k in used])
        return verdicts[used.searchsorted(kinds[place[rows]])]


def _only(columns: Columns, kept: Rows) -> Columns:
    """Return the columns of some objects, in that order."""
    new = np.full(len(columns["ids"]), NONE, np.int32)
    new[kept] = np.arange(len(kept))
    owners = new.take(columns["owners"])
    found = columns | {"ids": columns["ids"][kept], "owners": owners[owners >= 0]}
    found |= {name: columns[name][owners >= 0] for name in ("keys", "values")}
    if len(sizes := columns["sizes"]):
        at = ranges((np.cumsum(sizes, dtype=np.int64) - sizes)[kept], sizes[kept])
        lists = [name for name in ("members", "kinds", "roles") if len(columns[name])]
        return found | {"sizes": sizes[kept]} | {k: columns[k][at] for k in lists}
    return found | {"points": columns["points"].reshape(-1, 2)[kept]}


class Extract(NamedTuple):
    """An OpenStreetMap file's objects, and the corners of the box that it declares.

    The members of ways are rows of nodes. Each node that the file lacks has a negative
    number of its own. The members of relations are ids.
    """

    name: str
    box: Points | None
    strings: Strings
    nodes: Objects
    ways: Objects
    relations: Objects

    def points(self, nodes: Rows) -> Points:
        """Return the longitudes and latitudes of some nodes, which the file has."""
        points = np.empty((len(nodes), 2))
        for start in range(0, len(nodes), _CHUNK):
            part = slice(start, start + _CHUNK)
            points[part] = self.nodes.positions.take(nodes[part], axis=0) / PER_DEGREE
        return points

    def nodes_of(self, ways: Rows) -> tuple[NDArray[np.int32], Longs]:
        """Return the nodes of some ways end to end, and how many each has."""
        parts = map(self.ways.spans, np.array_split(ways, len(ways) // _CHUNK + 1))
        found = ((self.ways.members[at], sizes) for at, sizes in parts)
        nodes, sizes = zip(*found, strict=True)
        return np.concatenate(nodes), np.concatenate(sizes)

    def members_of(self, relations: Rows) -> "Members":
        """Return the members of some relations."""
        at, sizes = self.relations.spans(relations)
        kinds, ids = self.relations.kinds[at], self.relations.members[at]
        rows = np.full(len(at), NONE)
        for kind, objects in enumerate((self.nodes, self.ways, self.relations)):
            rows[kinds == kind] = objects.find(ids[kinds == kind])
        codes, texts = self.strings.coded(self.relations.roles[at])
        owners = np.repeat(np.arange(len(sizes)), sizes)
        return Members(owners, kinds, rows, np.array(texts, object)[codes])


class Members(NamedTuple):
    """The members of some relations, end to end."""

    owners: Longs  # by position among those relations
    kinds: NDArray[np.int8]
    rows: Longs  # NONE if the file lacks it
    roles: NDArray[Any]


def read_extract(source: Source) -> Extract:
    """Read every object of a PBF or XML file, or raise if it is damaged."""
    with tempfile.TemporaryDirectory(prefix="strongbridge-") as folder:
        try:
            path = source.local_path(Path(folder, "extract"))
            if _is_pbf(source):
                return _read_pbf(source, path, {})
            deleted = defaultdict(list)
            if b"JOSM" in source.head[:1000]:
                for kind, number in _DELETED.findall(path.read_bytes()):
                    deleted[kind.decode() + "s"].append(int(number))
            return _read_pbf(source, _as_pbf(source, path, Path(folder)), deleted)
        except Error:
            raise
        except (RuntimeError, ValueError, IndexError, zlib.error) as error:
            if "No space left" in str(error):
                raise source.error(f"there is no space left in {folder}") from error
            why = "a tag is not UTF-8" if type(error) is UnicodeDecodeError else error
            problem = f"the OpenStreetMap data is damaged or cut off: {show(str(why))}"
            raise source.error(problem) from error


def _as_pbf(source: Source, path: Path, folder: Path) -> Path:
    osmium = source.import_extra("osmium", "geo", "OpenStreetMap needs pyosmium")
    options = "pbf,pbf_compression=none,add_metadata=version"
    if re.search(rb"<nd [^>]*\blat=", source.head):  # Overpass's `out geom`
        options += ",locations_on_ways=true"
    output = osmium.io.File(str(folder / "extract.pbf"), options)
    try:
        with (
            osmium.io.Reader(osmium.io.File(str(path), "osm")) as reader,
            _writing(osmium, output, reader.header()) as writer,
        ):
            # Unlike `osmium.apply`, a loop lets Ctrl-C and the progress bar through.
            some = osmium.filter.KeyFilter("highway")
            deque(osmium.OsmFileIterator(reader, writer, some), 0)
    except osmium.InvalidLocationError as error:
        raise ValueError(error) from error
    return folder / "extract.pbf"


@contextmanager
def _writing(osmium: Any, output: Any, header: Any) -> Iterator[Any]:
    """Yield a writer. One that fails, as on a full disk or a bad tag, is never freed.

    pyosmium's destructor would close it again, and abort the process.
    """
    writer = osmium.SimpleWriter(output, header=header)
    ctypes.pythonapi.Py_IncRef(held := ctypes.py_object(writer))
    try:
        yield writer
    finally:
        writer.close()
        ctypes.pythonapi.Py_DecRef(held)


def _read_pbf(
    source: Source, path: Path, deleted: Mapping[str, Collection[int]]
) -> Extract:
    strings, names = Strings(), ("nodes", "ways", "relations")
    tables = [{name: bytearray() for name in _TYPES} for _ in names]  # grow in place
    with path.open("rb") as file:
        blobs = pbf.blobs(file)
        header = pbf.read_header(next(blobs)[1])
        if header.is_history:
            raise source.error(
                "this is a history or a file of changes, not a map; "
                "osmium time-filter makes a map of a history"
            )
        packed = (data for kind, data in blobs if kind == b"OSMData")
        for text, *kinds in in_order(pbf.read_block, packed):
            first = strings.add(text)
            for table, parts in zip(tables, kinds, strict=True):
                for columns in parts:
                    _append(table, columns, strings, first)
    found = []
    for name in names:
        columns = {k: np.frombuffer(v, _TYPES[k]) for k, v in tables.pop(0).items()}
        kept = _latest(columns, deleted.get(name, ()))
        found.append(Objects(strings, columns, kept))
    nodes, ways, relations = found
    ways.members = _node_rows(nodes, ways.members)
    return Extract(source.name, header.box, strings, nodes, ways, relations)


def _append(
    table: dict[str, bytearray], columns: Columns, strings: Strings, first: int
) -> None:
    """Add a block's objects, whose strings are numbered from `first`."""
    size = len(table["ids"]) // 8
    check_count(size + len(columns["ids"]), "objects")
    owners, keys, values = columns.pop("tags").T
    columns["owners"], columns["values"] = owners + size, values + first
    columns["keys"] = strings.key_numbers(keys + first)
    if "roles" in columns:
        columns["roles"] += first
    if "versions" in columns:  # most nodes have none, which counts as 0
        table["versions"] += bytes(4 * size - len(table["versions"]))
    for name, column in columns.items():
        table[name] += column.astype(_TYPES[name]).tobytes()


def _latest(columns: Columns, deleted: Collection[int]) -> Rows | None:
    """Return the objects to keep in the order of their ids, or None for all as is.

    Extracts that were joined may hold one twice. Its highest version counts, and
    then the later one.
    """
    ids = columns["ids"]
    if not deleted and np.all(ids[1:] > ids[:-1]):
        return None
    versions = np.pad(columns["versions"], (0, len(ids) - len(columns["versions"])))
    order = np.lexsort((versions, ids))
    kept = order[np.append(np.diff(ids[order]) != 0, True)[: len(ids)]]
    return np.compress(~np.isin(ids[kept], list(deleted)), kept)


def _node_rows(nodes: Objects, ids: Longs) -> NDArray[np.int32]:
    rows = np.empty(len(ids), np.int32)
    for start in range(0, len(ids), _CHUNK):
        found = nodes.find(ids[start : start + _CHUNK])
        known = np.flatnonzero(found >= 0)
        found[known[nodes.positions[found[known], 0] == NOWHERE]] = NONE
        rows[start : start + len(found)] = found
    lacking = ids[rows < 0]
    rows[rows < 0] = -1 - distinct(lacking).searchsorted(lacking)
    return rows
