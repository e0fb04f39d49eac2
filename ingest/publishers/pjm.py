"""PJM's Data Miner 2: queries by date, paged to the end and checked against their total."""

import csv
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from functools import partial
from itertools import pairwise
from typing import TextIO

from .. import clock
from ..client import Client, Reply
from ..dataset import Dataset, Download, Item, Key, shortfall
from ..faults import Fault, Kind, not_data
from ..limits import MAX_LINE_CHARACTERS, MAX_PAGE_BYTES, MAX_PAGES, check_limit
from ..payload_checks import check_table
from ..periods import DAY, Period
from .eastern import EASTERN, count_hours, midnight

ROWS_PER_PAGE = 50_000
_ARCHIVED_AFTER = timedelta(days=731)
# A download states its total in a header. Where that is absent, a JSON query gives the total.
_AS_CSV = {"format": "csv", "download": "true"}
_KEY = Key(
    variable="PJM_API_KEY",
    header="Ocp-Apim-Subscription-Key",
    remedy="Set it to your own key. If you are not a member of PJM, register at "
    "apiportal.pjm.com and write to PJM for access, which takes some days. Without a key, the EIA "
    "has load up to today, and prices from September 2020 to June 2025 only: "
    "peakload fetch eia current-load --start 2025, and likewise eia prices",
)


@dataclass(frozen=True)
class _Page:
    reply: Reply
    rows: list[int]  # A hash of each, to notice rows that come again on a later page.
    hours: set[str]


@dataclass(frozen=True)
class _Feed:
    """One feed, and how its dates are asked for."""

    name: str
    time_column: str = "datetime_beginning_utc"
    filters: Mapping[str, str] = field(default_factory=dict)
    archived: bool = False
    daily: bool = False

    def find(self, _: Client, span: Period) -> list[Item]:
        periods = span.days() if self.daily else span.months()
        return [Item(str(period), period, partial(self._download, period)) for period in periods]

    def _download(self, period: Period, client: Client, _: object) -> Download:
        try:
            pages = [page for query in self._queries(period) for page in self._pages(client, query)]
        except Fault as fault:
            if fault.kind is not Kind.NOT_PUBLISHED:
                raise
            # Dates with no data give a reply with no rows. A 404 says nothing about the data.
            raise Fault(Kind.REFUSED, f"Data Miner has no feed at /api/v1/{self.name}") from None
        if not pages:
            raise Fault(Kind.NOT_PUBLISHED, "Data Miner has no rows")
        hours = len(set().union(*(page.hours for page in pages)))
        expected = count_hours(period)
        if hours > expected:
            raise Fault(Kind.WRONG_DATA, f"the reply has {hours:,} hours, not {expected:,}")
        replies = {f"page-{n:03}.csv": page.reply for n, page in enumerate(pages, start=1)}
        return Download(replies, shortfall(hours, expected, "hours"))

    def _queries(self, period: Period) -> Iterator[dict[str, str]]:
        """Yield queries that cover the period once. A range includes its end."""
        start = midnight(period.start)
        stop = midnight(period.end + DAY)
        cuts = {cut for cut in _archive_cuts(period) if self.archived and start < cut < stop}
        # The archive has its own order and refuses another.
        order = {} if self.archived else {"sort": self.time_column, "order": "Asc"}
        zone = EASTERN if self.time_column.endswith("_ept") else UTC
        for first, after in pairwise(sorted({start, stop} | cuts)):
            ends = (moment.astimezone(zone) for moment in (first, after - timedelta(seconds=1)))
            dates = " to ".join(f"{end:%Y-%m-%dT%H:%M:%S}.0" for end in ends)
            yield {self.time_column: dates, **self.filters, **order}

    def _pages(self, client: Client, query: dict[str, str]) -> list[_Page]:
        """Return every page of one query, or raise a fault if they are not exactly its rows."""
        path = f"/api/v1/{self.name}"
        pages = []
        seen = set()
        done = 0
        total = None
        while total is None or done < total:
            check_limit("the query", len(pages) + 1, MAX_PAGES, "pages")
            paging = {"startRow": done + 1, "rowCount": ROWS_PER_PAGE, **_AS_CSV}
            page = client.get(path, self._read_page, query=query | paging, max_bytes=MAX_PAGE_BYTES)
            stated = _stated_total(page.reply)
            if total is None:
                counting = {**query, "startRow": 1, "rowCount": 1}
                total = client.get(path, _read_total, query=counting) if stated is None else stated
            elif stated not in (None, total):
                raise Fault(Kind.WRONG_DATA, "the total changed between two pages")
            check_limit("the query", total, MAX_PAGES * ROWS_PER_PAGE, f"rows ({MAX_PAGES} pages)")
            if not page.rows:
                break
            if not seen.isdisjoint(page.rows):
                raise Fault(Kind.WRONG_DATA, f"page {len(pages) + 1} repeats earlier rows")
            pages.append(page)
            seen.update(page.rows)
            done += len(page.rows)
        if done != total:
            kind = Kind.WRONG_DATA if done > total else Kind.SHORT if done else Kind.EMPTY
            raise Fault(kind, f"{done:,} rows arrived, but Data Miner counts {total:,}")
        return pages

    def _read_page(self, reply: Reply) -> _Page:
        try:
            check_table(reply)
        except Fault as fault:
            # Only the total can tell an empty reply from a query that matches nothing.
            if fault.kind is Kind.EMPTY:
                return _Page(reply, [], set())
            raise
        with reply.file.open(encoding="utf-8-sig", errors="replace", newline="") as file:
            try:
                return self._count(reply, filter(None, csv.reader(_lines(file))))
            except csv.Error as error:
                raise Fault(Kind.WRONG_DATA, f"the reply is not CSV ({error})") from None

    def _count(self, reply: Reply, lines: Iterator[list[str]]) -> _Page:
        header = [name.strip().lower() for name in next(lines)]
        utc = self.time_column.replace("_ept", "_utc")
        if utc not in header:
            raise not_data(", ".join(header))
        page = _Page(reply, [], set())
        position = header.index(utc)
        for cells in lines:
            if len(cells) != len(header):
                raise Fault(Kind.SHORT, f"row {len(page.rows) + 1:,} does not fit the header")
            page.rows.append(hash(tuple(cells)))
            page.hours.add(cells[position])
            check_limit("the page", len(page.rows), 10 * ROWS_PER_PAGE, "rows")
        return page


def _archive_cuts(period: Period) -> list[datetime]:
    """Return the instants that a query of prices may not span: New Year, and the archive's edge.

    Clients differ on whether that edge is at midnight in UTC or in Eastern time, so cut at both.
    """
    edge = clock.now().astimezone(EASTERN).date() - _ARCHIVED_AFTER
    new_year = datetime(period.start.year + 1, 1, 1, tzinfo=UTC)
    return [new_year, datetime.combine(edge, time(), UTC), midnight(edge)]


def _lines(file: TextIO) -> Iterator[str]:
    while line := file.readline(MAX_LINE_CHARACTERS + 1):
        check_limit("a row", len(line), MAX_LINE_CHARACTERS, "characters")
        yield line


def _stated_total(reply: Reply) -> int | None:
    header = reply.headers.get("X-TotalRows", "")
    return int(header[:20]) if header.isdecimal() else None


def _read_total(reply: Reply) -> int:
    text = reply.text()
    try:
        return int(json.loads(text)["totalRows"])
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        raise not_data(text) from None


def _dataset(name: str, description: str, earliest: date, latest: str, feed: _Feed) -> Dataset:
    return Dataset(
        source="pjm",
        name=name,
        description=description,
        covers=f"{earliest:%Y-%m} to {latest}",
        host="https://api.pjm.com",
        find=feed.find,
        earliest=earliest,
        settles=True,
        key=_KEY,
        requests_per_minute=6,
    )


# The archive cannot be asked for one node, so every query asks for the zones, PJM-RTO among them.
_prices = partial(_Feed, filters={"type": "ZONE"}, archived=True)

OFFERS = _dataset(
    "offers",
    "masked hourly energy offers",
    date(2017, 11, 1),
    "4 months ago",
    _Feed("energy_market_offers", "bid_datetime_beginning_ept", daily=True),
)
REAL_TIME_PRICES = _dataset(
    "real-time-prices", "hourly LMPs by zone", date(1998, 4, 1), "yesterday", _prices("rt_hrl_lmps")
)
DAY_AHEAD_PRICES = _dataset(
    "day-ahead-prices", "hourly LMPs by zone", date(2000, 6, 1), "tomorrow", _prices("da_hrl_lmps")
)
LOAD = _dataset(
    "load", "hourly metered load by area", date(1993, 1, 1), "last week", _Feed("hrl_load_metered")
)
DATASETS = (OFFERS, REAL_TIME_PRICES, DAY_AHEAD_PRICES, LOAD)
