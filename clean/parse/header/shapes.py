"""Shapes of table that a header gives away: offers, bands, running totals and sideways tables."""

import itertools
import re
from collections.abc import Sequence

from ...._core.times.months import parse_month
from ...files.sheets import Row, filled
from .header_row import Header, header_key, shape_of

RESHAPING = "The manual shows how, under 'Tables that need reshaping'"

_BAND = re.compile(
    r"(?:(?P<price>price|precio|bid|offer|^p(?=\d+$))|mw|quantity|qty|volume|avail|^q(?=\d+$))"
    r"(?:band|step|block|segment|tranche)?(?P<number>\d\d?)(?!\d)"
)
_BAND_FIRST = re.compile(
    r"(?:band|step|block|segment|tranche|tier)(?P<number>\d\d?)(?:(?P<price>price|bid)|mw|q|vol)"
)
_RUNNING_TOTAL = re.compile(
    r"cumul|^cum(?:mw|q|vol|cap|sum)|(?:mw|qty)cum|running(?:total|sum)|kumul"
)
_OF_AN_OFFER = re.compile(
    r"bid(?!ding)|offer|ofert|band|tranche|duid|bmu|participant|generator|resource"
)
_QUANTITY = re.compile(r"(?<!per)(?<!usd)(?<!eur)mw(?!h)|quantity|qty|volume|avail|energ[ií]a")
_PRICE = re.compile(r"price|precio|preis|prix|^bid$|^offer$")
_FEWEST_TIMES_ACROSS = 4


def band_columns(header: Header, places: Sequence[int]) -> tuple[list[int], list[int]]:
    """Return which of these columns are the prices, and the MW, of numbered steps."""
    prices = []
    quantities = []
    for at in places:
        key = header_key(header.labels[at])
        band = _BAND_FIRST.search(key) or _BAND.search(key)
        if band and header.shape(at) in ("number", ""):
            (prices if band["price"] else quantities).append(at)
    return prices, quantities


def is_running_total(heading: str) -> bool:
    """Whether a header says that its values are cumulative."""
    return bool(_RUNNING_TOTAL.search(header_key(heading)))


def looks_like_offers(header: Header) -> bool:
    """Whether a table has prices, quantities and a word that belongs to offers."""
    keys = [header_key(label) for label in header.labels]
    numbers = [key for at, key in enumerate(keys) if header.shape(at) == "number"]
    prices = [key for key in numbers if _PRICE.search(key)]
    quantities = [key for key in numbers if _QUANTITY.search(key) and key not in prices]
    if not (prices and quantities):
        return False
    # An auction's summary also has columns such as "volume of sell bids" beside its price.
    telling = [key for key in keys if key not in numbers or key in prices or "band" in key]
    return all(map(_OF_AN_OFFER.search, prices)) or any(
        _OF_AN_OFFER.search(key) for key in telling if key not in prices
    )


def sideways_row(rows: Sequence[Row]) -> Row | None:
    """Return the row along which the times run, if the rows below it are named series."""
    rows = [row for row in rows if filled(row)]
    for row, following in itertools.pairwise(rows):
        cells = filled(row)
        times = sum(
            shape_of(cell) in ("date", "clock") or bool(parse_month(cell)) for cell in cells
        )
        years = [int(cell) for cell in cells if re.fullmatch(r"(19|20)\d\d", cell)]
        if row is rows[0] and all(b == a + 1 for a, b in itertools.pairwise(years)):
            times += len(years)
        if times >= max(_FEWEST_TIMES_ACROSS, len(cells) - 4):
            return row if "date" not in map(shape_of, following) else None
    return None
