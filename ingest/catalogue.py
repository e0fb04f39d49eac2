"""Every dataset that can be fetched, and what each replication study needs of them."""

import calendar
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from .._core.checks import check_choice
from .dataset import Dataset
from .periods import Period
from .publishers import eia, new_zealand, nyiso, pjm

DATASETS = (*nyiso.DATASETS, *pjm.DATASETS, *eia.DATASETS, *new_zealand.DATASETS)


@dataclass(frozen=True, kw_only=True)
class Study:
    """The data behind a paper.

    Attributes:
        datasets: What to fetch.
        dates: The paper's first and last month or year.
        samples: For a dataset of which the paper uses a sample, which items belong to it.
        lacks: What the study needs and no service provides, in sentences.
        lacks_before: The day from which nothing is lacking any more.
    """

    datasets: tuple[Dataset, ...] = ()
    dates: tuple[str, str] | None = None
    samples: Mapping[Dataset, Callable[[Period], bool]] = field(default_factory=dict)
    lacks: tuple[str, ...] = ()
    lacks_before: date = date.max


def _is_sampled_day(day: Period) -> bool:
    """Allcott (2012) takes the offers of each month's first Wednesday and first Saturday."""
    return day.start.day <= 7 and day.start.weekday() in (calendar.WEDNESDAY, calendar.SATURDAY)


STUDIES = {
    "new-york": Study(
        datasets=(nyiso.CAPACITY_OFFERS, nyiso.SPOT_RESULTS),
        dates=("2003-06", "2008-03"),
        lacks=(
            "NYISO publishes its demand curves as PDF only. They are worked out from the result "
            "pages where those identify them; for other seasons, and most before May 2014, put "
            "their parameters in a table in the data folder.",
        ),
        lacks_before=date(2014, 5, 1),
    ),
    "pjm": Study(
        datasets=(pjm.REAL_TIME_PRICES, pjm.LOAD, pjm.OFFERS),
        dates=("2007", "2011"),
        samples={pjm.OFFERS: _is_sampled_day},
    ),
    "new-zealand": Study(
        datasets=(new_zealand.PRICES, new_zealand.GRID_EXPORT), dates=("2005", "2014")
    ),
    "design": Study(),
}


def find_dataset(source: str, name: str) -> Dataset:
    """Return a dataset by its two names."""
    check_choice("source", source, dict.fromkeys(each.source for each in DATASETS))
    named = {each.name: each for each in DATASETS if each.source == source}
    check_choice(f"{source} dataset", name, named)
    return named[name]


def list_datasets() -> pd.DataFrame:
    """Return what can be fetched, without using the network.

    Returns:
        One row per dataset: ``source``, ``dataset``, ``description``, ``covers`` (the dates, in
        words) and ``key`` (the environment variable that must hold one, or an empty string).

    Examples:
        >>> from peakload.ingest import list_datasets
        >>> list_datasets().query("source == 'eia'")["dataset"].tolist()
        ['prices', 'load', 'current-load']
    """
    rows = [
        (
            each.source,
            each.name,
            each.description,
            each.covers,
            each.key.variable if each.key else "",
        )
        for each in DATASETS
    ]
    return pd.DataFrame(rows, columns=["source", "dataset", "description", "covers", "key"])
