"""Search, sort and page through a tab, however long it is.

`static/source.js` does the same for the rows that a saved page holds.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from strongbridge._inputs.links import Flags
from strongbridge.page.atlas import Atlas
from strongbridge.page.scenes import Entry
from strongbridge.page.tabs import PAGE, Tab
from strongbridge.questions.findings import Record


class Wish(NamedTuple):
    """Which rows to show. The chosen one goes by its key, or else by its place."""

    search: str = ""
    sort: str = ""  # "name", "rank" or a column; after "-", descending
    open: str = ""  # the row whose lesser rows are shown
    row: str = ""
    place: int | None = None


class Shown(NamedTuple):
    entry: Entry
    rank: int  # of a lesser row, that of its parent
    parent: str = ""
    match: str = ""  # "name", or "region" if it only cuts off what was looked for

    def record(self, tab: Tab) -> Record:
        place = {"rank": self.rank, "parent": self.parent, "match": self.match}
        return self.entry.record(tab.columns) | place


def folded(text: str) -> str:
    """Return text as a search compares it: with no case or accents, and one arrow."""
    if not text.isascii():
        letters = unicodedata.normalize("NFD", text)
        text = "".join(
            c for c in letters if not unicodedata.category(c).startswith("M")
        )
    return re.sub(r" *(<?->|→|↔) *", " -> ", text.lower())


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

    def find(self, wanted: str) -> Flags:
        atlas = self._atlas
        vertices, streets = (
            np.array([wanted in t for t in k], bool) for k in self._texts
        )
        edges = streets[atlas.names.street]
        vertices[atlas.links.tails[edges]] = vertices[atlas.links.heads[edges]] = True
        return vertices


class Pager:
    """`tick` is called for each row that is read, and may raise to stop the work."""

    def __init__(
        self, tab: Tab, wish: Wish, index: Index, tick: Callable[[], None]
    ) -> None:
        self._tab, self._wish, self._tick = tab, wish, tick
        self._wanted = folded(wish.search).strip()
        self._named = index.find(self._wanted) if self._wanted else np.zeros(0, bool)
        self._names_any = bool(self._named.any())

    def page(self) -> tuple[list[Shown], int, int, bool]:
        """Return the page with the chosen row, its start, that row's place on it, and
        whether more rows follow.
        """
        wish, rows, seen = self._wish, self._rows(), list[Shown]()
        chosen = None
        if wish.place is not None:
            seen += islice(rows, wish.place + 1)
            chosen = max(len(seen) - 1, 0)
        elif wish.row:
            for row in rows:
                seen.append(row)
                if row.entry.key == wish.row:
                    chosen = len(seen) - 1
                    break
        start = (chosen or 0) // PAGE * PAGE
        seen += islice(rows, max(start + PAGE + 1 - len(seen), 0))
        page = seen[start : start + PAGE]
        if chosen is None:
            chosen = next((k for k, row in enumerate(page) if row.match == "name"), 0)
        return page, start, chosen - start, len(seen) > start + PAGE

    def _rows(self) -> Iterator[Shown]:
        for rank, entry in self._sorted():
            is_open, match = entry.key == self._wish.open, self._match(entry)
            lesser: Iterable[Shown] = ()
            if is_open or self._wanted:
                lesser = (
                    Shown(e, rank, entry.key, self._match(e, by_region=not match))
                    for e in entry.lesser()
                )
            if self._wanted:
                lesser = list(lesser)
                if not match and not any(row.match for row in lesser):
                    continue
            yield Shown(entry, rank, "", match)
            yield from (row for row in lesser if is_open or row.match)

    def _match(self, entry: Entry, *, by_region: bool = True) -> str:
        self._tick()
        if not self._wanted:
            return ""
        if self._wanted in folded(entry.text()):
            return "name"
        by_region &= self._names_any
        return "region" if by_region and self._named[entry.region].any() else ""

    def _sorted(self) -> Iterable[tuple[int, Entry]]:
        ranked, by = enumerate(self._tab.entries(), 1), self._wish.sort.lstrip("-")
        if by not in ("name", "rank", *self._tab.columns):
            return ranked

        def key(row: tuple[int, Entry]) -> Any:
            self._tick()
            if by == "name":  # numbers in it go by their values
                title = folded(row[1].title)
                return re.sub("[0-9]+", lambda found: found[0].zfill(20), title)
            return row[0] if by == "rank" else row[1].row.get(by)

        return sorted(ranked, key=key, reverse=self._wish.sort.startswith("-"))
