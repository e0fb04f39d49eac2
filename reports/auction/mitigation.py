"""The section on New York's cap on the offers of pivotal suppliers."""

import pandas as pd

from ...solve.auction import AuctionResult
from ...solve.auction.mitigation import THRESHOLDS_MW
from ..document import Section, Table
from .counterfactuals import Mitigation
from .parts import PREVIEW_ROWS, how_often, move_words, total_words


def mitigation_section(result: AuctionResult, mitigation: Mitigation) -> Section:
    """Report what the cap changes and deters."""
    rule = (
        f"The rule covers each pivotal bidder that offers {mitigation.threshold_mw:,g} MW or more: "
        "one without which the requirement cannot be met. Its offers come down to the price with "
        "all capacity sold, or to their cost if higher. This stands for the rule that New York has "
        "applied since May 2008 (NYISO's services tariff, Attachment H), but we have not checked "
        "it against the tariff's text. That includes the default thresholds of "
        f"{THRESHOLDS_MW['NYC']:g} MW, and {THRESHOLDS_MW['G-J']:g} MW in G-J; `mitigation_mw=` "
        "sets another. Only the MW offered in the auction count towards a bidder's size."
    )
    if result.curves["requirement_mw"].isna().any():
        rule += " Where the curves have no requirement_mw, demand at the price stands for it."
    table = Table(
        "mitigation",
        mitigation.table,
        "Each auction under mitigation, latest first.",
        display=mitigation.table.iloc[::-1].dropna(axis="columns", how="all"),
        note="An offer with no cost is lowered as if it had none. The rule is not checked against "
        "NYISO's tariff.",
        max_rows=PREVIEW_ROWS,
    )
    return Section("Mitigation", [rule, table], [_finding(result, mitigation)])


def _finding(result: AuctionResult, mitigation: Mitigation) -> str:
    table = mitigation.table
    covered = table[table["covered_bidders"] > 0]
    if covered.empty:
        size = f"{mitigation.threshold_mw:,g} MW"
        return f"Mitigation covers no one: no pivotal bidder offered {size} or more."
    lowered = covered[covered["deterred_cost"].isna()]
    deterring = covered[covered["deterred_cost"] > 0]
    finding = f"Mitigation covers a bidder {how_often(len(covered), len(table))}"
    if lowered.empty:
        finding += ", and would lower no price."
    else:
        finding += f". {_lowering_words(result, lowered, mitigation.has_costs)}"
    if len(deterring):
        where = "Where it lowers no price, it" if len(lowered) else "But it"
        finding += (
            f" {where} bars a best response by the largest bidder that would have "
            f"cost load {total_words(result, deterring['deterred_cost'])}."
        )
    return finding


def _lowering_words(result: AuctionResult, lowered: pd.DataFrame, has_costs: bool) -> str:
    unless = "" if has_costs else ", unless those offers were at cost, which the rule allows"
    return (
        f"It would lower the price {how_often(len(lowered), len(result.auctions))}, "
        f"{move_words(result, lowered['price'], lowered['mitigated_price'])}, and save load "
        f"{total_words(result, lowered['savings'])}{unless}."
    )
