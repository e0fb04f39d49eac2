"""Name the columns of the user's own table that no layout reads, so that none is lost unseen."""

import difflib
import re
from collections.abc import Iterable, Mapping
from functools import partial

from ...._core.words import first_few
from ...text.units import PRICES, split_unit
from ..header.columns import HOUR_OF_AUCTION, Columns
from ..header.header_row import Header, header_key
from .raw_rows import RawRows

_ROW_NUMBERS = re.compile(r"|unnamed\d+|index|simulated")
_COLUMNS_NAMED = 8
_MISSPELT = 0.7  # the likeness of a slip; "duration" has 0.63 to "location"
_SAME_MEANING = {  # what people call a column, beside its tidy name
    "auction": "auction|date|fecha|delivery(day|year|start)|timestamp",
    "bidder": "firm|owner|company|participant|supplier|seller|bidder|agent|member|qse|party",
    "capital_cost": "capex|overnight|invest",
    "cumulative_mw": "cumul|^cum|running",
    "emissions": "co2|carbon",
    "fixed_cost": "fom|fixed",
    "interest_rate": "wacc|discount",
    "marginal_cost": "vom|variable|srmc",
    "mw": "quantit|qty|size|volume|capacity|menge|energ[ií]a",
    "name": "tech|plant|type",
    "price": "price|precio|preis|prix|prezzo",
    "unit": "duid|bmunit|^bmu|unidad|^(unit|resource|generator|gen|asset)(id|name|code)?$",
    "years": "life",
}
_NEXT_BEST = {  # what may serve where there is nothing better
    "auction": "round|period|time|interval|month|day|year",
    "bidder": f"{_SAME_MEANING['unit']}|plant|station|masked",
    "price": "^offer$|bid$|cost",
}
_OTHER_MEANING = {  # words that make it something else
    "auction": "submi|creat|updat|chang|modif|publi|version|online|commission|(?<!week)end|^to|to$",
    "bidder": "type",
    "day_type": "^type$",
    "mw": "^min|^max|clear|award|accept|ramp|limit|cumul|^cum|running|total|[hl]sl|self",
    "price": "clear|market|spot|settle|start|noload|^min|^max|cap$",
}


def unread(header: Header, columns: Columns) -> list[int]:
    """Return the positions of the named columns that are not among these."""
    read = {column.position for column in columns.values()}
    keys = enumerate(map(header_key, header.labels))
    return [at for at, key in keys if at not in read and not _ROW_NUMBERS.fullmatch(key)]


def likeness(heading: str, name: str) -> float:
    """Score from 0 to 1 how likely a header is to stand for a tidy name."""
    words, unit = split_unit(heading)
    key = header_key(words)
    stem = header_key(split_unit(name)[0]) or name

    def says(meanings: Mapping[str, str]) -> bool:
        return name in meanings and bool(re.search(meanings[name], key))

    if says(_OTHER_MEANING):
        return 0.0
    if says(_SAME_MEANING) or (len(key) > 3 and key in stem):
        return 0.9
    quantity = unit.quantity if unit else ""
    by_unit = (name, quantity) == ("mw", "power") or (name == "price" and quantity in PRICES)
    if says(_NEXT_BEST) or by_unit:
        return 0.8
    return difflib.SequenceMatcher(None, key[:80], stem).ratio()


def nearest_name(heading: str, names: Iterable[str], *, at_least: float = 0.6) -> str | None:
    """Return the tidy name that a header most likely stands for, if any is near."""
    best = max(names, key=partial(likeness, heading), default=None)
    return best if best and likeness(heading, best) >= at_least else None


def name_unread(
    batch: RawRows, *, warn: bool = False, numbers_only: bool = False, never: str = ""
) -> None:
    """Name the columns that are not read, each with the known name that it may stand for.

    One that is near a name which the table lacks gets a warning, and the others a note.

    Args:
        batch: Rows of the table.
        warn: Warn of every column of numbers, as befits a table of parameters.
        numbers_only: Pass over the columns of text.
        never: A name of the layout that is not to be suggested.
    """
    table = batch.table
    header = batch.header
    others = []
    known = [name for name in table.known_names if name not in (never, *HOUR_OF_AUCTION)]
    absent = [name for name in known if name not in batch]
    selecting = set(map(header.find, batch.reading.where))
    for at in unread(header, batch.columns):
        heading = header.labels[at]
        has_numbers = header.shape(at) == "number"
        if at in table.unit_columns or at in selecting or (numbers_only and not has_numbers):
            continue
        may_be_known = header.shape(at) and not numbers_only
        near = nearest_name(heading, absent, at_least=_MISSPELT) if may_be_known else None
        if near:
            batch.warn(
                "column-may-be-known",
                f"The column {heading!r} of {batch.file} is not used. If it is {near}, "
                f"give `columns={ {near: heading} }`",
            )
        elif warn and has_numbers:
            near = nearest_name(heading, known, at_least=0)
            batch.warn(
                "column-unused",
                f"The column {heading!r} of {batch.file} is not used. The nearest known name is "
                f"{near}, of {', '.join(known)}",
            )
        else:
            others.append(repr(heading))
    if others:
        batch.note(
            "columns-not-read",
            f"Columns not read in {batch.file}: {first_few(others, _COLUMNS_NAMED)}",
        )
