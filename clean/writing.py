"""Save a cleaned table, so that reading it back gives the same table."""

from os import PathLike
from pathlib import Path

import pyarrow as pa

from .._core.csv_text import write_csv
from .._core.files import replacing
from ..errors import OutputError
from .account import Cleaned
from .files.records import FORMAT_VERSION, VERSION_KEY


def check_format(path: Path) -> None:
    """Refuse a file name that does not say which format to write."""
    if path.suffix.lower() not in (".csv", ".parquet"):
        raise OutputError("the format is not known", "End the name in .csv or .parquet", file=path)


def write_table(cleaned: Cleaned, path: str | PathLike[str]) -> None:
    """Write the table as CSV or Parquet, by the name's ending. Simulated data stays marked.

    Offers or curves whose file stated the unit of its prices get a column ``price_unit``.
    An earlier file is replaced only once the new one is whole, and an input never is. Reading the
    file gives the same table back.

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
    check_format(path)
    if any(path.resolve() == Path(file.path).resolve() for file in account.files):
        raise OutputError("is one of the inputs", "Write to another file", file=path)
    table = cleaned.table.assign(simulated=True) if account.simulated else cleaned.table
    if account.price_unit:
        table = table.assign(price_unit=account.price_unit)
    with replacing(path) as draft:
        if path.suffix.lower() == ".csv":
            write_csv(table, draft)
            return
        from pyarrow import parquet

        columns = pa.Table.from_pandas(table, preserve_index=False)
        marks = {VERSION_KEY: str(FORMAT_VERSION), b"peakload.kind": account.kind}
        with draft.open("wb") as file:
            parquet.write_table(columns.replace_schema_metadata(marks), file)
