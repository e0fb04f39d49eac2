"""The data files that ship with the package."""

import tomllib
from pathlib import Path
from typing import Any

import pandas as pd

from .._core.checks import check_choice

_HERE = Path(__file__).parent


def parameters(name: str) -> dict[str, Any]:
    """Return the parameters in ``parameters/NAME.toml``."""
    return tomllib.loads((_HERE / "parameters" / f"{name}.toml").read_text(encoding="utf-8"))


def studies() -> list[str]:
    """Return the names of the replication studies."""
    return sorted(path.stem for path in (_HERE / "published").glob("*.csv"))


def published_cells(study: str) -> pd.DataFrame:
    """Return the published numbers that a study scores, as text, with the digits as printed.

    The columns are ``exhibit, row, column, published``.
    """
    check_choice("study", study, studies())
    return pd.read_csv(_HERE / "published" / f"{study}.csv", dtype="str", keep_default_na=False)
