"""NYISO's published parameters, converted from ICAP to UCAP and checked against the results."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..._core.messages import Message
from ..._core.times.months import is_month
from ..._core.words import first_few
from ..parse.scan import Scan
from .nyiso_page_curves import listed_zero_crossing

PRICE_TOLERANCE = 0.03  # $/kW-month; rounding the excess to 0.01% alone moves a price by 0.01

_PERIOD = re.compile(r"(?i)(?:(summer|winter) )?(\d{4})(?: ?[-/\u2013] ?(\d\d|\d{4}))?")
_MONTHS_FROM_MAY = {"summer": range(6), "winter": range(6, 12)}
_ACCREDITED_FROM = "2024-05"  # as recalled; a year later at the latest
_OVERRIDDEN = Message("overridden", "overridden by the rows of shorter periods")
_REQUIREMENT_TOLERANCE = 0.001
_REFERENCE_TOLERANCE = 0.01


def by_month(scan: Scan, parameters: pd.DataFrame) -> pd.DataFrame:
    """Repeat a row for each month of its capability year or season, which start in May.

    A month's own row overrides its season's, and a season's its year's.
    """
    labels = [_months(*pair) for pair in parameters[["auction", "season"]].to_numpy()]
    counts = np.array([len(each) for each in labels], dtype=np.intp)
    rows = parameters.iloc[np.repeat(np.arange(len(parameters)), counts)]
    months = pd.array([label for each in labels for label in each], dtype="str")
    lengths = pd.Series(np.repeat(counts, counts))
    shortest = lengths.groupby([months, rows["locality"].to_numpy()]).transform("min")
    overridden = (lengths > shortest).to_numpy()
    if overridden.any():
        scan.note(
            "parameters-overridden",
            f"For {first_few(sorted(set(months[overridden])))}, the row of a shorter period "
            "overrides that of the season or the year",
        )
    rows = rows.assign(auction=months, of_period=lengths.to_numpy() > 1)
    return scan.discard(rows, overridden, _OVERRIDDEN)


def _months(label: str, season: str) -> list[str]:
    found = _PERIOD.fullmatch(label)
    if not found or is_month(label) or not (found[1] or found[3] or season):
        return [label]
    may = pd.Period(f"{found[2]}-05", "M")
    ahead = _MONTHS_FROM_MAY.get((found[1] or season).lower(), range(12))
    return [str(may + months) for months in ahead]


def in_ucap(given: pd.DataFrame, page: pd.DataFrame) -> pd.DataFrame:
    """Return each month's curve: the user's where it can be converted, and otherwise the page's.

    UCAP MW = ICAP MW x (1 - derating). A UCAP price is the ICAP price over the peaking plant's
    accreditation factor x (1 - its derating), or in older years over 1 - derating.

    Args:
        given: The user's parameters, blank where there are none.
        page: What ``page_curves`` found for the same rows.
    """
    icap_mw = given["requirement_mw"].fillna(given["peak_load_mw"] * given["requirement_share"])
    requirement = (
        given["ucap_requirement_mw"]
        .fillna(icap_mw * (1 - given["derating"]))
        .fillna(page["requirement_mw"])
    )
    available = (1 - given["derating"]).fillna(requirement / icap_mw)
    accredited = given["accreditation_factor"] * (1 - given["peaker_derating"])
    page_reference = page["zero_mw"] / page["slope_mw"]
    implied = given["reference_price"] / given["reference_price_ucap"].fillna(page_reference)
    recent = given["auction"].map(is_month).astype(bool) & (given["auction"] >= _ACCREDITED_FROM)
    # A derating of zero says that the figures are in UCAP already.
    needs_factor = recent & accredited.isna() & (available < 1)
    by_derating = accredited.isna() & available.notna() & ~(needs_factor & implied.notna())
    factor = accredited.fillna(available.where(by_derating)).fillna(implied)

    converted = (given["reference_price"] / factor).where(by_derating | accredited.notna())
    reference = given["reference_price_ucap"].fillna(converted)
    old_reference = (given["reference_price"] / available).where(needs_factor)
    zero_mw = (given["zero_crossing"] - 1) * requirement
    from_user = (zero_mw > 0) & (reference > 0) & np.isfinite(reference)
    slope = (zero_mw / reference).where(from_user, page["slope_mw"])
    zero_mw = zero_mw.where(from_user, page["zero_mw"])
    return pd.DataFrame(
        {
            "requirement_mw": requirement,
            "intercept_mw": requirement + zero_mw,
            "slope_mw": slope,
            "reference_price": zero_mw / slope,
            "max_price": given["max_price_ucap"].fillna(given["max_price"] / factor),
            "net_cone": given["net_cone"].fillna(given["net_cone_usd_kw_year"] / 12 / factor),
            "curve_source": np.select([from_user, slope.notna()], ["parameters", "page"], ""),
            "lack": _lacks(given, requirement, reference, available).where(slope.isna(), ""),
            "old_reference": old_reference.where(given["reference_price_ucap"].isna()),
        }
    )


REMEDIES = {
    "no reference price": "Add the column reference_price",
    "no requirement": "Add requirement_mw, or peak_load_mw and requirement_share, or the month's "
    "spot result page",
    "no derating, so it cannot be converted from ICAP to UCAP": "Add the column derating; it is 0 "
    "for figures that are in UCAP already",
    "a reference price or requirement of zero": "Give figures above zero",
}
DOUBTS = {lack: f"the parameters have {lack}" for lack in REMEDIES}
"""What the column ``doubt`` holds where a row of parameters makes no curve."""


def _lacks(
    given: pd.DataFrame, requirement: pd.Series, reference: pd.Series, available: pd.Series
) -> pd.Series:
    """Say, as a key of ``REMEDIES``, why a row of parameters would make no curve."""
    no_mw = given[["requirement_mw", "peak_load_mw"]].isna().all(axis=1)
    faults = [
        given[["reference_price", "reference_price_ucap"]].isna().all(axis=1),
        requirement.isna() & (no_mw | available.notna()),
        reference.isna() | requirement.isna(),
    ]
    *named, otherwise = REMEDIES
    lacks = pd.Series(np.select(faults, named, otherwise), index=given.index)
    return lacks.where(given["zero_crossing"].notna(), "")


def curve_price(rows: pd.DataFrame) -> pd.Series:
    """Return the price that each curve gives at the published excess, or the enclosing price."""
    own = (
        rows["reference_price"] - rows["excess_mw"].where(rows["excess_mw"] > 0) / rows["slope_mw"]
    )
    return own.clip(upper=rows["max_price"]).clip(lower=rows["min_price"].fillna(0))


def disagreements(rows: pd.DataFrame, given: pd.DataFrame, page: pd.DataFrame) -> Iterator[Message]:
    """Say where the user's parameters contradict the results, and what the likely cause is."""
    implied = curve_price(rows)
    wrong_price = (implied - rows["price"]).abs() > PRICE_TOLERANCE
    wrong_price &= rows["curve_source"] == "parameters"
    # The page's own requirement is only as exact as its percent excess.
    tolerance = _REQUIREMENT_TOLERANCE + 0.01 / rows["excess_pct"]
    wrong_mw = (rows["requirement_mw"] / page["requirement_mw"] - 1).abs() > tolerance
    for locality, months in rows[wrong_mw].groupby("locality"):
        at = months.index[-1]
        yield Message(
            "requirement-disagrees",
            f"The parameters put {locality}'s requirement at {rows['requirement_mw'][at]:,.0f} MW "
            f"in {rows['auction'][at]}, but the page puts it at {page['requirement_mw'][at]:,.0f}"
            f"{_others(months)}. Yours is used. The likely cause is a derating or a peak load of "
            "another season: leave the requirement out to use the page's.",
        )
    for locality, months in rows[wrong_price].groupby("locality"):
        at = months.index[int((implied[months.index] - months["price"]).abs().argmax())]
        cause = _likely_cause(rows.loc[[at]], given.loc[[at]], page.loc[[at]])
        yield Message(
            "price-disagrees",
            f"At the excess published for {locality} in {rows['auction'][at]}, your curve gives "
            f"${implied[at]:.2f}, not ${rows['price'][at]:.2f}{_others(months)}. Yours is used. "
            f"The likely cause is {cause}.",
        )
    yield from _lacking_the_factor(rows.dropna(subset="old_reference"))


def _lacking_the_factor(rows: pd.DataFrame) -> Iterator[Message]:
    """Warn of recent ICAP prices that only the older formula could convert."""
    rule = (
        "Since May 2024 (or, at the latest, May 2025) NYISO divides by the peaking plant's "
        "capacity accreditation factor"
    )
    used = rows[rows["curve_source"] == "parameters"]
    if used.size:
        names = ", ".join(used["locality"].unique()) or "the curves"
        yield Message(
            "no-accreditation-factor",
            f"The ICAP prices of {names} from {used['auction'].min()} were converted to UCAP by "
            f"the derating alone, as in 2014. {rule}, so these curves are probably much too low. "
            "Add accreditation_factor and peaker_derating, or a spot result page on which the "
            "locality set its own price.",
        )
    apart = (rows["old_reference"] / rows["reference_price"] - 1).abs() > _REFERENCE_TOLERANCE
    for locality, months in rows[apart].groupby("locality"):
        last = months.iloc[-1]
        yield Message(
            "reference-price-disagrees",
            f"Converted by the derating alone, your ICAP reference price for {locality} in "
            f"{last['auction']} is ${last['old_reference']:.2f}, against the page's "
            f"${last['reference_price']:.2f}{_others(months)}. {rule}, which is the likely cause, "
            "so the page's curve is used. To use yours, add accreditation_factor and "
            "peaker_derating.",
        )


def _others(months: pd.DataFrame) -> str:
    return f" ({len(months):,} months disagree)" if len(months) > 1 else ""


def _likely_cause(row: pd.DataFrame, given: pd.DataFrame, page: pd.DataFrame) -> str:
    """Blame the one figure whose replacement by the page's, or by NYISO's, ends the conflict."""
    crossing = given["zero_crossing"]
    listed = listed_zero_crossing(row)

    def fits(requirement: pd.Series, crossing: pd.Series) -> bool:
        other = row.assign(slope_mw=(crossing - 1) * requirement / row["reference_price"])
        return bool(((curve_price(other) - row["price"]).abs() <= PRICE_TOLERANCE).all())

    if fits(page["requirement_mw"], crossing):
        return "the requirement"
    if fits(page["requirement_mw"], listed):
        return f"the zero crossing, where NYISO's has been {listed.item():.0%}"
    if (row["price"] > row["max_price"] + PRICE_TOLERANCE).item():
        return "the maximum price, which is below the published price"
    yours = row["reference_price"].item()
    theirs = (page["zero_mw"] / page["slope_mw"]).item()
    cause = f"the reference price, which comes to ${yours:.2f} in UCAP"
    if not np.isnan(theirs):
        cause += f" against the page's ${theirs:.2f}"
    if theirs > yours and given["reference_price_ucap"].notna().item():
        return cause + ": it may be an ICAP price, or another season's"
    if theirs > yours and given["accreditation_factor"].isna().item():
        return cause + ": it may be another season's, or NYISO applied an accreditation_factor"
    return cause + ": it may be another season's, or converted by the wrong factor"
