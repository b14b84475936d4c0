"""Decode OpenStreetMap's PBF format into columns, with no Python for any object.

The numbers of the fields are those of `fileformat.proto` and `osmformat.proto`, in
the OpenStreetMap wiki's page "PBF Format". Damaged data raises `ValueError`.
"""

import zlib
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.geometry import Points
from strongbridge._inputs.vertex_index import show
from strongbridge._kernels.text import protobuf
from strongbridge._kernels.text.cells import joined

Longs = NDArray[np.int64]
Columns = dict[str, NDArray[Any]]

PER_DEGREE = 10**7  # positions are whole numbers of this unit
NOWHERE = np.iinfo(np.int32).max  # the position of a node that has none

_MAX_HEADER, _MAX_BLOCK = 1 << 16, 1 << 25  # bytes, by the format's rules
_FEATURES = {"OsmSchema-V0.6", "DenseNodes", "HistoricalInformation", "LocationsOnWays"}


class _Messages:
    """Some messages of one kind, as spans of the same bytes."""

    def __init__(self, data: bytes, spans: NDArray[np.int32] | None = None) -> None:
        self._data = memoryview(data)
        self._spans = np.array([0, len(data)], np.int32) if spans is None else spans

    def __len__(self) -> int:
        return len(self._spans) // 2

    def __iter__(self) -> Iterator[bytes]:
        return (bytes(self._data[a:b]) for a, b in self._spans.reshape(-1, 2).tolist())

    def parts(self, field: int) -> tuple["_Messages", NDArray[np.int32]]:
        """Return the messages in a field, and how many each of these has."""
        spans, counts = protobuf.parts(self._data, self._spans.data, field)
        return _Messages(self._data, spans), counts  # type: ignore[arg-type]

    def __getitem__(self, field: int) -> "_Messages":
        return self.parts(field)[0]

    def numbers(self, field: int) -> tuple[Longs, NDArray[np.int32]]:
        """Return the integers in a field, and how many each message has."""
        values, counts = protobuf.numbers(self._data, self._spans.data, field)
        return values, counts

    def number(self, field: int, default: int = 0) -> Longs:
        """Return one integer for each message."""
        values, counts = self.numbers(field)
        return np.where(counts, np.append(default, values)[np.cumsum(counts)], default)

    def sums(self, field: int) -> tuple[Longs, NDArray[np.int32]]:
        """Do as `numbers`, where each is signed, and relative to the one before."""
        values, counts = self.numbers(field)
        sums = np.append(0, np.cumsum((values >> 1 & (1 << 63) - 1) ^ -(values & 1)))
        return sums[1:] - np.repeat(sums[np.cumsum(counts) - counts], counts), counts

    def text(self) -> bytes:
        """Return all, each followed by a zero byte."""
        return joined(self._data, self._spans.data)


class Header(NamedTuple):
    """What the first block of a file says about all of it."""

    box: Points | None  # the south-west and north-east corners
    is_history: bool


class Block(NamedTuple):
    """The objects of one block. Their keys, values and roles number its strings.

    Each kind has `ids`, and `tags` with rows of (object, key, value).
    """

    text: bytes  # the strings, each followed by a zero byte
    nodes: list[Columns]  # with `points`
    ways: list[Columns]  # with `versions`, `sizes` and `members`
    relations: list[Columns]  # as ways, and with the members' `kinds` and `roles`


def blobs(file: IO[bytes]) -> Iterator[tuple[bytes, bytes]]:
    """Yield the type of each part of a file, and its packed bytes."""

    def read(size: int, limit: int) -> bytes:
        if not 0 <= size <= limit or len(data := file.read(size)) < size:
            raise ValueError("a block is not as long as it says")
        return data

    while start := file.read(1):
        header = _Messages(read(int.from_bytes(start + read(3, 3)), _MAX_HEADER))
        yield b"".join(header[1]), read(header.number(3).item(), _MAX_BLOCK)


def _unpacked(packed: bytes) -> _Messages:
    blob = _Messages(packed)
    if len(blob[1]):
        return _Messages(b"".join(blob[1]))
    if not 0 < (size := blob.number(2).item()) <= _MAX_BLOCK:
        raise ValueError("a block has no valid size")
    if len(blob[3]):
        stream = zlib.decompressobj()
        data = stream.decompress(b"".join(blob[3]), size + 1) * stream.eof
    elif len(blob[6]):
        data = protobuf.lz4_block(memoryview(b"".join(blob[6])), size)
    else:
        raise ValueError("a block is packed with neither zlib nor LZ4")
    if len(data) != size:
        raise ValueError("a block is not as long as it says")
    return _Messages(data)


def read_header(packed: bytes) -> Header:
    """Decode the first block, or raise if the file needs an unknown feature."""
    header = _unpacked(packed)
    features = {feature.decode() for feature in header[4]}
    for feature in features - _FEATURES:
        raise ValueError(f"it needs the unknown feature {show(feature)}")
    sides = np.concatenate([header[1].sums(field)[0] for field in (1, 4, 2, 3)])
    box = sides.reshape(2, 2) / 1e9 if len(sides) == 4 else None
    return Header(box, "HistoricalInformation" in features)


def read_block(packed: bytes) -> Block:
    """Decode one block of objects, and check that its lists fit each other."""
    block = _unpacked(packed)
    strings, groups = block[1][1], block[2]
    text = strings.text()
    if text.decode().count("\0") != len(strings):
        raise ValueError("a tag holds a zero byte")
    step = block.number(17, 100).item()
    origin = np.append(block.number(20), block.number(19))

    def nodes(
        ids: Longs, messages: _Messages, lon: int, lat: int, tags: Any
    ) -> Columns:
        x, y = messages.sums(lon)[0], messages.sums(lat)[0]
        _check(len(ids) == len(x) == len(y))
        degrees = (np.column_stack([x, y]) * step + origin) // 100
        degrees[(np.abs(degrees / PER_DEGREE) > (180, 90)).any(axis=1)] = NOWHERE
        return {"ids": ids, "points": degrees.astype(np.int32), "tags": tags}

    found = Block(text, [], [], [])
    for dense in map(_Messages, groups[2]):
        tags = protobuf.pairs_in_runs(dense.numbers(10)[0].data)
        found.nodes.append(nodes(dense.sums(1)[0], dense, 9, 8, tags))
    if len(plain := groups[1]):
        found.nodes.append(nodes(plain.sums(1)[0], plain, 9, 8, _tags(plain)))
    if len(ways := groups[3]):
        found.ways.append(_with_members(ways, 8))
        if len(ways[10]):  # the ways carry their nodes' positions
            ids, no_tags = found.ways[0]["members"], np.empty((0, 3), np.int32)
            carried = nodes(ids, ways, 10, 9, no_tags)
            found.nodes.append(carried | {"versions": np.full(len(ids), -1, np.int8)})
    if len(relations := groups[4]):
        (roles, _), (kinds, _) = relations.numbers(8), relations.numbers(10)
        columns = _with_members(relations, 9)
        _check(len(roles) == len(kinds) == len(columns["members"]))
        _check(_are_below(roles, len(strings)))
        found.relations.append(columns | {"roles": roles, "kinds": kinds})
    for columns in (*found.nodes, *found.ways, *found.relations):
        _check(_are_below(columns["tags"][:, 0], len(columns["ids"])))
        _check(_are_below(columns["tags"][:, 1:], len(strings)))
    return found


def _with_members(objects: _Messages, field: int) -> Columns:
    (members, sizes), (infos, counts) = objects.sums(field), objects.parts(4)
    versions = np.zeros(len(objects), np.int32)
    versions[np.repeat(np.arange(len(objects)), counts)] = infos.number(1)
    found: Columns = {"ids": objects.number(1), "tags": _tags(objects)}
    return found | {"versions": versions, "members": members, "sizes": sizes}


def _tags(objects: _Messages) -> NDArray[np.int32]:
    (keys, counts), (values, as_many) = objects.numbers(2), objects.numbers(3)
    _check(np.array_equal(counts, as_many))
    owners = np.repeat(np.arange(len(counts)), counts)
    return np.column_stack([owners, keys, values]).astype(np.int32)


def _are_below(numbers: NDArray[Any], limit: int) -> bool:
    return not numbers.size or bool(numbers.min() >= 0 and numbers.max() < limit)


def _check(holds: bool) -> None:
    if not holds:
        raise ValueError("the lists of a block do not match")
