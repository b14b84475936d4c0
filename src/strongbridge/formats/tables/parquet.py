"""Parquet: a table with one edge a row, in a file or in a folder of parts."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from uuid import UUID

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.numbering import Numbered, number_columns
from strongbridge._inputs.vertex_index import show
from strongbridge._kernels.base.arrays import check_count
from strongbridge._kernels.base.sorting import number_by_appearance
from strongbridge.errors import Error
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.growth import check_growth
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.columns import find_by_names
from strongbridge.formats.tables.edge_table import EdgeTable
from strongbridge.formats.tables.named_edges import number_named

_INDEX = re.compile("__index_level_|__null_dask")  # as pandas and Dask store theirs
# PyArrow passes on the failures of its codecs and threads as plain errors.
_NO_MEMORY = re.compile(r"bad_alloc|alloc(ation)? (error|fail)|of memory|enough memory")


def read_parquet(source: Source, options: Options) -> Parsed:
    """Read a Parquet file, or a folder of parts, with PyArrow."""
    pa = source.import_extra("pyarrow", "pyarrow", "Parquet needs PyArrow")
    try:
        return _read(source, options)
    except (Error, MemoryError):
        raise
    except pa.ArrowNotImplementedError as error:
        problem = f"this kind of Parquet is not supported: {show(str(error))}"
        raise source.error(problem) from error
    except (pa.ArrowException, OSError, ValueError) as error:
        if _NO_MEMORY.search(str(error).lower()):
            raise MemoryError from error
        if isinstance(error, OSError) and error.filename:  # a part cannot be opened
            raise
        problem = f"the Parquet data is damaged or cut off: {show(str(error))}"
        raise source.error(problem) from error


def _read(source: Source, options: Options) -> Parsed:
    import pyarrow as pa
    import pyarrow.parquet as pq

    tables: list[Any] = []
    n_rows = size = 0
    for data, constants in _parts(source):
        file = pq.ParquetFile(pa.BufferReader(data))
        schema, metadata = file.schema_arrow, file.metadata
        own = [name for name in [*schema.names, *constants] if not _INDEX.match(name)]
        if not tables:
            names, ends = own, find_by_names(source, own, options)
            dated = {f.name for f in schema if re.match("date|time", str(f.type))}
            first = [date.min if name in dated else None for name in names]
            table = EdgeTable(source, options, names, ends, first)
            needed = [names[i] for i in (*ends, *table.needed)]
        for name in needed:
            if own.count(name) != 1:
                raise source.error(f"{show(name)} is not one column throughout")
        groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
        rows = sum(group.num_rows for group in groups)
        check_count(n_rows := n_rows + rows, "rows")
        size += max(8 * rows * len(needed), _unpacked_size(file, groups, needed))
        check_growth(source, size, 0, "Parquet data")
        wanted = [name for name in needed if name in schema.names]
        flat = [n for n in wanted if not pa.types.is_nested(schema.field(n).type)]
        for name in needed[:2]:
            if name in wanted and name not in flat:
                raise source.error(f"{show(name)} is not one column of names")
        # As dictionaries, since a long name that is repeated must not be copied.
        file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=flat)
        part = file.read(wanted, use_threads=False)
        part.validate(full=True)
        for name in constants.keys() & needed:
            part = part.append_column(name, pa.repeat(constants[name], rows))
        tables.append(part)
    filled = [part for part in tables if len(part)] or tables[:1]
    try:
        whole = pa.concat_tables(filled, promote_options="permissive")
    except (pa.ArrowTypeError, pa.ArrowInvalid):
        raise source.error("the parts have columns of different types") from None
    return table.parsed(
        "parquet",
        _number(source, {names[i]: whole[names[i]] for i in ends}),
        lambda i: _values(whole[names[i]]),
        lambda problem, row: source.error(f"row {row + 1:,}: {problem}"),
    )


def _unpacked_size(file: Any, groups: list[Any], needed: list[str]) -> int:
    """Return the bytes of a file's row groups, with eight for each value to read."""
    paths = (file.schema.column(i).path for i in range(file.metadata.num_columns))
    read = [i for i, path in enumerate(paths) if path.partition(".")[0] in needed]
    for k in range(len(groups)):
        # If a chunk's metadata is damaged, `group.column` aborts the process. To ask
        # for no rows decodes the same metadata, and raises an error instead.
        next(file.reader.iter_batches(0, [k], read, use_threads=False), None)
    values = sum(group.column(i).num_values for group in groups for i in read)
    return int(max(sum(group.total_byte_size for group in groups), 8 * values))


def _parts(source: Source) -> Iterator[tuple[bytes, dict[str, str]]]:
    """Yield each file, and the columns that its folders `name=value` stand for."""
    if not source.parts:
        yield b"".join(source.chunks), {}
        return
    source.stored_size = sum(part.stat().st_size for part in source.parts)
    for part in source.parts:
        folders = part.relative_to(Path(source.name)).parts[:-1]
        pairs = (folder.partition("=") for folder in folders if "=" in folder)
        yield part.read_bytes(), {name: unquote(value) for name, _, value in pairs}


def _number(source: Source, columns: dict[str, Any]) -> Numbered:
    import pyarrow as pa

    for name, column in columns.items():
        if column.null_count:
            row = int(np.argmax(column.is_null().to_numpy())) + 1
            raise source.error(f"{show(name)} is missing in row {row:,}")
    if all(pa.types.is_integer(column.type) for column in columns.values()):
        return number_columns(*(column.to_numpy() for column in columns.values()))
    places: dict[str, int] = {}
    tails, heads = (_places(source, *item, places) for item in columns.items())
    order = np.asarray(number_by_appearance(len(places), tails.data, heads.data))
    return number_named(np.array([*places], object).take(order).tolist(), tails, heads)


def _places(
    source: Source, name: str, column: Any, places: dict[str, int]
) -> NDArray[np.int32]:
    values, indices = _distinct(column)
    numbers = []
    for k, value in enumerate(values):
        if type(value) is float and value.is_integer() and abs(value) <= 2**53:
            value = int(value)  # as pandas leaves a column that once had gaps
        elif type(value) is bytes:
            value = value.hex()
        if (type(value) not in (str, int) or value == "") and k in indices:
            row = int(np.argmax(indices == k)) + 1
            raise source.error(
                f"{show(value)} in {show(name)}, row {row:,}, is not a name"
            )
        numbers.append(places.setdefault(str(value), len(places)))
    return np.array(numbers, np.int32).take(indices)


def _distinct(column: Any) -> tuple[list[Any], NDArray[np.int32]]:
    """Return a column's distinct values, and which each row has; -1 for none."""
    import pyarrow as pa

    kind = column.type
    if isinstance(kind, pa.BaseExtensionType):
        column = pa.chunked_array([c.storage for c in column.chunks], kind.storage_type)
    encoded = column.dictionary_encode().unify_dictionaries().combine_chunks()
    is_uuid = encoded.type.value_type == pa.binary(16)
    values = [_plain(value, is_uuid) for value in encoded.dictionary.to_pylist()]
    return values, encoded.indices.cast(pa.int32()).fill_null(-1).to_numpy()


def _plain(value: Any, is_uuid: bool) -> Any:
    if type(value) is Decimal:
        return int(value) if value == int(value) else float(value)
    if type(value) is bytes and is_uuid:
        return str(UUID(bytes=value))
    if type(value) is bytes:
        with suppress(UnicodeError):
            return value if value.startswith((b"\0", b"\1")) else value.decode()
    return value


def _values(column: Any) -> NDArray[Any]:
    """Return a column as an array, with a Python object only for a distinct value."""
    import pyarrow as pa

    if pa.types.is_floating(column.type) or (
        pa.types.is_integer(column.type) and not column.null_count
    ):
        return np.asarray(column.to_numpy())
    try:
        if pa.types.is_nested(column.type) or pa.types.is_null(column.type):
            return np.fromiter(column.to_pylist(), object, len(column))
        values, indices = _distinct(column)
    # Some values, such as dates past the year 9999, have no Python equivalent.
    except (pa.ArrowNotImplementedError, OverflowError):
        return np.full(len(column), None)
    return np.fromiter([*values, None], object, len(values) + 1).take(indices)
