"""Limits on what a publisher may send, each well above real use."""

from .faults import Fault, Kind

MAX_FILE_BYTES = 2 * 10**9
"""One file as it arrives, and one archive unpacked. A day of New Zealand offers is 0.3 GB."""

MAX_PAGE_BYTES = 10**8
"""One page of a query. A full page of PJM offers is about 15 MB."""

MAX_DOCUMENT_BYTES = 2 * 10**7
"""A listing or an auction result, which is read whole. A full listing is about 4 MB."""

MAX_LISTING_PARTS = 10**6
"""Tags and attributes in one page of a listing. A full one has about 150,000."""

MAX_LINE_CHARACTERS = 1 << 16
"""One row of a query. A row of PJM offers has about 300."""

MAX_PAGES = 100
"""Pages of one query or listing. A month of PJM's zonal prices fills less than one."""

MAX_MEMBERS = 1000
"""Files in one archive. A month of NYISO load has 31."""


def check_limit(what: str, amount: int, limit: int, unit: str) -> None:
    """Refuse an amount above its limit."""
    if amount > limit:
        raise Fault(Kind.OVER_LIMIT, f"{what} exceeds the limit of {limit:,} {unit}")
