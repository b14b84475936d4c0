"""Search, sort and page through a tab, however long it is.

`static/source.js` does the same for the rows that a saved page holds.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from strongbridge._inputs.links import Numbers
from strongbridge.page.atlas import Atlas, shortened
from strongbridge.page.scenes import Entry
from strongbridge.page.streets import Trial
from strongbridge.page.tabs import PAGE, Tab
from strongbridge.questions.findings import Record

# A search lists streets, then rows, then rows that cut the name off: first all the
# exact matches, and then the others.
_EXACTLY, _PARTLY, _NO_MATCH = 0, 3, 6
_OF_ROW, _OF_REGION = 1, 2


class Wish(NamedTuple):
    """Which rows to show. The chosen one goes by its key, or else by its place."""

    search: str = ""
    sort: str = ""  # "name", "rank" or a column; after "-", descending
    open: str = ""  # the row whose lesser rows are shown
    row: str = ""
    place: int | None = None


class Shown(NamedTuple):
    entry: Entry | Trial
    rank: int = 0  # of a lesser row, that of its parent
    parent: str = ""
    tier: int = _NO_MATCH
    found: str = ""  # the name that matched, if the row only cuts that off

    def record(self) -> Record:
        place = {"rank": self.rank, "parent": self.parent, "found": self.found}
        return self.entry.record() | place


class Page(NamedTuple):
    rows: list[Shown]
    start: int
    chosen: int  # among the rows
    more: bool  # whether any follow
    open: str  # the key of the row whose lesser rows are shown
    lacks_row: bool  # whether the one that was asked for is missing


def folded(text: str) -> str:
    """Return text as a search compares it: with no case or accents, and one arrow."""
    if not text.isascii():
        letters = unicodedata.normalize("NFD", text)
        text = "".join(
            c for c in letters if not unicodedata.category(c).startswith("M")
        )
    return re.sub(r" *(<?->|→|↔) *", " -> ", text.lower())


def _closeness(lines: str, wanted: str) -> int:
    if wanted not in lines:
        return _NO_MATCH
    return _EXACTLY if wanted in lines.split("\n") else _PARTLY


def _is_called(entry: Entry | Trial, key: str) -> bool:
    if key[:1].isdecimal():
        return isinstance(entry, Entry) and entry.number == key
    return entry.key == key


class Index:
    """Finds the vertices that a text names, by themselves or by their streets."""

    def __init__(self, atlas: Atlas) -> None:
        self._atlas = atlas

    @cached_property
    def _texts(self) -> tuple[list[str], list[str]]:
        atlas, ids = self._atlas, self._atlas.ids
        if atlas.names.labels:
            ids = [f"{text}\n{atlas.names.brief(v)}" for v, text in enumerate(ids)]
        return [*map(folded, ids)], [*map(folded, atlas.names.street_names)]

    def find(self, wanted: str) -> Numbers:
        """Return how closely each vertex matches."""
        links = self._atlas.links
        vertices, streets = (
            np.array([_closeness(t, wanted) for t in k], np.int64) for k in self._texts
        )
        edges = streets[self._atlas.names.street]
        for ends in links.tails, links.heads:
            np.minimum.at(vertices, ends[edges < _NO_MATCH], edges[edges < _NO_MATCH])
        return vertices

    def name(self, v: int, wanted: str) -> str:
        """Return the name by which a vertex matches best."""
        atlas = self._atlas
        names = [atlas.names.brief(v), atlas.ids[v], *atlas.names.streets_at([v])]
        return shortened(min(names, key=lambda name: _closeness(folded(name), wanted)))


class Pager:
    """`tick` is called for each row that is read, and may raise to stop the work."""

    def __init__(
        self, tab: Tab, wish: Wish, index: Index, tick: Callable[[], None]
    ) -> None:
        self._tab, self._wish, self._index, self._tick = tab, wish, index, tick
        self._wanted = folded(wish.search).strip()
        self._named = index.find(self._wanted) if self._wanted else np.zeros(0, int)
        self._names_any = bool(np.any(self._named < _NO_MATCH))

    def page(self, streets: Sequence[Trial], clicked: Sequence[Trial]) -> Page:
        """Return the page with the chosen row. A search also finds the `streets`."""
        wish, seen = self._wish, list[Shown]()
        listed = self._found(streets) if self._wanted else self._listed()
        rows, chosen = chain(map(Shown, clicked), listed), None
        if wish.place is not None:
            seen += islice(rows, wish.place + 1)
            chosen = max(len(seen) - 1, 0)
        elif wish.row:
            for row in rows:
                seen.append(row)
                if _is_called(row.entry, wish.row):
                    chosen = len(seen) - 1
                    break
            else:
                if not self._wanted and (holder := self._holder(seen)):
                    self._wish = wish._replace(open=holder)
                    return self.page(streets, clicked)
        lacks_row = chosen is None and bool(wish.row)
        if chosen is None and self._wanted and (seen := [*seen, *rows]):
            chosen = min(range(len(seen)), key=lambda k: seen[k].tier)
        start = (chosen or 0) // PAGE * PAGE
        seen += islice(rows, max(start + PAGE + 1 - len(seen), 0))
        opened = (
            r.entry.key for r in seen if wish.open and _is_called(r.entry, wish.open)
        )
        page, more = seen[start : start + PAGE], len(seen) > start + PAGE
        return Page(
            page, start, (chosen or 0) - start, more, next(opened, ""), lacks_row
        )

    def _holder(self, rows: Iterable[Shown]) -> str:
        """Return the key of the row that the wanted one is folded into, if any."""
        for entry in (row.entry for row in rows):
            self._tick()
            lesser = entry.lesser() if isinstance(entry, Entry) else ()
            if any(_is_called(inner, self._wish.row) for inner in lesser):
                return entry.key
        return ""

    def _is_open(self, entry: Entry) -> bool:
        return bool(self._wish.open) and _is_called(entry, self._wish.open)

    def _listed(self) -> Iterator[Shown]:
        for rank, entry in self._sorted():
            self._tick()
            yield Shown(entry, rank)
            if self._is_open(entry):
                yield from (Shown(inner, rank, entry.key) for inner in entry.lesser())

    def _found(self, streets: Sequence[Trial]) -> Iterator[Shown]:
        groups = []
        for rank, entry in self._sorted():
            own = Shown(entry, rank, "", *self._match(entry, by_region=True))
            lesser = [
                Shown(
                    inner,
                    rank,
                    entry.key,
                    *self._match(inner, by_region=own.tier == _NO_MATCH),
                )
                for inner in entry.lesser()
            ]
            shown = [row for row in lesser if row.tier < _NO_MATCH]
            if shown or own.tier < _NO_MATCH:
                groups.append([own, *(lesser if self._is_open(entry) else shown)])
        for street in streets:
            if (tier := _closeness(folded(street.name), self._wanted)) < _NO_MATCH:
                groups.append([Shown(street, tier=tier)])
        if not self._wish.sort:
            groups.sort(key=lambda group: min(row.tier for row in group))
        return chain(*groups)

    def _match(self, entry: Entry, *, by_region: bool) -> tuple[int, str]:
        """Return a row's tier, and the name that matched if it only cuts that off."""
        self._tick()
        tier = min(_closeness(folded(entry.text()), self._wanted) + _OF_ROW, _NO_MATCH)
        if tier > _OF_REGION and by_region and self._names_any and len(entry.region):
            v = entry.region.item(self._named[entry.region].argmin())
            if (other := self._named.item(v) + _OF_REGION) < tier:
                return other, self._index.name(v, self._wanted)
        return tier, ""

    def _sorted(self) -> Iterable[tuple[int, Entry]]:
        ranked, by = enumerate(self._tab.entries(), 1), self._wish.sort.lstrip("-")
        if by not in ("name", "rank", *self._tab.columns):
            return ranked

        def key(row: tuple[int, Entry]) -> Any:
            self._tick()
            if by == "name":  # numbers in it go by their values
                title = folded(row[1].title)
                return re.sub("[0-9]+", lambda found: found[0].zfill(20), title)
            value = row[0] if by == "rank" else row[1].row.get(by)
            return -1 if value is None else value

        return sorted(ranked, key=key, reverse=self._wish.sort.startswith("-"))
