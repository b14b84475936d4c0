"""The edges in a pandas, Polars or Arrow table, or in a list of records."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeGuard

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.directions import Coded, coded, find_directions, has_osmnx_key
from strongbridge._inputs.edge_values import FORWARD, column_of, is_missing
from strongbridge._inputs.edge_views import is_instance
from strongbridge._inputs.entries import Entries, Fields, fields_of
from strongbridge._inputs.headers import choose_ends, find_ends
from strongbridge._inputs.hints import GeoFrame
from strongbridge._inputs.numbering import Numbered, number_columns, whole_numbers
from strongbridge._inputs.parallels import identity_columns
from strongbridge._inputs.vertex_index import VertexIndex, show
from strongbridge._kernels.base.sorting import number_by_appearance
from strongbridge.errors import FormatError


class FrameColumn(NamedTuple):
    """A column's values, and which of them are missing."""

    values: NDArray[Any]
    missing: NDArray[np.bool_]


class Frame(NamedTuple):
    """Any library's table. A column is fetched only when it is needed."""

    names: list[str]
    column: Callable[[int], FrameColumn]
    objects: Callable[[int], Sequence[Any]]  # a column as Python's own values
    levels: Sequence[str] = ()  # the names of its index
    # Two columns end to end, as codes into distinct texts. None if that is no quicker.
    factorize: Callable[[int, int], tuple[NDArray[Any], list[Any]] | None] | None = None


def as_table(x: Any) -> Frame | None:
    """Return the columns of `x`, or None if it is not a table."""
    if is_instance(x, "pandas", "DataFrame"):
        return _pandas_table(x)
    if is_instance(x, "polars", "DataFrame", "LazyFrame"):
        return _polars_table(x.lazy().collect())
    if is_instance(x, "pyarrow", "Table", "RecordBatch"):
        return _arrow_table(x)
    if is_instance(x, "pyarrow", "RecordBatchReader"):
        return _arrow_table(x.read_all())
    if isinstance(x, np.ndarray) and x.dtype.names and x.ndim == 1:
        fields = {name: partial(x.__getitem__, name) for name in x.dtype.names}
        return _plain_table(fields)
    return None


def is_layer_of_lines(x: Any) -> TypeGuard[GeoFrame]:
    """Return whether `x` is a GeoDataFrame or a GeoSeries that has some lines."""
    if not is_instance(x, "geopandas", "GeoDataFrame", "GeoSeries"):
        return False
    kinds = getattr(x, "geom_type", None)  # it has none without a column of shapes
    return kinds is not None and kinds.isin(["LineString", "MultiLineString"]).any()


def _pandas_table(table: Any) -> Frame:
    def column(i: int) -> FrameColumn:
        series = table.iloc[:, i]
        return FrameColumn(series.to_numpy(), series.isna().to_numpy())

    def factorize(i: int, j: int) -> tuple[NDArray[Any], list[Any]] | None:
        import pandas as pd

        ends = table.iloc[:, i], table.iloc[:, j]
        if any(end.dtype.kind not in "OU" for end in ends):
            return None
        joined = pd.concat(ends, ignore_index=True)
        try:
            codes, texts = pd.factorize(joined.array)
        except (TypeError, UnicodeError, NotImplementedError):  # so not plain texts
            return None
        texts, storage = np.asarray(texts), getattr(joined.dtype, "storage", "python")
        if (codes < 0).any():
            return None
        # pandas' table of Python's strings ends a name at a NUL.
        is_safe = joined.dtype == "category" or storage == "pyarrow"
        if is_safe or (_are_names(texts) and (texts[codes] == joined.to_numpy()).all()):
            return codes, texts.tolist()
        return None

    # A groupby leaves the ends in the index, and so does OSMnx.
    names, levels = [*map(str, table.columns)], [*map(str, table.index.names)]
    if not find_ends(names, loosely=True) and find_ends(levels + names, loosely=True):
        table = table.reset_index(allow_duplicates=True)
        names = [*map(str, table.columns)]
    return Frame(names, column, lambda i: table.iloc[:, i].tolist(), levels, factorize)


def _polars_table(table: Any) -> Frame:
    def column(i: int) -> FrameColumn:
        series = table.to_series(i)
        missing = series.is_null().to_numpy()
        if str(series.dtype).endswith("Int128"):  # NumPy has no such type
            return FrameColumn(np.array(series.to_list(), object), missing)
        return FrameColumn(series.to_numpy(), missing)

    def factorize(i: int, j: int) -> tuple[NDArray[Any], list[Any]] | None:
        import polars as pl

        ends = [table.to_series(k) for k in (i, j)]
        if any(end.dtype not in (pl.String, pl.Categorical, pl.Enum) for end in ends):
            return None
        joined = pl.concat([end.cast(pl.String).fill_null("") for end in ends])
        texts = joined.unique()
        return joined.cast(pl.Enum(texts)).to_physical().to_numpy(), texts.to_list()

    names = table.columns
    return Frame(names, column, lambda i: table.to_series(i).to_list(), (), factorize)


def _arrow_table(table: Any) -> Frame:
    def column(i: int) -> FrameColumn:
        array = table.column(i)
        parts = array, array.is_null()
        return FrameColumn(*(part.to_numpy(zero_copy_only=False) for part in parts))

    def factorize(i: int, j: int) -> tuple[NDArray[Any], list[Any]] | None:
        import pyarrow as pa

        ends = [table.column(k) for k in (i, j)]
        if any(end.type not in (pa.string(), pa.large_string()) for end in ends):
            return None
        parts = [pa.chunked_array(end.cast(pa.large_string())).chunks for end in ends]
        joined = pa.concat_arrays(parts[0] + parts[1]).dictionary_encode("encode")
        return joined.indices.to_numpy(), joined.dictionary.to_pylist()

    names = table.schema.names
    return Frame(names, column, lambda i: table.column(i).to_pylist(), (), factorize)


def table_of_records(records: list[Any]) -> Frame:
    """Return the table that has a mapping for each row, or raise."""
    for row, record in enumerate(records):
        if type(record) is not dict and not isinstance(record, Mapping):
            raise FormatError(
                f"row {row}, counting from 0, is {show(record)}, "
                "and not a record like the first"
            )
    return _plain_table(fields_of(records))


def _plain_table(fields: Fields) -> Frame:
    fetchers = list(fields.values())

    def column(i: int) -> FrameColumn:
        values = column_of(fetchers[i]())
        return FrameColumn(values, is_missing(values))

    return Frame([*map(str, fields)], column, lambda i: fetchers[i]())


def table_entries(table: Frame, read_directions: bool) -> Entries:
    """Return a table's rows as edges. Its columns' names tell ends and directions."""
    names = table.names
    if (ends := choose_ends(names)) is None:
        raise FormatError(
            f"cannot tell source and target among the columns {show(names)}; "
            "select those two, and name them 'source' and 'target'"
        )
    edges, ways = _number(table, ends), None

    def column(i: int) -> Coded:
        return coded(column_values(table, i))

    def identities() -> list[NDArray[Any]]:
        first_row = [column_values(table, i)[0] for i in range(len(names))]
        found = identity_columns(names, ends, first_row)
        return [column_values(table, i) for i in found]

    if read_directions:
        ways, _ = find_directions(names, ends, column, *edges[1:], _undecided)
    fields: dict[str, Any] = {}
    for i, name in enumerate(names):
        if i not in ends:
            fields.setdefault(name, partial(column_values, table, i))
    return Entries(
        edges,
        has_osmnx_key([*names, *table.levels], ends),
        FORWARD if ways is None else ways,
        fields,
        identities=identities if identity_columns(names, ends, ()) else None,
    )


def _undecided(problem: str, row: int) -> Exception:
    return FormatError(
        f"row {row}, counting from 0: {problem}; mend it, or give directed="
    )


def column_values(table: Frame, i: int) -> NDArray[Any]:
    """Return a column as numbers or objects, with NaN or None where it has gaps."""
    try:
        values, missing = table.column(i)
    except NotImplementedError:  # an Arrow type that NumPy lacks
        return column_of(table.objects(i))
    kind = values.dtype.kind if values.ndim == 1 else "several"
    if kind in "biuf" and not missing.any():
        return values
    if kind != "O":  # also since integers with gaps have become inexact floats
        values = np.fromiter(table.objects(i), object, len(missing))
    return column_of(np.where(missing, np.array(None), values))


def _number(table: Frame, ends: tuple[int, int]) -> Numbered:
    if table.factorize and (numbered := _number_texts(table.factorize(*ends))):
        return numbered
    names, column = table.names, table.column
    found = [(show(names[i]), _vertices(names[i], column(i))) for i in ends]
    for (name, values), (other_name, others) in (found, found[::-1]):
        # One odd name turns a column's 1 into "1", which is another vertex.
        if (
            values.dtype.kind in "iu"
            and others.dtype.kind in "OU"
            and any(isinstance(v, str) for v in others)
        ):
            raise FormatError(
                f"column {name} holds numbers and column {other_name} text; "
                "give both the same type"
            )
    return number_columns(*(values for _, values in found))


def _number_texts(factorized: tuple[NDArray[Any], list[Any]] | None) -> Numbered | None:
    """Return the edges, or None unless every end is a text that is not blank."""
    if factorized is None:
        return None
    if set(map(type, texts := factorized[1])) != {str} or not _are_names(texts):
        return None
    tails, heads = factorized[0].astype(np.int32).reshape(2, -1)
    order = np.asarray(number_by_appearance(len(texts), tails.data, heads.data))
    names = VertexIndex(others=np.array(texts, object).take(order).tolist())
    return Numbered(names, tails, heads)


def _are_names(values: Any) -> bool:
    try:
        return all(map(str.strip, values))
    except TypeError:
        return False


def _vertices(name: str, column: FrameColumn) -> NDArray[Any]:
    values, missing = column
    what, kind = f"column {show(name)}", values.dtype.kind
    if not len(values):
        return np.empty(0, np.int64)
    if values.ndim != 1:
        raise FormatError(f"{what} holds several values a row")
    if not missing.any() and kind in "fOU":
        missing = np.isnan(values) if kind == "f" else _are_blank(values)
    if missing.any():
        raise FormatError(
            f"{what} has no vertex in row {missing.argmax()}, counting from 0; "
            "drop or fill such rows"
        )
    if kind not in "iufOU":
        raise FormatError(f"{what} holds {values.dtype}, not integers or names")
    return whole_numbers(values, what) if kind == "f" else values


def _are_blank(values: NDArray[Any]) -> NDArray[np.bool_]:
    if _are_names(values):
        return np.zeros(len(values), bool)
    return np.array([isinstance(v, str) and not v.strip() for v in values], bool)
