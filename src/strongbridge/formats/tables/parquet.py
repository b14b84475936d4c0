"""Parquet: a table with one edge a row, read with PyArrow."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.labels import show
from strongbridge._inputs.numbering import Numbered, number_columns
from strongbridge._kernels.base.arrays import MAX_COUNT
from strongbridge.errors import Error, TooLargeError
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.source import Source
from strongbridge.formats.streams.unpacking import grows_too_much
from strongbridge.formats.tables.columns import find_columns
from strongbridge.formats.tables.names import as_vertices, number_named
from strongbridge.formats.tables.rows import Row

SIGNATURE = rb"PAR1[\x15\x19]"


def read_parquet(source: Source, options: Options) -> Parsed:
    try:
        import pyarrow as pa
    except ImportError:
        problem = "Parquet needs PyArrow: pip install 'strongbridge[pyarrow]'"
        raise source.error(problem) from None
    try:
        columns = _read_ends(source, options, b"".join(source.chunks))
        return Parsed("parquet", _number(source, columns), False)
    except Error:
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        problem = f"the Parquet data is damaged or cut off: {show(str(error))}"
        raise source.error(problem) from error


def _read_ends(source: Source, options: Options, data: bytes) -> dict[str, Any]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    file = pq.ParquetFile(pa.BufferReader(data))
    fields, metadata = file.schema_arrow, file.metadata
    # pandas stores a table's index as a column.
    names = [name for name in fields.names if not name.startswith("__index_level_")]
    header = Row(0, names, len(names))
    ends = [names[i] for i in find_columns(source, header, header, [], options)]
    for name in ends:
        if names.count(name) > 1 or pa.types.is_nested(fields.field(name).type):
            raise source.error(f"{show(name)} is not one column of names")
    groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
    rows = sum(group.num_rows for group in groups)
    size = max(rows, sum(group.total_byte_size for group in groups))
    if rows > MAX_COUNT or grows_too_much(len(data), size):
        problem = f"{rows:,} rows in {len(data):,} bytes unpack past the limit"
        raise source.error(problem, kind=TooLargeError)
    # As dictionaries, since a long name that is repeated must not be copied.
    file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=ends)
    table = file.read(ends, use_threads=False)
    table.validate(full=True)
    return {name: table[name] for name in ends}


def _number(source: Source, columns: dict[str, Any]) -> Numbered:
    import pyarrow as pa

    for name, column in columns.items():
        if column.null_count:
            row = int(np.argmax(column.is_null().to_numpy())) + 1
            raise source.error(f"{show(name)} is missing in row {row:,}")
    if all(pa.types.is_integer(column.type) for column in columns.values()):
        return number_columns(*(column.to_numpy() for column in columns.values()))
    places: dict[str, int] = {}
    ends = np.column_stack([_places(source, *item, places) for item in columns.items()])
    used, firsts = np.unique(ends, return_index=True)
    used = used[np.argsort(firsts)]
    moved = np.zeros(len(places), np.int32)
    moved[used] = np.arange(len(used))
    names = list(places)
    vertices = as_vertices([names[v] for v in used])
    return number_named(vertices, moved[ends[:, 0]], moved[ends[:, 1]])


def _places(
    source: Source, name: str, column: Any, places: dict[str, int]
) -> NDArray[np.int32]:
    """Number a column's names, with a Python object only for each distinct one."""
    encoded = column.dictionary_encode().unify_dictionaries().combine_chunks()
    indices, numbers = encoded.indices.to_numpy(), []
    for k, value in enumerate(encoded.dictionary.to_pylist()):
        if type(value) is float and value.is_integer() and abs(value) <= 2**53:
            value = int(value)  # as pandas leaves a column that once had gaps
        elif type(value) is bytes:
            value = value.decode()
        if (type(value) not in (str, int) or value == "") and k in indices:
            row = int(np.argmax(indices == k)) + 1
            raise source.error(
                f"{show(value)} in {show(name)}, row {row:,}, is no name"
            )
        numbers.append(places.setdefault(str(value), len(places)))
    return np.array(numbers, np.int32)[indices]  # type: ignore[no-any-return]
