"""Which column of the user's own table holds the prices, or the load."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..._core.times.zones import words_of
from ..._core.words import first_few
from ..parse.cells.row_kinds import FORECAST
from ..parse.cells.unread_columns import unread
from ..parse.header.columns import AVERAGE_MW
from ..parse.header.header_row import unit_in
from ..parse.header.shapes import looks_like_offers
from ..parse.layout import Column, Columns, Conventions, Header, header_key
from ..text.numbers import parse_number

# How a header bears on whether its column holds the values.
CERTAIN = 3
LIKELY = 2
SILENT = 1
UNLIKE = 0  # such as wind output, which is in MW too
OTHER = -1  # another quantity

_COUNTERS = re.compile(
    r"(.*(version|code|flag|ptid|node ?id|number))|"
    r".*\b(id|year|month|week|day|hour|hr|he|quarter|minute|interval|period|group|pos)"
)
_ACTUAL = re.compile(r"actual|observed|outturn|realis|realiz|metered|measured|\breal\b|\brt\b")
_WEATHER = re.compile(r"temp|humid|bulb|dew|speed|degree|\b[hc]dd\b|cloud|rain|precip|holiday|freq")
_OF_OFFERS = re.compile(r"bid(?!ding)|offer|band|ofert|compra|venta")
_CONGESTION = re.compile(r"congestion|\bmcc\b")
_ENERGY_COMPONENT = re.compile(r"energy|\bm(ec|ce)\b")
_COLUMNS_NAMED = 6


@dataclass(frozen=True)
class Series:
    """How the values of one kind of series are recognised.

    Attributes:
        kind: The tidy table.
        value: The name of its values.
        column: Their usual headers and their unit.
        words: Words that mark them in any header.
        quantities: What their unit may measure; the first marks them too.
        unlike: Words that mark something else in the same unit.
    """

    kind: str
    value: str
    column: Column
    words: str
    quantities: tuple[str, ...]
    unlike: str


PRICES = Series(
    "prices",
    "price",
    Column("number", ("price", "lmp", "spot_price", "price_usd_mwh"), unit="$/MWh"),
    words=r"price|lb?mp|preis|prix|precio|\b(rrp|mcp|smp|spp|hoep|pris)\b",
    quantities=("energy price", "money", "capital cost"),
    unlike=r"congestion|loss|\b(gas|oil|coal|carbon|co|fuel|cap|forecast|cost|reserves?)\b",
)
LOAD = Series(
    "load",
    "load_mw",
    Column("number", ("load_mw", "demand_mw", "load", "demand", "mw"), unit=AVERAGE_MW),
    words=r"(?<!down)load|demand|consumption|verbrauch|consommation",
    quantities=("power", "energy"),
    unlike=r"forecast|generat|\b(gen|solar|pv|wind|hydro|nuclear|gas|coal|output|capacity|volume|"
    r"imports?|exports?|flow|interchange|loss(es)?|reserves?|outages?|factor|shed|supply)\b",
)


def likelihood(series: Series, text: str, quantity: str) -> int:
    """Score a header, given what its unit measures, from ``CERTAIN`` down to ``OTHER``."""
    words = " ".join(words_of(text))
    other = LOAD if series is PRICES else PRICES
    is_named = bool(re.search(series.words, words))
    is_other = bool(re.search(other.words, words))
    if not is_named and quantity not in series.quantities and (is_other or quantity):
        return OTHER
    if re.search(series.unlike, words):
        return UNLIKE
    if is_named and is_other and quantity not in series.quantities:
        return OTHER if quantity else SILENT
    if is_named or quantity in ("energy price", "power", "energy"):
        return CERTAIN
    return LIKELY if quantity else SILENT


def quantity_of(header: Header, at: int) -> str:
    """Return what a column's unit measures, going by its header or else its first cell."""
    first = header.samples(at)[:1]
    units = header.units(at) or [unit_in(cell) for cell in first if not cell.isdigit()]
    return units[-1].quantity if units and units[-1] else ""


def find_values(series: Series, header: Header, others: Columns, *, unmarked: bool) -> Column:
    """Return the column of values, or one without a position that lists the candidates.

    Args:
        series: Prices or load.
        header: The table's header.
        others: The columns that give its times and nodes.
        unmarked: Take the only column of numbers, even if its header says nothing.
    """
    scores = _scores(series, header, _numbers(header, others))
    best = max(scores.values(), default=OTHER)
    likeliest = [at for at in scores if scores[at] == best]
    is_alone = unmarked and best == SILENT and len(scores) == 1
    if len(likeliest) == 1 and (best >= LIKELY or is_alone):
        return replace(series.column, position=likeliest[0])
    possible = [at for at in scores if scores[at] >= SILENT]
    total = _sum_of_the_rest(header, possible) if series is LOAD else None
    candidates = [at for at in possible if scores[at] >= LIKELY or total is not None]
    if series is PRICES and says_mw_are_prices(header):
        candidates.append(header.keys.index("mw"))
    candidates.sort(key=lambda at: (at != total, not _says(_ACTUAL, header, at), -scores[at]))
    return replace(series.column, candidates=tuple(candidates))


def says_mw_are_prices(header: Header) -> str:
    """Return the header of a column such as LMP_TYPE, beside which a column MW holds prices."""
    if "mw" not in header.keys:
        return ""
    for at, label in enumerate(header.labels):
        is_telling = re.search("(?i)type|item", label) and header.shape(at) == "text"
        if is_telling and re.search(PRICES.words, " ".join(words_of(label))):
            return label
    return ""


def check_choice_of_values(series: Series, table: Conventions) -> None:
    """Warn where the reader chose among columns. It never takes a forecast over another."""
    header = table.header
    name = series.value
    if name in header.mapped:
        return
    chosen = table.columns[name].position or 0
    heading = header.labels[chosen]
    rivals = [header.labels[at] for at in _rivals(series, table, chosen)]
    confirm = f"`columns={ {name: heading} }`"
    start = f"In {table.sheet.name}, {name} was read from {heading!r}"
    if _is_forecast(series, header, chosen) and rivals:
        remedy = f"Name the column, such as `columns={ {name: rivals[0]} }`"
        raise table.error(name, f"{heading!r} is a forecast, and {rivals[0]!r} is not", remedy)
    if _is_forecast(series, header, chosen):
        sentence = f"{start}, which looks like a forecast. If that is meant, give {confirm}"
        table.ledger.warn("forecast-read", sentence)
    elif looks_like_offers(header):
        table.ledger.warn(
            "may-be-offers",
            f"{start}, but the rows look like offers, and not a market's {series.kind}. Give "
            f"`kind='offers'` if they are, or {confirm} if not",
        )
    elif rivals and header_key(heading) != header_key(name):
        named = first_few(list(map(repr, rivals)), _COLUMNS_NAMED)
        sentence = f"{start}, and not from {named}. Choose with `columns={ {name: 'HEADER'} }`"
        table.ledger.warn("column-chosen", sentence)
    others = _scores(series, header, _numbers(header, table.columns))
    forecasts = [at for at in others if others[at] > OTHER and _is_forecast(series, header, at)]
    if forecasts and not _is_forecast(series, header, chosen):
        sentence = f"{start}, and not from the forecast {header.labels[forecasts[0]]!r}"
        table.ledger.note("forecast-passed-over", sentence)


def _rivals(series: Series, table: Conventions, chosen: int) -> list[int]:
    """Return the unread columns that could as well be the values, the actual ones first."""
    header = table.header
    scores = _scores(series, header, [chosen, *_numbers(header, table.columns)])
    size = _size(header, chosen)
    # A column whose header says nothing is a rival only if its values are of a likely size.
    smallest, largest = (size / 2, 100 * size) if series is LOAD else (size / 5, 5 * size)
    has_components = any(_says(_CONGESTION, header, at) for at in scores)
    rivals = [
        at
        for at, score in scores.items()
        if at != chosen
        and not _is_forecast(series, header, at)
        and not (series is PRICES and has_components and _says(_ENERGY_COMPONENT, header, at))
        and (score >= LIKELY or (score == SILENT and smallest <= _size(header, at) <= largest))
    ]
    return sorted(rivals, key=lambda at: not _says(_ACTUAL, header, at))


def _numbers(header: Header, others: Columns) -> list[int]:
    """Return the columns of numbers that are neither among these, nor mapped, nor counters."""
    taken = {*(column.position for column in others.values()), *header.mapped.values()}
    named = set(unread(header, others))

    def is_measured(at: int) -> bool:
        is_counter = _COUNTERS.fullmatch(" ".join(words_of(header.labels[at])))
        return bool(header.units(at)) or (at in named and not is_counter)

    free = (at for at in range(len(header.cells)) if at not in taken)
    return [at for at in free if header.shape(at) == "number" and is_measured(at)]


def _scores(series: Series, header: Header, numbers: Sequence[int]) -> dict[int, int]:
    """Score each column by its header, and then by what the other headers say."""
    scores = {at: likelihood(series, header.labels[at], quantity_of(header, at)) for at in numbers}
    are_offers = looks_like_offers(header)
    for at in numbers:
        is_weather = scores[at] == SILENT and _says(_WEATHER, header, at) and len(numbers) > 1
        is_size = series is LOAD and not _says(re.compile(LOAD.words), header, at)
        if is_weather or (are_offers and (is_size or _says(_OF_OFFERS, header, at))):
            scores[at] = min(scores[at], UNLIKE)

    forecasts = [at for at in numbers if _is_forecast(series, header, at) and scores[at] > OTHER]
    others = [at for at in numbers if at not in forecasts and scores[at] >= SILENT]
    if forecasts and others:
        # "Predicted load" beside "Actual" shows that the second is load too.
        names_series = any(_says(re.compile(series.words), header, at) for at in forecasts)
        scores |= dict.fromkeys(forecasts, UNLIKE)
        scores |= {at: CERTAIN for at in others if names_series and _is_bare_actual(header, at)}
    return scores


def _is_bare_actual(header: Header, at: int) -> bool:
    words = words_of(header.labels[at])
    return len(words) == 1 and _says(_ACTUAL, header, at)


def _is_forecast(series: Series, header: Header, at: int) -> bool:
    """A day-ahead price is a market's own, but a day-ahead load is expected and not metered."""
    is_ahead = series is LOAD and _says(re.compile(r"day ?ahead|\bda\b"), header, at)
    return is_ahead or _says(FORECAST, header, at)


def _says(pattern: re.Pattern[str], header: Header, at: int) -> bool:
    return bool(pattern.search(" ".join(words_of(header.labels[at]))))


def _size(header: Header, at: int) -> float:
    """Return the usual size of a column's first values."""
    cells = header.samples(at)
    sizes = [abs(parse_number(cell, ".") or parse_number(cell, ",") or 0) for cell in cells]
    return float(np.median(sizes or [0]))


def _sum_of_the_rest(header: Header, places: list[int]) -> int | None:
    """Return the column whose first value totals the others', which is the one to suggest."""
    first = {at: parse_number(header.samples(at)[0], ".") or 0 for at in places}
    half = sum(first.values()) / 2
    return next(
        (at for at in places if len(places) > 2 and np.isclose(first[at], half, 1e-3)), None
    )
