"""The US Energy Information Administration: PJM's prices and load, with no key."""

from datetime import date
from functools import partial

from ..client import Client, Reply
from ..dataset import Dataset, Item, file_item, shortfall
from ..faults import Fault, Kind
from ..payload_checks import check_table
from ..periods import Period
from .eastern import count_hours

_HOST = "https://www.eia.gov"
_LAST_DAY = date(2025, 6, 30)  # the yearly files have not been updated since


def _rows_of_table(reply: Reply) -> int:
    try:
        return check_table(reply)
    except Fault as fault:
        if reply.redirected and fault.kind is Kind.ERROR_PAGE:
            raise Fault(Kind.NOT_PUBLISHED, "the EIA redirects to a web page") from None
        raise


def _check(covered: Period, reply: Reply, year: Period) -> str:
    days = Period(max(year.start, covered.start), min(year.end, covered.end))
    return shortfall(_rows_of_table(reply), count_hours(days), "hours")


def _check_half_year(reply: Reply, half_year: Period) -> str:
    """Count PJM's rows among those of every balancing authority."""
    _rows_of_table(reply)
    with reply.file.open("rb") as file:
        hours = sum(line.startswith((b"PJM,", b'"PJM",')) for line in file)
    if hours == 0:
        raise Fault(Kind.WRONG_DATA, "the file has no row of PJM")
    return shortfall(hours, count_hours(half_year), "hours of PJM")


def _find_half_years(_: Client, span: Period) -> list[Item]:
    items = []
    for year in range(span.start.year, span.end.year + 1):
        halves = {
            "Jan_Jun": Period(date(year, 1, 1), date(year, 6, 30)),
            "Jul_Dec": Period(date(year, 7, 1), date(year, 12, 31)),
        }
        for months, half_year in halves.items():
            if half_year.overlaps(span):
                path = f"/electricity/gridmonitor/sixMonthFiles/EIA930_BALANCE_{year}_{months}.csv"
                items.append(file_item(path, half_year, _check_half_year))
    return items


def _yearly(name: str, description: str, stem: str, earliest: date) -> Dataset:
    covered = Period(earliest, _LAST_DAY)
    check = partial(_check, covered)

    def find(_: Client, span: Period) -> list[Item]:
        return [
            file_item(f"/electricity/wholesalemarkets/csv/{stem}_{year}.csv", year, check)
            for year in span.years()
        ]

    return Dataset(
        source="eia",
        name=name,
        description=description,
        covers=f"{covered}, with gaps",
        host=_HOST,
        find=find,
        earliest=earliest,
        latest=_LAST_DAY,
    )


DATASETS = (
    _yearly("prices", "PJM's hourly real-time prices", "pjm_lmp_rt_hr_zones", date(2020, 9, 1)),
    _yearly("load", "PJM's hourly load", "pjm_load_act_hr", date(2021, 3, 1)),
    Dataset(
        source="eia",
        name="current-load",
        description="PJM's hourly load up to today (EIA-930)",
        covers="2015-07 to today",
        host=_HOST,
        find=_find_half_years,
        earliest=date(2015, 7, 1),
        days_ahead=0,
    ),
)
