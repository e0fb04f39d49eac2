"""An unread column may say what the rows are: bids to buy, other hours, products or forecasts.

Rows that plainly must not be pooled are refused, and doubtful ones get a warning. Naming the column
in ``where=`` settles either, even if all its values are chosen.
"""

import re
from collections.abc import Sequence

from ...._core.times.written_times import parse_time, parse_time_of_day
from ...._core.times.zones import words_of
from ...._core.words import first_few
from ....errors import InputError
from ..header.header_row import header_key
from ..header.shapes import looks_like_offers
from .conventions import Conventions
from .splits import Split, coverage, find_splits
from .unread_columns import unread

FORECAST = re.compile(
    r"forecast|\bfcst|predict|projected|expected|estimated|scheduled|planned|prognos|previs"
)

# Headers, as ``header_key`` spells them.
_TIME = re.compile(
    r"(delivery|trading|trade|settlement|operating|opr|market|bid|offer|local|interval)?"
    r"(hour|hr|he|hora|heure|ora|stunde|period[eo]?|interval|date|fecha|day|week|month|quarter|time"
    r"|datetime|timestamp|daytype|timeblock|halfhour|isp|mtu)"
    r"(end|ending|begin|beginning|start|id|no|number|name|utc|gmt|local|ofday)*|.*season.*"
)
_YEAR = re.compile(r"(delivery|capability|planning|auction)?year")
_SIDE = re.compile(r".*(side|direction|buy|sell|purpose|sens|tipooferta|ordertype|bidtype).*")
_PRODUCT = re.compile(
    r".*(product|service|market|mercado|commodity|scenario|component|item|variable|series"
    r"|lmptype|pricetype|datatype|bidtype|offertype|runtype|runid)(type|name|id|code)?"
)
_STANDING = re.compile(
    r".*(status|version|revision|round|cancell?ed|withdrawn|zone|region|area|locality)"
    r"(no|number|name|id|code)?"
)
_COUNTS = re.compile(r".*(year|case|run|group|type|flag)")
_TYPE = re.compile(r"type|tipo|kind|^bs$|indicator")
_OF_ONE_OFFER = re.compile(
    r"step|band|tranche|segment|block|tier|tech|fuel|plant|unit|station|resource|asset|generator"
    r"|project|site|facility|duid|owner|firm|company|participant"
    r"|comment|remark|note|descr|timezone|^name$|^id$"
    r"|(bid|offer|order)(id|no|number|ref)|^no?$|rank|seq|point|pair|level|priority"
    r"|divisib|flexib|commission|built|vintage"
)

# Cells, word by word.
_BUY = {"buy", "buyer", "buying", "purchase", "compra", "kauf", "achat", "acquisto"}
_SELL = {"sell", "seller", "selling", "sale", "sales", "venta", "verkauf", "vente", "vendita"}
_DEMAND = {"demand", "load", "consumption", "withdrawal", "offtake"}
_SUPPLY = {"supply", "gen", "generation", "generator", "production", "injection"}
_SELL_BESIDE = {"b": {"s", "o"}, "c": {"v"}, "bid": {"offer", "off", "ask"}}
_SEASONS = {"summer", "winter", "spring", "autumn", "fall", "shoulder", "offpeak", "weekend"}
_OF_ONE_PLANT = re.compile(
    r"thermal|hydro|gas|coal|lignite|oil|nuclear|wind|solar|pv|biomass|geothermal|storage|battery"
    r"|[co]cgt|peaker|baseload|renewable|existing|new"
)
_OUTCOME = re.compile(
    r"(not|un|partly|partially|fully)?(accepted|rejected|cleared|awarded|dispatched|marginal)"
    r"|partial"
)
_ENERGY = re.compile(r"energy|en|enof")
_RESERVE = re.compile(r"reserve|raise|lower|^reg|spin|fcas|ancillary|rrs|ecrs|frr|fcr|^or\d")
_USUALLY_MEANT = re.compile(r"lb?mp(prc)?|total(lmp)?|energy|actuals?|observed|outturn|metered")

_STACKED = 0.6  # of the bidders or units, under an average value of the column
_VALUES_NAMED = 6
_MOST_PERIODS = 300  # in a day


def check_pooled_steps(table: Conventions, pooled_by: Sequence[str], owner: str) -> None:
    """Refuse or warn where an unread column divides steps that would make one supply curve.

    Args:
        table: A table of offers or supply.
        pooled_by: The columns whose values together name one curve.
        owner: The column that says whose each step is, which the table need not have.
    """
    counting = _counting_columns(table) if owner in table.columns else []
    places = sorted({*_telling_columns(table), *counting})
    places = [at for at in places if not _describes_one_offer(table, at)]
    splits = find_splits(table, pooled_by, places)
    for split in splits:
        _refuse_buyers_and_reserves(table, split)
    for split in splits:
        if split.parts < 2 or _describes_each_offer(split):
            continue
        key = header_key(split.heading)
        # Without owners, a year cannot be told from the year in which each plant was built.
        is_time = _is_time(split) or (owner in table.columns and bool(_YEAR.fullmatch(key)))
        is_stacked = coverage(table, pooled_by, split, owner) >= _STACKED
        if is_time and is_stacked:
            cause = f"{_holds(split)}, and the steps of all of them would be added together"
            raise _ask(table, split, cause, _time_remedy(table, split))
        is_named = any(pattern.fullmatch(key) for pattern in (_SIDE, _PRODUCT, _STANDING))
        is_label = split.position not in counting or _counts_up(split)
        is_repeat = is_stacked and is_label and owner in table.columns
        if is_time or is_named or is_repeat or _has_demand_and_supply(split):
            table.ledger.warn(
                "rows-pooled",
                f"In {table.sheet.name}, the column {split.heading!r} is not read, so rows with "
                f"{_listed(split)} are added together. "
                f"{_choose(split)}, which may name several values",
            )


def check_one_row_each(table: Conventions, pooled_by: Sequence[str]) -> None:
    """Refuse a table that should have one row for each pool, if an unread column says why not."""
    for split in find_splits(table, pooled_by, _telling_columns(table)):
        if split.parts > 1:
            cause = f"{_holds(split)} for one auction, which can have only one curve"
            remedy = _time_remedy(table, split) if _is_time(split) else _choose(split)
            raise _ask(table, split, cause, remedy)


def check_series(table: Conventions) -> None:
    """Warn where an unread column says that a series mixes different things, or is a forecast."""
    places = [
        at
        for at in _telling_columns(table)
        if table.header.shape(at) == "text"
        and (_PRODUCT.fullmatch(_key(table, at)) or _says_if_forecast(table, at))
    ]
    for split in find_splits(table, [], places):
        has_forecast = any(FORECAST.search(value.lower()) for value in split.values)
        is_mixed = len(split.values) > 1
        where = f"In {table.sheet.name}, the column {split.heading!r}"
        if is_mixed and (has_forecast or _PRODUCT.fullmatch(header_key(split.heading))):
            table.ledger.warn(
                "rows-pooled",
                f"{where} is not read, so rows with {_listed(split)} make one series. "
                f"{_choose(split)}, which may name several values",
            )
        elif has_forecast:
            table.ledger.warn(
                "forecast-read",
                f"{where} says that the values are forecasts. If that is meant, give "
                f"`where={ {split.heading: split.values[0]} }`",
            )


def how_to_tell_apart(table: Conventions) -> str:
    """Return the remedy for a series that has two values for one node and time."""
    if not table.published and looks_like_offers(table.header):
        return (
            "The rows look like offers, and not a market's series. Read them with `kind='offers'`"
        )
    pooled_by = [name for name, column in table.columns.items() if column.type != "number"]
    splits = find_splits(table, pooled_by, _telling_columns(table))
    splits = [split for split in splits if split.parts > 1]
    if not splits:
        return "Keep one of them"
    split = max(splits, key=lambda each: (each.parts, bool(_likeliest(each))))
    remedy = f"The column {split.heading!r} tells them apart: {_holds(split)}. {_choose(split)}"
    key = header_key(split.heading)
    is_kind = any(pattern.search(key) for pattern in (_TYPE, _PRODUCT, _SIDE))
    may_be_nodes = not (is_kind or _is_time(split) or _likeliest(split) or table.published)
    if may_be_nodes and "node" not in table.columns:
        remedy += f", or if they are places read them with `columns={ {'node': split.heading} }`"
    return remedy


def _telling_columns(table: Conventions) -> list[int]:
    """Return the unread columns that hold words, or whose header says that they label rows."""
    header = table.header
    settled = {*map(header.find, table.reading.where), *table.unit_columns}
    labels = (_TIME, _SIDE, _PRODUCT, _STANDING, _COUNTS)
    return [
        at
        for at in unread(header, table.columns)
        if at not in settled
        and (header.shape(at) == "text" or any(each.fullmatch(_key(table, at)) for each in labels))
        and (header.shape(at) != "number" or not header.units(at))
    ]


def _counting_columns(table: Conventions) -> list[int]:
    """Return the other unread columns that start with whole numbers, as hours would."""
    header = table.header
    known = {*map(header.find, table.reading.where), *_telling_columns(table)}
    return [
        at
        for at in unread(header, table.columns)
        if at not in known
        and header.shape(at) == "number"
        and not header.units(at)
        and all(cell.isdecimal() and int(cell) <= _MOST_PERIODS for cell in header.samples(at))
    ]


def _counts_up(split: Split) -> bool:
    """Whether the values are 1, 2, 3 and so on, or three or more from 0: two are a flag."""
    numbers = {int(value) if value.isdecimal() else -1 for value in split.values}
    return numbers - {0} == set(range(1, max(*numbers, 2) + 1))


def _key(table: Conventions, at: int) -> str:
    return header_key(re.sub(r"[(\[].*", "", table.header.labels[at]))


def _describes_one_offer(table: Conventions, at: int) -> bool:
    key = _key(table, at)
    is_label = any(pattern.fullmatch(key) for pattern in (_TIME, _SIDE, _PRODUCT))
    has_seasons = not _SEASONS.isdisjoint(map(header_key, table.header.samples(at)))
    return bool(_OF_ONE_OFFER.search(key)) and not (is_label or has_seasons)


def _describes_each_offer(split: Split) -> bool:
    """Whether a column gives a kind of plant, or how an offer fared. All belong on one curve."""
    keys = [header_key(value) for value in split.values]
    is_outcome = _OUTCOME.fullmatch(header_key(split.heading)) or all(map(_OUTCOME.fullmatch, keys))
    of_plants = [key for key in keys if _OF_ONE_PLANT.fullmatch(key)]
    is_kind = len(of_plants) > 1 and not _PRODUCT.fullmatch(header_key(split.heading))
    return bool(is_outcome) or is_kind


def _says_if_forecast(table: Conventions, at: int) -> bool:
    cells = " ".join(table.header.samples(at)).lower()
    return bool(FORECAST.search(cells) or "actual" in cells)


def _refuse_buyers_and_reserves(table: Conventions, split: Split) -> None:
    buyers = _buyers(split)
    if buyers:
        sellers = [value for value in split.values if value not in buyers]
        cause = f"rows with {buyers[0]!r} are bids to buy, which would be counted as supply"
        remedy = "Give offers to sell. Bids to buy belong in the demand curves"
        if sellers:
            remedy = f"Keep the offers to sell with {_where(split, sellers)}"
        raise _ask(table, split, cause, remedy)
    energy = [value for value in split.values if _ENERGY.fullmatch(header_key(value))]
    if energy and any(_RESERVE.search(header_key(value)) for value in split.values):
        cause = f"{_holds(split)}, and offers of reserve would be added to those of energy"
        raise _ask(table, split, cause, f"Keep the offers of energy with {_where(split, energy)}")


def _buyers(split: Split) -> list[str]:
    """Return the values that mark bids to buy, if the column says which side each row is on."""
    if len(split.values) > _VALUES_NAMED:
        return []
    key = header_key(split.heading)
    is_side = bool(_SIDE.fullmatch(key))
    keys = set(map(header_key, split.values))
    for buy, sells in _SELL_BESIDE.items():
        is_pair = buy in keys and len(keys) == 2 and not sells.isdisjoint(keys)
        if is_pair and (is_side or len(buy) > 1 or _TYPE.search(key)):
            return [value for value in split.values if header_key(value) == buy]
    # Under another header than a side's, "demand" may be a seller of demand response.
    words = _BUY | _DEMAND if is_side and _has_demand_and_supply(split) else _BUY
    buyers = [value for value in split.values if _has_word(value, words)]
    has_sellers = any(_has_word(value, _SELL) for value in split.values if value not in buyers)
    return buyers if is_side or has_sellers or keys <= _BUY else []


def _has_demand_and_supply(split: Split) -> bool:
    return len(split.values) <= _VALUES_NAMED and all(
        any(_has_word(value, words) for value in split.values) for words in (_DEMAND, _SUPPLY)
    )


def _has_word(value: str, words: set[str]) -> bool:
    return not words.isdisjoint(words_of(value))


def _is_time(split: Split) -> bool:
    key = header_key(re.sub(r"[(\[].*", "", split.heading))
    return bool(_TIME.fullmatch(key)) or not _SEASONS.isdisjoint(map(header_key, split.values))


def _time_remedy(table: Conventions, split: Split) -> str:
    """Offer to select one period, and the way to read them all."""
    select = f"Select one, such as {_where(split, split.values[:1])}"
    are_dates = table.header.shape(split.position) == "date"
    if "auction" not in table.columns:
        if are_dates and "time_utc" not in table.columns:
            return f"{select}, or read them as times with `columns={ {'time_utc': split.heading} }`"
        return f"{select}, or give each step its month or its time_utc"
    labels = table.header.samples(table.columns["auction"].position or 0)
    hours = _whole_hours(split)
    if hours and labels and (parse_time(labels[0], "dmy") or parse_time(labels[0], "mdy")):
        name = "hour_beginning" if min(hours) == 0 else "hour_ending"
        return (
            f"{select}. Or, if both the offers and the curves have that column, make each hour an "
            f"auction with `columns={ {name: split.heading} }`"
        )
    return f"{select}, or put it into the label of each auction, in the offers and the curves alike"


def _whole_hours(split: Split) -> list[int]:
    """Return the hours that a column numbers; nothing if it holds other periods."""
    if not re.search("hour|hr|^he|^h?ora|stunde", header_key(split.heading)):
        return []
    times = [parse_time_of_day(value) for value in split.values]
    hours = [time.seconds // 3600 for time in times if time and time.seconds % 3600 == 0]
    return hours if len(hours) == len(times) and max(hours) <= 25 else []


def _likeliest(split: Split) -> list[str]:
    """Return the value that a user who asks for the market's own figure probably wants."""
    usual = [value for value in split.values if _USUALLY_MEANT.fullmatch(header_key(value))]
    if len(usual) > 1:  # a total, beside its energy component
        usual = [value for value in usual if header_key(value) != "energy"]
    return usual if len(usual) == 1 else []


def _choose(split: Split) -> str:
    return f"Choose with {_where(split, _likeliest(split) or ['VALUE'])}"


def _where(split: Split, values: Sequence[str]) -> str:
    return f"`where={ {split.heading: values[0] if len(values) == 1 else list(values)} }`"


def _listed(split: Split) -> str:
    return first_few([repr(value[:40]) for value in split.values], _VALUES_NAMED)


def _holds(split: Split) -> str:
    return f"it holds {_listed(split)}"


def _ask(table: Conventions, split: Split, cause: str, remedy: str) -> InputError:
    place = f"column {split.heading!r}"
    return InputError(cause, remedy, file=table.sheet.name, place=place, code="rows-differ")
