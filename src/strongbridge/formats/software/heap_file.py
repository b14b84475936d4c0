"""The arrays of a V8 heap snapshot, read from a stream without Python objects."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.vertex_index import Indices, show
from strongbridge._kernels.base.arrays import MAX_COUNT
from strongbridge._kernels.text.json_arrays import parse_numbers, string_starts
from strongbridge.errors import TooLargeError
from strongbridge.formats.signatures import SIGNATURES
from strongbridge.formats.streams.source import Source

_LONGEST_GAP = 1 << 16  # of the header, or of blanks around a number or a key


class HeapStrings:
    """A snapshot's strings, each of which is decoded when it is asked for.

    String `len(self) + i` is string i as the name of a detached node.
    """

    def __init__(self, text: bytearray, starts: NDArray[np.int64]) -> None:
        self.text = text
        self.starts = starts  # of the opening quotes, and last of the closing bracket

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, i: int) -> str:
        if i >= len(self):
            return f"Detached {self[i - len(self)]}"
        start, stop = self.starts[i : i + 2].tolist()
        quoted = bytes(self.text[start : self.text.rindex(b'"', start, stop) + 1])
        return str(json.loads(quoted.decode(errors="replace"), strict=False))


class HeapFile(NamedTuple):
    """A V8 heap snapshot as the file has it, in columns.

    Node v has the edges `range(offsets[v], offsets[v + 1])`. The root is 0.
    """

    node_types: list[str]
    edge_types: list[str]
    strings: HeapStrings
    # By node:
    type: NDArray[np.uint8]
    name: Indices  # of a string
    id: NDArray[np.int64]
    size: NDArray[np.int64]
    offsets: Indices
    detachedness: NDArray[np.uint8] | None  # 1 if it is in a document, and 2 if not
    # By edge:
    edge_type: NDArray[np.uint8]
    edge_name: NDArray[np.uint32]  # the index of an element, or else of a string
    head: Indices

    def nodes_of(self, *types: str) -> NDArray[np.bool_]:
        """Flag the nodes that are of any of some types."""
        return np.isin(self.node_types, types).take(self.type)

    def edges_of(self, *types: str) -> NDArray[np.bool_]:
        """Flag the edges that are of any of some types."""
        found = np.zeros(len(self.edge_type), bool)
        for code in np.flatnonzero(np.isin(self.edge_types, types)).tolist():
            found |= self.edge_type == code
        return found


class _Field(NamedTuple):
    """A column to keep. Its values are multiples of `unit`, below `limit` of those."""

    name: str
    dtype: type
    limit: int
    beyond: str  # what a larger value is
    unit: int = 1


class _Stream:
    """Reads the arrays of a snapshot one after the other, a chunk at a time."""

    def __init__(self, source: Source) -> None:
        self._source, self._rest = source, b""

    def _read_more(self, place: str) -> None:
        if (chunk := next(self._source.chunks, None)) is None:
            raise self._source.error(f"the snapshot is cut off {place}")
        self._rest += chunk

    def skip_to(self, key: str) -> bytes:
        """Pass the bracket that opens an array. Return the last text before its key."""
        opening = re.compile(rb'"%s"\s{0,99}:\s{0,99}\[' % key.encode())
        while not (found := opening.search(self._rest)):
            self._rest = self._rest[-_LONGEST_GAP:]
            self._read_more(f"before its {key}")
        before, self._rest = self._rest[: found.start()], self._rest[found.end() :]
        return before

    def _numbers(self, key: str) -> Iterator[NDArray[np.int64]]:
        """Yield the numbers up to the closing bracket, a chunk at a time."""
        is_first = True
        while True:
            is_last = (end := self._rest.find(b"]")) >= 0
            end = end if is_last else self._rest.rfind(b",")
            if end >= 0:
                text, self._rest = self._rest[:end], self._rest[end + 1 :]
                if is_first and is_last and not text.strip():
                    return
                numbers, flaw = parse_numbers(memoryview(text))
                if flaw >= 0:
                    near = text[max(flaw - 10, 0) : flaw + 10].decode(errors="replace")
                    problem = f"the {key} are not all whole numbers: {show(near)}"
                    raise self._source.error(problem)
                is_first = False
                yield np.asarray(numbers)
            if is_last:
                return
            if len(self._rest) > _LONGEST_GAP:
                raise self._source.error(f"the {key} are not a list of numbers")
            self._read_more(f"in its {key}")

    def columns(
        self, what: str, layout: list[str], count: int, fields: list[_Field]
    ) -> list[NDArray[Any]]:
        """Read `count` rows, each of which has a number for each name in `layout`."""
        source, width = self._source, len(layout)
        for field in fields:
            if field.name not in layout:
                raise source.error(f"the {what}s have no field {show(field.name)}")
        parts: list[list[Any]] = [[np.empty(0, field.dtype)] for field in fields]
        left, done = np.empty(0, np.int64), 0
        for numbers in self._numbers(f"{what}s"):
            numbers = np.append(left, numbers)
            whole = len(numbers) - len(numbers) % width
            rows, left = numbers[:whole].reshape(-1, width), numbers[whole:]
            for field, part in zip(fields, parts, strict=True):
                given = np.ascontiguousarray(rows[:, layout.index(field.name)])
                values = given // field.unit if field.unit > 1 else given
                bad = values >= field.limit
                if field.unit > 1:
                    bad |= values * field.unit != given
                if bad.any():
                    row = int(bad.argmax())
                    raise source.error(
                        f"{what} {done + row:,} has the {field.name} {given[row]}, "
                        f"which is {field.beyond}"
                    )
                part.append(values.astype(field.dtype))
            done += len(rows)
        if done != count or len(left):
            raise source.error(
                f"the header declares {count:,} {what}s of {width} numbers each, but "
                f"there are {done * width + len(left):,} numbers"
            )
        return [np.concatenate(parts.pop(0)) for _ in fields]

    def strings(self) -> HeapStrings:
        text = bytearray(self._rest)
        for chunk in self._source.chunks:
            text += chunk
        starts, flaw = string_starts(memoryview(text))
        if flaw == len(text) or (flaw < 0 and not text[-99:].rstrip().endswith(b"}")):
            raise self._source.error("the snapshot is cut off in its strings")
        if flaw >= 0:
            near = str(text[max(flaw - 10, 0) : flaw + 10], "utf-8", "replace")
            raise self._source.error(f"the strings are bad JSON at {show(near)}")
        return HeapStrings(text, np.asarray(starts))


def parse_snapshot(source: Source) -> HeapFile:
    """Read and check a snapshot, whose parts must be in V8's order.

    That is the header, the nodes, the edges and last the strings.
    """
    if not re.match(SIGNATURES["heap"], source.head):
        raise source.error('this is not a V8 heap snapshot, which starts {"snapshot":')
    stream = _Stream(source)
    n, m, lists = _header(source, stream.skip_to("nodes"))
    of_nodes, node_types, of_edges, edge_types = lists
    fields = [
        _Field("type", np.uint8, len(node_types), "past the end of the types"),
        _Field("name", np.int32, MAX_COUNT, "past the end of the strings"),
        _Field("id", np.int64, 2**53, "too large"),
        _Field("self_size", np.int64, min(2**53, 2**62 // n), "too large"),
        _Field("edge_count", np.int32, m + 1, "more than there are edges"),
    ]
    if "detachedness" in of_nodes:
        fields.append(_Field("detachedness", np.uint8, 256, "too large"))
    columns = stream.columns("node", of_nodes, n, fields)
    types, names, ids, sizes, degrees, *states = columns
    offsets = np.append(0, np.cumsum(degrees.astype(np.int64)))
    if offsets[-1] != m:
        problem = f"the nodes have {offsets[-1]:,} edges, not {m:,} as declared"
        raise source.error(problem)
    stream.skip_to("edges")
    not_a_node = "past the end of the nodes, or between two"
    fields = [
        _Field("type", np.uint8, len(edge_types), "past the end of the types"),
        _Field("name_or_index", np.uint32, 2**32, "too large"),
        _Field("to_node", np.int32, n, not_a_node, len(of_nodes)),
    ]
    edges = stream.columns("edge", of_edges, m, fields)
    stream.skip_to("strings")
    nodes = types, names, ids, sizes, offsets.astype(np.int32), next(iter(states), None)
    snapshot = HeapFile(node_types, edge_types, stream.strings(), *nodes, *edges)
    _check(source, snapshot)
    return snapshot


def _header(source: Source, text: bytes) -> tuple[int, int, list[list[str]]]:
    """Return the two counts, and the fields and types of nodes and then of edges."""
    try:
        header = json.loads(text.rstrip().removesuffix(b",") + b"}")["snapshot"]
        n, m, meta = header["node_count"], header["edge_count"], header["meta"]
        lists = []
        for what in "node", "edge":
            fields = meta[f"{what}_fields"]
            lists += [fields, meta[f"{what}_types"][fields.index("type")]]
    except KeyError as key:
        raise source.error(f"the snapshot's header lacks {key}") from None
    except (ValueError, TypeError, IndexError, AttributeError):
        raise source.error("the snapshot's header is damaged") from None
    if not (type(n) is type(m) is int and n > 0 and m >= 0) or not all(
        type(names) is list and len(names) < 256 and set(map(type, names)) == {str}
        for names in lists
    ):
        raise source.error("the snapshot's header is damaged")
    if n + m >= MAX_COUNT:
        problem = f"the nodes and edges are past the limit of {MAX_COUNT:,} in all"
        raise source.error(problem, kind=TooLargeError)
    return n, m, lists


def _check(source: Source, snapshot: HeapFile) -> None:
    known, numbered = len(snapshot.strings), snapshot.edges_of("element", "hidden")
    for what, bad in (
        ("node", snapshot.name >= known),
        ("edge", (snapshot.edge_name >= known) & ~numbered),
    ):
        if bad.any():
            raise source.error(
                f"the name of {what} {bad.argmax():,} is past the end of the "
                f"{known:,} strings"
            )
    ids = np.sort(snapshot.id)
    if len(twice := ids[1:][ids[1:] == ids[:-1]]):
        raise source.error(f"two nodes have the id {twice[0]}")
