"""Read a text, and check how a bad one is refused."""

import io

import pytest

import strongbridge as sb
from strongbridge.formats import load


def _file(text):
    return io.BytesIO(text.encode() if type(text) is str else text)


def read(text, **options):
    return sb.read(_file(text), **options)


def notes(text, **options):
    return " ".join(load(_file(text), **options).notes)


def parquet(**columns):
    import pyarrow as pa
    import pyarrow.parquet as pq

    pq.write_table(pa.table(columns), file := io.BytesIO(), row_group_size=2)
    return file.getvalue()


def workbook(**sheets):
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def arcs(text, **options):
    """Return the edges in the form "ab ba"."""
    return " ".join(sorted(f"{u}{v}" for u, v in read(text, **options).edges))


def values(graph):
    return {name: dict(column) for name, column in graph.attributes.items()}


def refused(text, message, kind=sb.FormatError, **options):
    with pytest.raises(kind, match=message):
        read(text, **options)


def check_every_cut_is_refused(text, format):
    data = text.encode().rstrip()
    read(data, format=format)
    for size in range(len(data)):
        refused(data[:size], "<input>", format=format)
