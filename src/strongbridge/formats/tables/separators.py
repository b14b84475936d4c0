"""Guess what separates the fields of a table."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

from strongbridge._inputs.headers import find_ends
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.cells import is_number
from strongbridge.formats.tables.rows import BLANKS, Rows, TextRow

COMMENTS = "#%"
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
SEPARATORS[BLANKS] = "spaces"
TABLES = {"edgelist": BLANKS, "csv": ",", "tsv": "\t", "semicolons": ";", "bars": "|"}
MAX_TITLE_ROWS = 20
_SAMPLE_ROWS = 100
_UNICODE_LINE_END = re.compile(rb"\xc2\x85|\xe2\x80[\xa8\xa9]")


class Sample(NamedTuple):
    """The first rows of a table, as one separator splits them."""

    separator: str
    rows: list[TextRow]

    def mostly(self, test: Callable[[TextRow], object]) -> bool:
        """Return whether more than half of the rows pass a test."""
        return 2 * sum(bool(test(row)) for row in self.rows) > len(self.rows)

    def split_rows(self) -> int:
        """Count the rows that have several fields."""
        return sum(len(row.fields) > 1 for row in self.rows)

    def even_rows(self) -> int:
        """Count the rows with the commonest number of fields, if it is over one."""
        widths = Counter(len(row.fields) for row in self.rows if row.filled > 1)
        return max(widths.values(), default=0)

    def has_header(self) -> bool:
        """Return whether a row near the top names a source and a target."""
        return any(
            row.filled > 1 and find_ends(row.fields, loosely=False)
            for row in self.rows[:MAX_TITLE_ROWS]
            if not is_number(row.fields[0])
        )


def take_sample(source: Source, format: str | None) -> Sample:
    """Return the first rows, split by the separator that suits them best."""
    if source.head.count(b"\n") == 1 and _UNICODE_LINE_END.search(source.head):
        raise source.error(
            "lines seem to end in U+0085, U+2028 or U+2029; save the file with "
            "ordinary line endings"
        )
    if hint := re.match(rb'"?sep=([\t;|, ])"?[\t;|,]*\n', source.head, re.IGNORECASE):
        sample = _split(source, hint[1].decode().replace(" ", BLANKS))
        return sample._replace(rows=[row for row in sample.rows if row.line > 1])
    if source.is_workbook and b"\t" in source.head:
        return _split(source, "\t")
    samples = {
        separator: _split(source, separator)
        for separator in SEPARATORS
        if separator == BLANKS or separator.encode() in source.head
    }
    usable = [s for s in samples.values() if s.mostly(lambda row: row.filled > 1)]
    if format and (asked := samples.get(TABLES[format])) in usable:
        return asked
    # No separator splits most rows, so the file is broken or is mostly titles.
    if not usable:
        return max(samples.values(), key=lambda s: (s.has_header(), s.split_rows()))
    tests: list[Callable[[Sample], object]] = [
        lambda s: s.mostly(_starts_with_integers),
        lambda s: s.mostly(_has_paired_brackets),
        lambda s: s.separator != BLANKS and len(usable) > 1 and s.has_header(),
    ]
    for test in tests:
        usable = [sample for sample in usable if test(sample)] or usable
    return _break_tie(source, usable, samples[BLANKS])


def _split(source: Source, separator: str) -> Sample:
    rows = Rows(source, separator, COMMENTS, preview=True)
    return Sample(separator, list(islice(rows, _SAMPLE_ROWS)))


def _starts_with_integers(row: TextRow) -> bool:
    return row.filled > 1 and row.fields[0].isdigit() and row.fields[1].isdigit()


def _has_paired_brackets(row: TextRow) -> bool:
    return all(
        field.count(left) == field.count(right)
        for field in row.fields[:2]
        for left, right in ("()", "[]", "{}", "<>", '""')
    )


def _break_tie(source: Source, usable: list[Sample], spaces: Sample) -> Sample:
    """Names hold spaces more often than anything else, and tabs least often."""
    best = usable[0]
    if best.separator == "\t":
        mixed = best.split_rows() < spaces.even_rows() == len(spaces.rows)
        return spaces if mixed else best
    marks = [sample for sample in usable if sample is not spaces] or usable
    most = max(sample.even_rows() for sample in marks)
    marks = [sample for sample in marks if sample.even_rows() == most]
    if marks[-1].separator == ",":
        rivals = marks[:-1] or [s for s in usable if s is spaces]
        if rivals and rivals[0].even_rows() >= most and _has_decimal_commas(rivals[0]):
            return rivals[0]
    if len(marks) > 1:
        first, second = marks[:2]
        name = {separator: format for format, separator in TABLES.items()}
        raise source.error(
            f"both {SEPARATORS[first.separator]} and {SEPARATORS[second.separator]} "
            f"could separate the fields; give --format {name[first.separator]} "
            f"or --format {name[second.separator]}",
            first.rows[0].line,
        )
    return marks[0]


def _has_decimal_commas(sample: Sample) -> bool:
    """Return whether commas stand only in numbers, after the source and target."""
    return sample.mostly(
        lambda row: all(
            i > 1 and is_number(field)
            for i, field in enumerate(row.fields)
            if "," in field
        )
    )
