"""One table of columns, in every library that `as_graph` takes."""

import pandas as pd
import polars as pl
import pyarrow as pa


def in_chunks(columns):
    return pa.Table.from_batches(
        pa.table(columns).to_batches(max_chunksize=1), pa.table(columns).schema
    )


def dictionary_encoded(columns):
    return pa.table({k: pa.array(v).dictionary_encode() for k, v in columns.items()})


TABLES = {
    "pandas": pd.DataFrame,
    "nullable": lambda columns: pd.DataFrame(columns).convert_dtypes(),
    "arrow-backed": lambda c: pa.table(c).to_pandas(types_mapper=pd.ArrowDtype),
    "category": lambda columns: pd.DataFrame(columns).astype("category"),
    "polars": pl.DataFrame,
    "lazy": pl.LazyFrame,
    "arrow": in_chunks,
    "dictionary": dictionary_encoded,
    "batch": pa.record_batch,
    "reader": lambda columns: pa.table(columns).to_reader(),
}
