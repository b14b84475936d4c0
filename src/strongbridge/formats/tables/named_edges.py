"""Turn the names in a file into vertices, in vertex order."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.numbering import Numbered, number_dense, renumbered
from strongbridge._inputs.vertex_index import (
    Indices,
    VertexIndex,
    show,
    vertex_index_of,
)
from strongbridge._kernels.base.arrays import MAX_COUNT
from strongbridge._kernels.base.threads import both
from strongbridge._kernels.text.names import NameHash
from strongbridge._kernels.text.picker import BATCH
from strongbridge.formats.streams.decoding import SAY_ENCODING
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.cells import unquoted
from strongbridge.formats.tables.rows import Batch, EdgeEnds, KeptColumns

INTEGER = re.compile("0|-?[1-9][0-9]{0,999}")
_TYPED = 50_000  # more names than this were hardly typed by hand
_CONTROLS = bytes([*range(1, 9), 11, 12, *range(14, 32), 127])
_LONG_RUN = re.compile(r"([^\0-\u02ff]{64})")  # no accent comes before U+0300
_INVISIBLE = "\ufeff\u200b "


def spelling(name: str) -> str:
    """Return a name in one spelling, the same for all names that look the same."""
    return _normalized("NFC", name).replace("\xa0", " ").strip().strip(_INVISIBLE)


def _normalized(form: Literal["NFC", "NFKC"], name: str) -> str:
    """Take a long name in pieces: sorting a run of accents takes quadratic time."""
    if len(name) <= 64 or name.isascii():
        return unicodedata.normalize(form, name)
    return "".join(unicodedata.normalize(form, part) for part in _LONG_RUN.split(name))


def as_vertices(names: Sequence[Any]) -> Sequence[Any]:
    """Return the names as integers if all are plain ones, and else as they are."""
    if set(map(type, names)) == {str} and all(map(INTEGER.fullmatch, names)):
        return list(map(int, names))
    return names


def in_vertex_order(names: Sequence[Any]) -> tuple[VertexIndex, Indices]:
    """Return distinct vertices in vertex order, and the place that each moves to."""
    moved = np.arange(len(names), dtype=np.int32)
    if isinstance(names, range):
        return VertexIndex(np.arange(names.start, names.stop)), moved
    if set(map(type, names)) - {int}:
        return VertexIndex(others=names), moved
    order = sorted(range(len(names)), key=names.__getitem__)
    return vertex_index_of([names[v] for v in order]), _inverse(
        np.array(order, np.int32)
    )


def number_named(names: Sequence[Any], tails: Indices, heads: Indices) -> Numbered:
    """Return the edges between distinct `names`, which are in order of appearance."""
    vertex_index, moved = in_vertex_order(as_vertices(names))
    return Numbered(vertex_index, moved.take(tails), moved.take(heads))


class NamedEdges:
    """Collects the edges of a table, and numbers the names at their ends.

    While all names are small integers they are stored as they are. From the
    first other name on, what is stored is each name's number in a hash table.
    """

    def __init__(self, source: Source) -> None:
        self._source = source
        self._ends = EdgeEnds()
        self._names: NameHash | None = None
        self._lines: NDArray[np.int64] = np.zeros(0, np.int64)
        self._largest = 0

    def add_all(self, batches: Iterator[Batch], kept: KeptColumns) -> None:
        """Add each batch, and keep its cells, while the next is being read."""

        def add(batch: Batch) -> None:
            self._add(batch)
            kept.add(batch)

        batch = next(batches, None)
        while batch:
            read, steps = partial(next, batches, None), len(batch.data) // 8
            batch, _ = both(read, partial(add, batch), steps)

    def _add(self, batch: Batch) -> None:
        if self._names is None:
            if batch.keys.min() >= 0 and (top := int(batch.keys.max())) < MAX_COUNT:
                self._largest = max(self._largest, top)
                self._ends.extend(batch.keys)
                return
            self._names = self._hash_stored()
            # A profiler may keep views of the old columns, which then cannot grow.
            self._ends = self._ends.copy()
        self._ends.extend(_number(self._names, batch))

    def _hash_stored(self) -> NameHash:
        names, (tails, heads) = NameHash(), self._ends.arrays()
        no_spans, no_lines = np.zeros(1, np.int32), np.zeros(BATCH, np.int64)
        for start in range(0, len(tails), BATCH):
            part = slice(start, start + BATCH)
            keys = np.empty(2 * len(tails[part]), np.int64)
            keys[0::2], keys[1::2] = tails[part], heads[part]
            found = _number(names, Batch(b"", no_spans.data, keys, no_lines.data))
            tails[part], heads[part] = found[0::2], found[1::2]
        return names

    def finish(self) -> Numbered:
        """Return the edges, with their vertices in vertex order. Call it once."""
        tails, heads = self._ends.arrays()
        if self._names is None and self._largest < 2 * len(tails) + 2**16:
            return number_dense(tails, heads, 0, self._largest)
        vertex_index, moved = self._vertex_index(self._names or self._hash_stored())
        self._names = None
        if np.all(moved == np.arange(len(moved), dtype=moved.dtype)):
            return Numbered(vertex_index, tails, heads)
        return renumbered(vertex_index, tails, heads, moved)

    def first_line(self, v: int) -> int:
        """Return where a vertex whose name is not an integer first stood."""
        return int(self._lines[v])

    def _vertex_index(self, names: NameHash) -> tuple[VertexIndex, Indices]:
        keys = np.asarray(names.keys)[: names.size]
        if not names.text_size:
            order = np.argsort(keys)
            return VertexIndex(keys[order]), _inverse(order)
        self._lines = np.asarray(names.lines)[: names.size]
        raw = bytes(names.text[: names.text_size - 1])
        text = self._decode(raw, self._lines[keys < 0])
        found = text.split("\0")
        if len(found) < names.size:
            texts = iter(found)
            found = [next(texts) if k < 0 else str(k) for k in keys.tolist()]
        moved = np.arange(names.size, dtype=np.int32)
        if not text.isascii() or _is_untidy(text):
            found, moved = self._merge_spellings([unquoted(name) for name in found])
        if all(map(INTEGER.fullmatch, found)):
            vertex_index, ordered = in_vertex_order(list(map(int, found)))
            return vertex_index, ordered.take(moved)
        mangled = "E+" in text or re.search(r"\.0+(\0|$)", text)  # by a spreadsheet
        if mangled or names.size > 2 * (keys < 0).sum():
            v = next(v for v, name in enumerate(found) if not INTEGER.fullmatch(name))
            self._source.notes.append(
                f"Vertices are text as typed, since {show(found[v])} on line "
                f"{self.first_line(v)} is not a plain integer."
            )
        self._note_letter_case(found)
        return VertexIndex(others=found), moved

    def _note_letter_case(self, found: list[str]) -> None:
        firsts: dict[str, str] = {}
        for name in found if len(found) <= _TYPED else ():
            folded = _normalized("NFKC", name).casefold()
            if (first := firsts.setdefault(folded, name)) != name:
                alike = f"{show(first)} and {show(name)} look alike"
                self._source.notes.append(f"Warning: {alike}, but are two vertices.")
                return

    def _decode(self, raw: bytes, lines: NDArray[np.int64]) -> str:
        """Decode names that are joined by NULs, and that first stood on `lines`."""

        def refuse(at: int, problem: str) -> Exception:
            k = raw.count(0, 0, at)
            name = raw.split(b"\0")[k].decode(errors="replace")
            return self._source.error(f"the name {show(name)} {problem}", lines[k])

        if len(raw.translate(None, _CONTROLS)) < len(raw):
            at = min(raw.find(byte) for byte in _CONTROLS if byte in raw)
            raise refuse(at, "holds a control character")
        try:
            return raw.decode()
        except UnicodeDecodeError as error:
            problem = f"is in an unknown or mixed encoding; {SAY_ENCODING}"
            raise refuse(error.start, problem) from None

    def _merge_spellings(self, found: list[str]) -> tuple[list[str], Indices]:
        """Keep one of the names that look the same: the tidy one, or the first."""
        places: dict[str, int] = {}
        kept: list[str] = []
        firsts, moved, twice = [], [], None
        for v, name in enumerate(found):
            if not (tidy := spelling(name)):
                raise self._source.error("a name is empty", self.first_line(v))
            place = places.setdefault(tidy, len(kept))
            if place == len(kept):
                kept.append(name)
                firsts.append(v)
            elif name != kept[place]:
                twice = twice or f"{kept[place]!a:.80} and {name!a:.80}"
                if name == tidy:
                    kept[place] = name
            moved.append(place)
        if twice:
            self._source.notes.append(
                f"Names that look the same are one vertex, such as {twice}."
            )
        self._lines = self._lines[firsts]
        return kept, np.array(moved, np.int32)


def _is_untidy(names: str) -> bool:
    """Return whether names that NULs join have quotes, or blanks to strip."""
    if any(mark in names for mark in '\t\n"'):
        return True
    return " " in names and any(end in f"\0{names}\0" for end in (" \0", "\0 "))


def _number(names: NameHash, batch: Batch) -> Indices:
    found = np.empty(len(batch.keys), np.int32)
    data = memoryview(batch.data)
    names.number(data, batch.spans, batch.keys.data, batch.lines, found.data)
    return found


def _inverse(order: NDArray[Any]) -> Indices:
    moved = np.empty(len(order), np.int32)
    moved.put(order, np.arange(len(order)))
    return moved
