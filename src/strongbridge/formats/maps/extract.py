"""The objects of an OpenStreetMap file, as text and arrays.

A Python object for each node of a way would take most of the time. So pyosmium
filters the file and writes what is left as OPL, its format of one object a line, and
the nodes in that text are parsed in bulk.
"""

import ctypes
import re
import tempfile
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.geometry import Points
from strongbridge._inputs.roster import show
from strongbridge._kernels.text.cells import EMPTY, INTEGER, parse_numbers
from strongbridge.errors import Error
from strongbridge.formats.documents.xml import signature
from strongbridge.formats.streams.source import BLOCK, Source, starts_with

Longs = NDArray[np.int64]

_is_pbf = starts_with(rb"\0\0\0.\n?\tOSMHeader")  # the head has CR LF as one LF
_is_xml = starts_with(signature(b"osm"))
_AS_CELLS = bytes.maketrans(b"xy,", b"\0\0\0")
_ESCAPE = re.compile(r"%([0-9a-f]+)%")
# JOSM keeps what the user has deleted in the file, until it is uploaded.
_DELETED = re.compile(
    rb"""<(?=(n)ode|(w)ay|(r)elation)"""
    rb"""(?=[^>]*\s(?:action=["']delete|visible=["']false))[^>]*\sid=["'](-?\d+)"""
)


def is_osm(source: Source) -> bool:
    return _is_pbf(source) or _is_xml(source)


def tags_of(field: str) -> dict[str, str]:
    """Return the tags in a line's second field. Their text is still escaped."""
    parts = iter(field[1:].replace(",", "=").split("="))
    return dict(zip(parts, parts, strict=False))


def unescaped(text: str) -> str:
    return (
        _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "%" in text else text
    )


class Nodes(NamedTuple):
    """The nodes of some ways, end to end. A node that the file lacks is at NaN."""

    sizes: Longs  # for each way
    ids: Longs
    points: Points


class Extract:
    """An OpenStreetMap file that can be scanned several times."""

    def __init__(self, source: Source, osmium: Any, folder: Path) -> None:
        self.osmium, self._folder = osmium, folder
        self._is_pbf = _is_pbf(source)
        self._path = source.local_path(folder / "extract")
        self._is_edited = not self._is_pbf and b"JOSM" in source.head[:1000]
        with self._reader(osmium.osm.NOTHING) as reader:
            self._header = header = reader.header()
        if header.has_multiple_object_versions:
            raise source.error(
                "this is a history or a file of changes, not a map; "
                "osmium time-filter makes a map of a history"
            )
        features = [header.get(f"pbf_optional_feature_{i}") for i in range(4)]
        self._has_located_ways = "LocationsOnWays" in features or bool(
            re.search(rb"<nd [^>]*\blat=", source.head)  # Overpass's `out geom`
        )
        self._locations: Any = None

    @property
    def box(self) -> Points | None:
        """The south-west and north-east corners that the file declares."""
        if not (box := self._header.box()).valid():
            return None
        return np.array([(c.lon, c.lat) for c in (box.bottom_left, box.top_right)])

    def _reader(self, kinds: Any) -> Any:
        file = self.osmium.io.File(str(self._path), "pbf" if self._is_pbf else "osm")
        return self.osmium.io.Reader(file, kinds)

    def scan(self, kinds: Any, *filters: Any) -> Iterator[list[list[str]]]:
        """Yield the objects that pass, in batches. Each is a list of OPL's fields.

        Those are the kind and id, the tags, and the position, nodes or members.
        """
        osmium, text = self.osmium, self._folder / "objects.opl"
        handlers = []
        if not self._has_located_ways:
            if self._locations is None:
                kinds = self._start_locations(kinds)
            handlers.append(self._locations)
        output = osmium.io.File(
            str(text), "opl,add_metadata=false,locations_on_ways=true"
        )
        with self._reader(kinds) as reader, _writing(osmium, output) as writer:
            # Unlike `osmium.apply`, a loop lets Ctrl-C and the progress bar through.
            deque(osmium.OsmFileIterator(reader, *handlers, *filters, writer), 0)
        with text.open(encoding="utf-8", newline="\n") as file:
            while lines := file.readlines(BLOCK):
                objects = (line[:-1].split(" ") for line in lines)
                yield [fields for fields in objects if fields[0] not in self._deleted]

    def _start_locations(self, kinds: Any) -> Any:
        """Have the nodes indexed before any way comes. Return the kinds to read."""
        osmium = self.osmium
        self._locations = osmium.NodeLocationsForWays(
            osmium.index.create_map("flex_mem")
        )
        self._locations.ignore_errors()
        if self._header.get("sorting") == "Type_then_ID":
            return kinds | osmium.osm.NODE
        with self._reader(osmium.osm.NODE) as reader:
            some = osmium.filter.KeyFilter("highway")
            deque(osmium.OsmFileIterator(reader, self._locations, some), 0)
        return kinds

    @cached_property
    def _deleted(self) -> set[str]:
        found = _DELETED.findall(self._path.read_bytes()) if self._is_edited else []
        return {b"".join(parts).decode() for parts in found}

    def nodes(self, fields: Iterable[str]) -> Nodes:
        """Parse the last field of some ways, such as "Nn1x9.5y47.1,n2xy"."""
        lists = [field[1:] for field in fields]
        sizes = np.array([nodes.count("n") for nodes in lists], np.int64)
        text = ",".join([*filter(None, lists), ""]).encode().translate(_AS_CELLS, b"n")
        kinds, values = (np.asarray(c).reshape(-1, 3) for c in parse_numbers(text))
        ids, kinds, values = values[:, 0].copy(), kinds[:, 1:], values[:, 1:].copy()
        points = np.where(kinds == INTEGER, values.astype(float), values.view(float))
        points[kinds == EMPTY] = np.nan
        for i in np.flatnonzero((ids < 0) & np.isnan(points[:, 0])).tolist():
            points[i] = self._new_nodes.get(ids[i], np.nan)
        return Nodes(sizes, ids, points)

    @cached_property
    def _new_nodes(self) -> dict[int, tuple[float, float]]:
        """The nodes with negative ids, which pyosmium's index leaves out."""
        with self._reader(self.osmium.osm.NODE) as reader:
            return {
                node.id: (node.lon, node.lat)
                for node in self.osmium.OsmFileIterator(reader)
                if node.id < 0 and node.location.valid()
            }


@contextmanager
def _writing(osmium: Any, output: Any) -> Iterator[Any]:
    """Yield a writer. One that fails, as on a full disk or a bad tag, is never freed.

    pyosmium's destructor would close it again, and abort the process.
    """
    writer = osmium.SimpleWriter(output, overwrite=True)
    ctypes.pythonapi.Py_IncRef(held := ctypes.py_object(writer))
    try:
        yield writer
    finally:
        writer.close()
        ctypes.pythonapi.Py_DecRef(held)


@contextmanager
def open_extract(source: Source) -> Iterator[Extract]:
    osmium = source.import_extra("osmium", "geo", "OpenStreetMap needs pyosmium")
    with tempfile.TemporaryDirectory(prefix="strongbridge-") as folder:
        try:
            yield Extract(source, osmium, Path(folder))
        except Error:
            raise
        except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as e:
            if "No space left" in str(e):
                raise source.error(f"there is no space left in {folder}") from e
            problem = f"the OpenStreetMap data is damaged or cut off: {show(str(e))}"
            raise source.error(problem) from e
