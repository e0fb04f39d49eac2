"""The four samples that a formula can run on, and which one its columns belong to."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import pandas as pd

from ..._core.messages import Message
from ...errors import ParameterError
from ...solve.auction import AuctionResult
from .blocks import Block
from .markup_sample import markup_sample
from .samples import (
    AUCTION_COLUMNS,
    COLUMNS,
    IMPACT_COLUMNS,
    LOW_BID_COLUMNS,
    MARKUP_COLUMNS,
    OFFER_COLUMNS,
    SELLER_COLUMNS,
    SHARED_COLUMNS,
    STEP_COLUMNS,
    auction_terms,
    ln_bid,
    logarithm,
    with_auctions,
)
from .withholding import Withholding, estimate_withholding

Sample: TypeAlias = Literal["auctions", "sellers", "low bids", "all offers"]

_KEYS = ["auction", "bidder"]
COLUMNS_OF: dict[Sample, frozenset[str]] = {
    "auctions": frozenset([*AUCTION_COLUMNS, *SHARED_COLUMNS]),
    "sellers": frozenset([*AUCTION_COLUMNS, *SHARED_COLUMNS, *SELLER_COLUMNS]),
    "all offers": frozenset(COLUMNS).difference(LOW_BID_COLUMNS),
    "low bids": frozenset(COLUMNS),
}


def sample_for(columns: Collection[str]) -> Sample:
    """Return the sample that these built-in columns belong to.

    A step's price and MW are those of low bids, unless a column of all offers comes with them.
    """
    if _names_any(columns, LOW_BID_COLUMNS):
        return "low bids"
    if _names_any(columns, OFFER_COLUMNS):
        return "all offers"
    if _names_any(columns, STEP_COLUMNS):
        return "low bids"
    return "sellers" if _names_any(columns, SELLER_COLUMNS) else "auctions"


@dataclass(frozen=True, kw_only=True, eq=False)
class FormulaSamples:
    """The samples of one market. What is slow to compute is computed once, if it is named."""

    result: AuctionResult
    block: Block
    log_shift: float
    bandwidth: float
    contract_share: float
    withholding: Withholding | None

    def rows(self, sample: Sample, columns: Collection[str]) -> pd.DataFrame:
        """Return a sample with these built-in columns, its labels and its ``block``."""
        if sample == "auctions":
            rows = self._of_auctions(columns)
        elif sample == "sellers":
            rows = self._of_sellers(columns)
        else:
            rows = self._of_steps(sample, columns)
        terms = auction_terms(self.result, self.block)
        if "competitive_price" in columns:
            terms = terms.join(self._auction_impacts()["competitive_price"])
        wanted = [name for name in terms if name == "block" or name in columns]
        rows = with_auctions(rows, terms[wanted])
        in_time_order = pd.CategoricalDtype(self.result.auctions["auction"], ordered=True)
        return rows.astype({"auction": in_time_order})

    def warnings(self, columns: Collection[str]) -> list[Message]:
        """Say which reference these columns are measured against, if there is a choice."""
        if not _names_any(columns, [*IMPACT_COLUMNS, "competitive_price"]):
            return []
        if len(self._withholding.references) == 1:
            return []
        text = (
            "The formulas measure withholding against costs. To measure it against each unit's "
            "history, run them without `costs=`."
        )
        return [Message("formulas-use-costs", text)]

    def _of_auctions(self, columns: Collection[str]) -> pd.DataFrame:
        rows = self.result.auctions[["auction"]]
        if "residual_supply_index" in columns:
            lowest = self.result.screens.groupby("auction")["residual_supply_index"].min()
            rows = rows.join(lowest, on="auction")
        if _names_any(columns, IMPACT_COLUMNS):
            impacts = self._auction_impacts()[list(IMPACT_COLUMNS)]
            rows = rows.join(_only(impacts, columns), on="auction")
        return rows

    def _of_sellers(self, columns: Collection[str]) -> pd.DataFrame:
        """Return a row for each bidder and auction in which it offered."""
        rows = _only(self.result.screens.drop(columns="hhi"), columns)
        if "cleared_mw" in columns:
            rows = rows.join(self.result.bids.groupby(_KEYS)["cleared_mw"].sum(), on=_KEYS)
        if _names_any(columns, MARKUP_COLUMNS):
            rows = rows.merge(_only(self._markups, columns), how="left", on=_KEYS)
        if _names_any(columns, IMPACT_COLUMNS):
            impacts = self._against_reference(self._withholding.sellers)
            rows = rows.merge(_only(impacts, columns), how="left", on=_KEYS)
        return rows

    def _of_steps(self, sample: Sample, columns: Collection[str]) -> pd.DataFrame:
        if sample == "low bids":
            bids = self.result.bounds
            steps = bids.assign(
                ln_residual_demand=logarithm(bids["residual_demand_mw"]),
                accepted_mw=bids["mw"],
                above_price=False,
            )
        else:
            offers = self.result.bids
            prices = offers["auction"].map(self.result.auctions.set_index("auction")["price"])
            steps = offers[[*_KEYS, "price", "mw"]].assign(
                accepted_mw=offers["cleared_mw"], above_price=offers["price"] > prices
            )
        steps["offer_price"] = steps["price"]
        steps["ln_bid"] = ln_bid(steps["price"], self.log_shift)
        rows = _only(steps, columns)
        sellers = self._of_sellers(columns)
        if len(sellers.columns) == len(_KEYS):
            return rows
        return rows.merge(sellers, how="left", on=_KEYS)

    def _auction_impacts(self) -> pd.DataFrame:
        """Return the measures of withholding of each auction in which an offer has a reference."""
        tested = self._against_reference(self._withholding.auctions).set_index("auction")
        tested["price_impact"] = tested["price"] - tested["competitive_price"]
        return tested[tested["share_with_reference"] > 0]

    def _against_reference(self, table: pd.DataFrame) -> pd.DataFrame:
        """Return the rows of a table of withholding for costs, or for history if there are none."""
        return table[table["reference"] == self._withholding.references["reference"].iloc[0]]

    @cached_property
    def _withholding(self) -> Withholding:
        found = self.withholding or estimate_withholding(self.result)
        if found.references.empty:
            raise ParameterError(
                "a formula names a measure of withholding, but no offer has a reference. "
                + found.absent["history"],
                "Give `costs=`, or leave that column out",
                code="no-reference",
            )
        return found

    @cached_property
    def _markups(self) -> pd.DataFrame:
        markups = markup_sample(
            self.result, bandwidth=self.bandwidth, contract_share=self.contract_share
        )
        return markups[[*_KEYS, *MARKUP_COLUMNS]].astype({"marginal": "float64"})


def _names_any(columns: Collection[str], group: Collection[str]) -> bool:
    return any(name in columns for name in group)


def _only(table: pd.DataFrame, columns: Collection[str]) -> pd.DataFrame:
    """Return the table's labels, and those of these columns that it has."""
    return table[[name for name in table if name in _KEYS or name in columns]]
