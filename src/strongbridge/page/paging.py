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
from strongbridge.page.drawn_graph import DrawnGraph, shortened
from strongbridge.page.scenes import PageRow, Tab
from strongbridge.page.tabs import PAGE
from strongbridge.page.unranked import Unranked
from strongbridge.questions.findings import NOTHING, Record

# A search lists streets, then rows, then rows that cut the name off: first all the
# exact matches, and then the others. That order is a row's *tier*.
_EXACTLY, _PARTLY, _NO_MATCH = 0, 3, 6
_OF_ROW, _OF_REGION = 1, 2


class Wish(NamedTuple):
    """Which rows to show. The chosen one goes by its key, or else by its place."""

    search: str = ""
    sort: str = ""  # "name", "rank" or a column; after "-", descending
    open: str = ""  # the row whose lesser rows are shown
    row: str = ""
    place: int = -1


class _Listed(NamedTuple):
    """A row in the list, and how it matches the search."""

    entry: PageRow | Unranked
    tier: int = _NO_MATCH
    found: str = ""  # the name that matched, if the row only cuts that off


def folded(text: str) -> str:
    """Return text as a search compares it: with no case or accents, and one arrow."""
    if not text.isascii():
        letters = unicodedata.normalize("NFD", text)
        text = "".join(c for c in letters if unicodedata.category(c)[0] != "M")
    return re.sub(r" *(<?->|→|↔) *", " -> ", text.lower())


def _closeness(lines: str, wanted: str) -> int:
    if wanted not in lines:
        return _NO_MATCH
    return _EXACTLY if wanted in lines.split("\n") else _PARTLY


class NameSearch:
    """Finds the vertices that a text names, by themselves or by their streets."""

    def __init__(self, drawn: DrawnGraph) -> None:
        self._drawn = drawn

    @cached_property
    def _texts(self) -> tuple[list[str], list[str]]:
        drawn, ids = self._drawn, self._drawn.ids
        if drawn.names.labels:
            ids = [f"{text}\n{drawn.names.brief(v)}" for v, text in enumerate(ids)]
        return [*map(folded, ids)], [*map(folded, drawn.names.street_names)]

    def find(self, wanted: str) -> Numbers:
        """Return how closely each vertex matches."""
        links = self._drawn.links
        vertices, streets = (
            np.array([_closeness(t, wanted) for t in k], np.int64) for k in self._texts
        )
        edges = streets[self._drawn.names.street]
        for ends in links.tails, links.heads:
            np.minimum.at(vertices, ends[edges < _NO_MATCH], edges[edges < _NO_MATCH])
        return vertices

    def name(self, v: int, wanted: str) -> str:
        """Return the name by which a vertex matches best."""
        drawn = self._drawn
        names = [drawn.names.brief(v), drawn.ids[v], *drawn.names.streets_at([v])]
        return shortened(min(names, key=lambda name: _closeness(folded(name), wanted)))


class Pager:
    """Finds the rows of a tab that a wish asks for, and reads no more than it must.

    `tick` is called for each row that is read, and may raise to stop the work.
    """

    def __init__(
        self, tab: Tab, wish: Wish, names: NameSearch, tick: Callable[[], None]
    ) -> None:
        self._tab, self._wish, self._names, self._tick = tab, wish, names, tick
        self._wanted = folded(wish.search).strip()
        self._named = names.find(self._wanted) if self._wanted else NOTHING
        self._names_any = bool(np.any(self._named < _NO_MATCH))

    def page(
        self, streets: Sequence[Unranked], clicked: Sequence[Unranked]
    ) -> tuple[Record, PageRow | Unranked | None]:
        """Return the page with the chosen row, and that row.

        What is `clicked` comes first, and a search also finds the `streets`.
        """
        wish, seen, chosen = self._wish, list[_Listed](), None
        listed = self._found(streets) if self._wanted else self._every()
        rows = chain(map(_Listed, clicked), listed)
        if wish.place >= 0:
            seen += islice(rows, wish.place + 1)
            chosen = max(len(seen) - 1, 0)
        elif wish.row:
            for row in rows:
                seen.append(row)
                if row.entry.is_called(wish.row):
                    chosen = len(seen) - 1
                    break
            else:
                if not self._wanted and (holder := self._holder(seen)):
                    self._wish = wish._replace(open=holder)
                    return self.page(streets, clicked)
        lacks_row = chosen is None and bool(wish.row)
        if chosen is None:  # a search has read all rows, and chooses the best
            seen += rows if self._wanted else ()
            chosen = min(range(len(seen)), key=lambda k: seen[k].tier, default=0)
        start = chosen - chosen % PAGE
        seen += islice(rows, max(start + PAGE + 1 - len(seen), 0))
        page = seen[start : start + PAGE]
        opened = (row.entry.key for row in seen if row.entry.is_called(wish.open))
        record = {
            "rows": [row.entry.record() | {"found": row.found} for row in page],
            "start": start,
            "chosen": chosen - start,
            "more": len(seen) > start + PAGE,
            "open": next(opened, ""),
            "lacksRow": lacks_row,
        }
        return record, seen[chosen].entry if seen else None

    def _holder(self, rows: Iterable[_Listed]) -> str:
        """Return the key of the row that the wanted one is folded into, if any."""
        for entry in (row.entry for row in rows if isinstance(row.entry, PageRow)):
            self._tick()
            if any(inner.is_called(self._wish.row) for inner in entry.lesser()):
                return entry.key
        return ""

    def _every(self) -> Iterator[_Listed]:
        """Yield all rows, and the lesser ones of the one that is open."""
        for entry in self._sorted():
            self._tick()
            lesser = entry.lesser() if entry.is_called(self._wish.open) else ()
            yield from map(_Listed, chain([entry], lesser))

    def _found(self, streets: Sequence[Unranked]) -> Iterator[_Listed]:
        """Yield the streets that match, and the rows with their lesser ones that do."""
        groups = []
        for entry in self._sorted():
            own = self._match(entry, by_region=True)
            by_region, is_open = own.tier == _NO_MATCH, entry.is_called(self._wish.open)
            lesser = [self._match(row, by_region=by_region) for row in entry.lesser()]
            shown = [row for row in lesser if row.tier < _NO_MATCH]
            if shown or own.tier < _NO_MATCH:
                groups.append([own, *(lesser if is_open else shown)])
        for street in streets:
            if (tier := _closeness(folded(street.name), self._wanted)) < _NO_MATCH:
                groups.append([_Listed(street, tier)])
        if not self._wish.sort:
            groups.sort(key=lambda group: min(row.tier for row in group))
        return chain(*groups)

    def _match(self, entry: PageRow, *, by_region: bool) -> _Listed:
        """Return a row with its tier, by its own names or else by what it cuts off."""
        self._tick()
        tier = min(_closeness(folded(entry.text()), self._wanted) + _OF_ROW, _NO_MATCH)
        if tier > _OF_REGION and by_region and self._names_any and len(entry.region):
            v = entry.region.item(self._named[entry.region].argmin())
            if (other := self._named.item(v) + _OF_REGION) < tier:
                return _Listed(entry, other, self._names.name(v, self._wanted))
        return _Listed(entry, tier)

    def _sorted(self) -> Iterable[PageRow]:
        entries, by = self._tab.entries(), self._wish.sort.lstrip("-")
        if by not in ("name", "rank", *self._tab.columns):
            return entries

        def key(entry: PageRow) -> Any:
            self._tick()
            if by == "name":  # numbers in it go by their values
                return re.sub("[0-9]+", lambda n: n[0].zfill(20), folded(entry.title))
            value = entry.rank if by == "rank" else entry.row.get(by)
            return -1 if value is None else value

        return sorted(entries, key=key, reverse=self._wish.sort.startswith("-"))
