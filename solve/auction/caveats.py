"""Warnings that a premise of the paper's model fails in these auctions."""

import pandas as pd

from ..._core.messages import Message
from ..._core.times.calendar import Calendar
from .mitigation import FIRST_MITIGATED_MONTH, THRESHOLDS_MW, locality_of


def rivals_overtake(auctions: pd.DataFrame) -> bool:
    """Say whether rivals would mostly undercut the optimal price, which the paper rules out."""
    return bool((auctions["overtaken_mw"].dropna() > 0).mean() > 0.5)


def caveats(
    auctions: pd.DataFrame, curves: pd.DataFrame, calendar: Calendar, has_costs: bool
) -> list[Message]:
    """Return one warning for each premise that fails."""
    warnings = []
    instead = "Rely on the attainable profit and the book bounds, which allow for them."
    if rivals_overtake(auctions):
        overtaken = auctions["overtaken_mw"].dropna() > 0
        text = (
            "The paper's model (Schwenen 2011) describes this market poorly. It assumes that no "
            f"rival offers above the clearing price, but in {overtaken.sum():,} of "
            f"{len(overtaken):,} auctions such offers would undercut its optimal price. {instead}"
        )
        warnings.append(Message("rivals-overtake", text))
    elif has_costs:
        text = f"The paper's model takes costs as zero, but costs are given. {instead}"
        warnings.append(Message("costs-given", text))
    inelastic = (curves["slope_mw"] == 0).sum()
    if inelastic:
        text = (
            f"Demand is inelastic in {inelastic:,} of {len(curves):,} auctions. There the paper's "
            "no-withholding price is zero whenever supply is ample, so the columns "
            "no_withholding_price and savings are no estimate of market power."
        )
        warnings.append(Message("inelastic-demand", text))
    return [*warnings, *_since_may_2008(curves, calendar)]


def _since_may_2008(curves: pd.DataFrame, calendar: Calendar) -> list[Message]:
    """Curves are taken as New York's if they have a ``locality``, even a blank one, or nest."""
    if "locality" not in curves and curves["min_price"].isna().all():
        return []
    is_recent = calendar.winter.notna() & (calendar.starts >= FIRST_MITIGATED_MONTH)
    recent = curves[is_recent.to_numpy()]
    if recent.empty:
        return []
    locality = locality_of(curves)
    premises = []
    if locality is None or locality in THRESHOLDS_MW:
        premises += [
            "The paper lets every bidder ask up to the cap, but a large pivotal supplier in NYC or "
            "G-J may now ask no more than a reference price. Optimal prices, best responses and "
            "equilibria show what it would do without that rule (`mitigate=True` applies it).",
            "The paper has no floor under offers, but one was introduced for new plant.",
        ]
    if locality != "NYCA":
        premises.append(
            "The paper's market stands alone, but a locality's price cannot fall below that of the "
            "one around it."
        )
        if recent["min_price"].isna().any():
            premises.append("Some curves here lack that price, min_price, and go without it.")
    premises.append(
        "The paper expects an offer to set the price, but the demand curve may now often do so, "
        "which leaves no bounds to test."
    )
    later = "These data are from then on."
    if len(recent) < len(curves):
        later = f"Of these {len(curves):,} auctions, {len(recent):,} came later."
    text = (
        "New York's rules changed in May 2008, where the sample of the paper (Schwenen 2011) ends. "
        f"{later} {' '.join(premises)}"
    )
    return [Message("new-york-rules-changed", text)]
