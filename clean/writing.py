"""Save a cleaned table, so that reading it back gives the same table."""

import tempfile
from collections.abc import Iterable
from functools import partial
from os import PathLike
from pathlib import Path

import pandas as pd
import pyarrow as pa

from .._core.csv_text import write_csv
from .._core.own_files import refuse_input, write_own_files
from ..errors import OutputError
from .account import Cleaned
from .files.records import FORMAT_VERSION, VERSION_KEY
from .text.currencies import DOLLARS, currency_of

_KIND_KEY = b"peakload.kind"
_ROWS_COMPARED = 1000


def check_output(path: Path, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse a name that gives no format, and a file that is an input or in a folder of them."""
    if path.suffix.lower() not in (".csv", ".parquet"):
        raise OutputError("the format is not known", "End the name in .csv or .parquet", file=path)
    resolved = path.resolve()
    if path.exists() and any(resolved.is_relative_to(Path(each).resolve()) for each in inputs):
        raise refuse_input(path, "Write to another file")


def write_table(cleaned: Cleaned, path: str | PathLike[str]) -> None:
    """Write the table as CSV or Parquet, by the name's ending. Simulated data stays marked.

    Offers or curves whose file stated the unit of its prices, and prices in another currency than
    dollars, get a column ``price_unit``.

    An earlier cleaned table is replaced, once the new one is whole. An input, a file of your own
    and one that you have edited never are. Reading the file gives the same table back.

    Args:
        cleaned: What a reader such as ``read_table`` returned.
        path: The file to write, ending in ``.csv`` or ``.parquet``.

    Examples:
        >>> import pandas as pd
        >>> from peakload.clean import read_table, write_table
        >>> rows = pd.DataFrame({"time_utc": ["2024-01-31 13:00"], "load_mw": [950.0]})
        >>> write_table(read_table(rows), "load.csv")
        >>> read_table("load.csv").table["load_mw"].tolist()
        [950.0]
    """
    path = Path(path)
    account = cleaned.account
    check_output(path, [file.path for file in account.files])
    table = cleaned.table.assign(simulated=True) if account.simulated else cleaned.table
    is_in_dollars = account.kind == "prices" and currency_of(account.price_unit) in DOLLARS
    if account.price_unit and not is_in_dollars:
        table = table.assign(price_unit=account.price_unit)
    if path.suffix.lower() == ".csv":
        write = partial(write_csv, table)
    else:
        write = partial(_write_parquet, table, account.kind)
    write_own_files({path: write}, purpose="a cleaned table", looks_like_ours=_is_cleaned_table)


def _write_parquet(table: pd.DataFrame, kind: str, path: Path) -> None:
    from pyarrow import parquet

    columns = pa.Table.from_pandas(table, preserve_index=False)
    marks = {VERSION_KEY: str(FORMAT_VERSION), _KIND_KEY: kind}
    with path.open("wb") as file:
        parquet.write_table(columns.replace_schema_metadata(marks), file)


def _is_cleaned_table(earlier: Path, new: Path) -> bool:
    """Recognise the output of an earlier release or another machine, of which there is no record.

    A Parquet file has our mark. A CSV file has no column that the new one lacks, and its
    first rows are spelled to the byte as we would write them.
    """
    from pyarrow import parquet

    try:
        if earlier.suffix.lower() == ".parquet":
            return _KIND_KEY in (parquet.read_schema(earlier).metadata or {})
        rows = pd.read_csv(earlier, nrows=_ROWS_COMPARED, dtype="str")
        new_rows = pd.read_csv(new, nrows=_ROWS_COMPARED)
        if not rows.columns.isin(new_rows.columns).all():
            return False
        decimals = new_rows.select_dtypes("float").columns.intersection(rows.columns)
        rows = rows.astype(dict.fromkeys(decimals, "float64"))
        if "time_utc" in rows:
            rows["time_utc"] = pd.to_datetime(rows["time_utc"], format="ISO8601", utc=True)
    except ValueError:
        return False
    with tempfile.TemporaryDirectory() as folder, earlier.open("rb") as file:
        write_csv(rows, Path(folder, "rows.csv"))
        as_ours = Path(folder, "rows.csv").read_bytes()
        return not rows.empty and file.read(len(as_ours)) == as_ours
