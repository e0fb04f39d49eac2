import pandas as pd
import pytest


@pytest.fixture(scope="session")
def hourly():
    """Make an hourly series, or a table if given columns."""

    def make(values, start="2020-01-01", columns=None):
        hours = pd.date_range(start, periods=len(values), freq="h", tz="UTC")
        if columns is None:
            return pd.Series(values, index=hours, dtype=float)
        return pd.DataFrame(values, index=hours, columns=list(columns), dtype=float)

    return make
