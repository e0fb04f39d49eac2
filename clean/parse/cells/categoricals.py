"""A column as a code for each row and a label for each code, so that labels are parsed once."""

import functools
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...._core.arrays import Ints


def encode(cells: Any) -> tuple[Ints, Any]:
    """Return a code for each cell, and the trimmed texts that the codes stand for."""
    coded = cells.dictionary_encode(null_encoding="encode")
    labels = coded.dictionary.cast(pa.string()).fill_null("")
    return coded.indices.to_numpy(), pc.call_function("utf8_trim_whitespace", [labels])


def categorical(codes: Ints, labels: list[str]) -> "pd.Categorical[Any]":
    """Return the labels that the codes stand for. Equal labels become one category."""
    dtype = _categories(tuple(labels))
    if len(dtype.categories) < len(labels):
        codes = dtype.categories.get_indexer(pd.Index(labels))[codes]
    return pd.Categorical.from_codes(codes, dtype=dtype, validate=False)


@functools.lru_cache(maxsize=16)  # one file after another has the same nodes or localities
def _categories(labels: tuple[str, ...]) -> pd.CategoricalDtype:
    return pd.CategoricalDtype(pd.Index(list(dict.fromkeys(labels)), dtype="str"))


def labels_of(column: Any) -> list[str]:
    """Return a categorical column's labels; ``tolist`` would fetch them from Arrow one by one."""
    return np.asarray(column.dtype.categories).tolist()


def plain_text(rows: pd.DataFrame) -> pd.DataFrame:
    """Turn categorical columns into text."""
    names = rows.select_dtypes("category").columns
    return rows.assign(**{name: _as_text(rows[name].array) for name in names})


def _as_text(column: Any) -> Any:
    """Take from the labels in Arrow; ``astype`` would make a Python string for every row."""
    return column.categories.astype("str").array.take(column.codes, allow_fill=True)
