"""A column of a table as it was typed, and the numbers or the text in it."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.directions import Coded
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.text.cells import (
    DECIMAL,
    EMPTY,
    INTEGER,
    OTHER,
    parse_numbers,
)
from strongbridge._kernels.text.names import NameHash

_QUOTED = re.compile(r'"((?:[^"]|"")*+)"')
_FLOAT = re.compile(r"[-+]?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:e[-+]?[0-9]++)?|inf)")
_CODE = re.compile(r"0[0-9]++|[0-9]{19,}")  # as a float, it would lose digits
_TYPESET = {0x2212: "-"} | {0xFEE0 + code: code for code in b"0123456789.-"}  # wide
_NO_NUMBER = {"", "na", "n/a", "nan", "null", "none", "\\n"}
_NUMBER = re.compile(r"[-+]?(?:\d++[.,]?\d*+|\.\d++)(?:[eE][-+]?\d++)?")
MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
# A point or comma that must be a decimal mark, must group thousands, or may do so.
_DECIMAL = (
    rb"%b(?<=[0-9].)(?:[0-9]{1,2}|[0-9]{4,}|(?:(?<=[^0-9]0.)|(?<=[0-9]{4}.))[0-9]+)"
    rb"(?:[eE][-+]?[0-9]+)?\0"
)
_GROUPING = rb"(%b)(?<=[0-9].)[0-9]{3}(?:\1[0-9]{3}|(?!\1)[.,][0-9]+)\0"
_THOUSANDS = rb"%b(?<=[0-9].)(?=[0-9]{3}(?![0-9]))"
_GROUPED = re.compile(
    r"[-+]?[1-9][0-9]{0,2}(?P<mark>[ \xa0\u2009\u202f'\u2019.,])"
    r"(?P<more>(?:[0-9]{2,3}(?P=mark))*)[0-9]{3}(?P<fraction>(?!(?P=mark))[.,][0-9]+)?"
)


class PointRule(Enum):
    """How to read the point in 1.200, if no other number in its column shows that."""

    DECIMAL = auto()  # as in what only programs write
    DECIMAL_IF_ALL_HAVE_ONE = auto()  # a mistake would then change only the unit
    IN_DOUBT = auto()


def is_number(field: str) -> bool:
    """Return whether a field is a number, with any decimal mark or grouping."""
    return bool(_NUMBER.fullmatch(field) or _GROUPED.fullmatch(field))


def unquoted(field: str) -> str:
    """Undo the quoting of a field that has quotes inside."""
    quoted = _QUOTED.fullmatch(field)
    return quoted[1].replace('""', '"') if quoted else field


def _ungrouped(text: str) -> str:
    """Return a number without the marks between its thousands.

    "1 500" and "1,500,000" have one meaning. "1,500" has two, and stays as it is.
    """
    found = _GROUPED.fullmatch(text)
    if found and (found["mark"] not in ".," or found["more"] or found["fraction"]):
        return text.replace(found["mark"], "").replace(",", ".")
    return text


class Cells:
    """A column of a table, from which its numbers, ids or texts are read.

    Its text is in pieces, where a NUL ends each cell, so that a cell takes no Python
    object until its text is asked for. An empty cell is missing.
    """

    def __init__(
        self, pieces: Iterable[bytes] = (), point: PointRule = PointRule.DECIMAL
    ) -> None:
        self.pieces: list[bytes] = []
        self.point = point
        self._parts = [parse_numbers(b"")]
        for piece in pieces:
            self.add(piece)

    def add(self, piece: bytes) -> None:
        """Add cells. They are parsed now, while another thread reads the next."""
        self.pieces.append(piece)
        self._parts.append(parse_numbers(piece))

    def _parsed(self) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
        kinds, values = zip(*self._parts, strict=True)
        return np.concatenate(kinds), np.concatenate(values)

    @classmethod
    def of(
        cls, texts: Iterable[str | None], point: PointRule = PointRule.DECIMAL
    ) -> "Cells":
        """Return the column of these texts. Any other value is a `TypeError`."""
        cells = ["" if text is None else text for text in texts]
        joined = "\0".join([*cells, ""])
        if joined.count("\0") > len(cells):
            raise TypeError("a NUL is not text")
        return cls([joined.encode(errors="replace")], point)

    def coded(self) -> Coded:
        """Return the distinct texts, and which of them each cell has."""
        names, parts = NameHash(), [np.zeros(0, np.int32)]
        for piece in filter(None, self.pieces):
            stops = np.flatnonzero(np.frombuffer(piece, np.uint8) == 0)
            starts = np.append(0, stops[:-1] + 1)
            spans = np.column_stack([starts, stops]).astype(np.int32).ravel()
            no_keys = np.full(len(stops), NONE, np.int64).data
            parts.append(np.empty(len(stops), np.int32))
            names.number(
                memoryview(piece), spans.data, no_keys, no_keys, parts[-1].data
            )
        distinct = bytes(names.text[: names.text_size])
        texts = distinct.decode(errors="replace").split("\0")
        if b'"' in distinct:
            texts = list(map(unquoted, texts))
        return Coded(
            [text.strip() or None for text in texts[:-1]], np.concatenate(parts)
        )

    def texts(self) -> NDArray[Any]:
        """Return the text of each cell without quotes and outer spaces, or None."""
        texts, codes = self.coded()
        return np.array(texts, object).take(codes)

    def ids(self) -> NDArray[Any]:
        """Return integers if all cells are plain ones, and else text."""
        kinds, values = self._parsed()
        if (kinds == DECIMAL).any():  # pandas writes 7.0 in a column that has gaps
            whole = Cells(p.replace(b".0\0", b"\0") for p in self.pieces)
            kinds, values = whole._parsed()
        if not kinds.any():
            return values
        if ((kinds == INTEGER) | (kinds == EMPTY)).all():
            return np.where(kinds == EMPTY, np.array(None), values)
        return self.texts()

    def values(self) -> NDArray[Any]:
        """Return numbers if all cells are numbers, and else text."""
        numbers = self._numbers(among_text=False)
        return self.texts() if numbers is None else numbers

    def numbers(self) -> NDArray[Any]:
        """Return numbers. Any cell that holds none, or is in doubt, is text."""
        numbers = self._numbers(among_text=True)
        assert numbers is not None
        return numbers

    def _numbers(self, *, among_text: bool) -> NDArray[Any] | None:
        cells = self._with_decimal_points()
        kinds, values = cells._parsed()
        if not kinds.any():
            return values
        numbers, whole = values.view(np.float64), kinds == INTEGER
        is_trusted = cells.point == PointRule.DECIMAL or (
            cells.point != PointRule.IN_DOUBT and not whole.any()
        )
        if in_doubt := not is_trusted and not cells.shows_decimal(b"."):
            kinds[kinds == DECIMAL] = OTHER
        if not among_text and (abs(values[whole]) > 2**53).any():
            return self.ids()  # a float would lose digits
        numbers[whole], numbers[kinds == EMPTY] = values[whole], np.nan
        if not len(others := np.flatnonzero(kinds == OTHER)):
            return numbers
        texts, codes = cells.coded()
        codes, found = codes[others], np.zeros(len(texts))
        is_text, doubts = np.zeros(len(texts), bool), {}
        for code in np.unique(codes).tolist():
            number = _number(text := texts[code] or "")
            if not among_text and (number is None or _CODE.fullmatch(text)):
                return None
            if in_doubt and number and MAYBE_THOUSANDS.fullmatch(text):
                number, doubts[text] = None, f"{text} (or {text.replace('.', '')}?)"
            found[code], is_text[code] = number or 0, number is None
        numbers[others] = found.take(codes)
        if not len(rows := others[is_text.take(codes)]):
            return numbers
        mixed = np.where(np.isnan(numbers), np.array(None), numbers)
        mixed[rows] = [doubts.get(text, text) for text in self.texts()[rows]]
        return mixed

    def shows_decimal(self, mark: bytes) -> bool:
        """Return whether some number shows that the point, or the comma, is decimal."""
        signs = (
            _DECIMAL % re.escape(mark),
            _GROUPING % (b"," if mark == b"." else rb"\."),
        )
        return any(re.search(s, b"\0" + piece) for piece in self.pieces for s in signs)

    def _with_decimal_points(self) -> "Cells":
        """Spell numbers in one way, if they show that one mark is the decimal one."""
        if not any(OTHER in kinds for kinds, _ in self._parts):
            return self
        if (by_comma := self.shows_decimal(b",")) == self.shows_decimal(b"."):
            return self
        grouping = re.compile(_THOUSANDS % (rb"\." if by_comma else b","))
        pieces = (grouping.sub(b"", piece) for piece in self.pieces)
        return Cells(p.replace(b",", b".") if by_comma else p for p in pieces)


def _number(text: str) -> float | None:
    """Return a number in any spelling, NaN for a word for none, or else None."""
    text = _ungrouped(text.strip().lower().translate(_TYPESET))
    if text in _NO_NUMBER:
        return np.nan
    return float(text) if _FLOAT.fullmatch(text) else None
