"""The edges in a pandas, Polars or Arrow table."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.headers import choose_ends, find_ends
from strongbridge._inputs.labels import show
from strongbridge._inputs.numbering import Numbered, number_columns, whole_numbers
from strongbridge.errors import FormatError


class Column(NamedTuple):
    """A column's values, and which of them are missing."""

    values: NDArray[Any]
    missing: NDArray[np.bool_]


def number_pandas(table: Any) -> Numbered:
    def column(i: int) -> Column:
        series = table.iloc[:, i]
        return Column(series.to_numpy(), series.isna().to_numpy())

    # A groupby leaves the ends in the index, and so does OSMnx.
    names, levels = [*map(str, table.columns)], [*map(str, table.index.names)]
    if not find_ends(names, loosely=True) and find_ends(levels + names, loosely=True):
        table = table.reset_index(allow_duplicates=True)
    return _number(table.columns, column)


def number_polars(table: Any) -> Numbered:
    def column(i: int) -> Column:
        series = table.to_series(i)
        if str(series.dtype).endswith("Int128"):  # NumPy has no such type
            return Column(
                np.array(series.to_list(), object), series.is_null().to_numpy()
            )
        return Column(series.to_numpy(), series.is_null().to_numpy())

    return _number(table.columns, column)


def number_arrow(table: Any) -> Numbered:
    def column(i: int) -> Column:
        array = table.column(i)
        parts = array, array.is_null()
        return Column(*(part.to_numpy(zero_copy_only=False) for part in parts))

    return _number(table.schema.names, column)


def _number(header: Sequence[Any], column: Callable[[int], Column]) -> Numbered:
    names = [str(name) for name in header]
    if (ends := choose_ends(names)) is None:
        raise FormatError(
            f"cannot tell source and target among the columns {show(names)}; "
            "select those two, and name them 'source' and 'target'"
        )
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


def _vertices(name: str, column: Column) -> NDArray[Any]:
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
    return np.array([isinstance(v, str) and not v.strip() for v in values], bool)
