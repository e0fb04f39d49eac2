"""What each seller has sold forward, from a table of contracts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._core.arrays import Bools, Floats, Ints
from ..._core.messages import Message
from ..._core.rows import refuse_rows
from ..._core.tables import Range, checked_table
from ...errors import InputError
from ..step_curves import ratio, total_by
from .keyed_rows import OfferKeys, as_table, distinct_keys, unused_rows

_COLUMNS = "bidder, and contract_mw or contract_share"
_NUMBERS = {
    "contract_mw": Range(default=np.nan, at_least=0),
    "contract_share": Range(default=np.nan, at_least=0, at_most=1),
}


@dataclass(frozen=True, eq=False)
class Contracts:
    """The contracts of each seller, which is one bidder in one auction.

    Attributes:
        mw: The MW that it has sold forward, whatever it sells in the auction.
        share: The share of its sales that it has sold forward besides.
        listed: Whether the table has a row for it.
    """

    mw: Floats
    share: Floats
    listed: Bools

    def covered(self, sold_mw: Floats) -> Floats:
        """Return the MW under contract, if each seller sells this much."""
        return self.mw + self.share * sold_mw

    def take(self, sellers: Ints | slice) -> "Contracts":
        """Return the contracts of these sellers."""
        return Contracts(self.mw[sellers], self.share[sellers], self.listed[sellers])


def contracts_of_sellers(
    offers: OfferKeys, seller: Ints, sold_mw: Floats, contracts: object
) -> tuple[Contracts, list[Message]]:
    """Add up each seller's contracts, and count what did not match.

    ``seller`` and ``sold_mw`` have one entry for each offer. A firm holds the contracts of all
    its bidders.
    """
    keys, table = checked_contracts(contracts)
    row = offers.serving_rows(keys)
    offers.refuse_no_match("contracts", keys, row)
    # The last entry stands for the offers that no row serves.
    mw = np.append(table["contract_mw"].fillna(0.0), 0.0)
    share = np.append(table["contract_share"].fillna(0.0), 0.0)

    once = ~pd.Index(seller * len(mw) + row + 1).duplicated()
    found = Contracts(
        mw=total_by(seller, mw[row] * once),
        share=ratio(total_by(seller, share[row] * sold_mw), total_by(seller, sold_mw), 0.0),
        listed=np.bincount(seller, row >= 0) > 0,
    )
    warnings = unused_rows("contracts", keys, row)
    if not found.listed.all():
        text = (
            f"The contracts have no row for {np.count_nonzero(~found.listed):,} of the "
            f"{len(found.listed):,} pairs of a bidder and an auction. There the bidder is taken to "
            "have none, or in the markups the share in `contract_share=`."
        )
        warnings.append(Message("bidders-without-contracts", text))
    return found, warnings


def checked_contracts(given: object) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return each row's keys and its numbers. A Series says by its name which it holds."""
    if isinstance(given, pd.Series) and given.index.names == [None]:
        given = given.rename_axis("bidder")
    given = as_table("contracts", given, _COLUMNS)
    if not given.columns.isin(list(_NUMBERS)).any():
        cause = "the contracts have no column 'contract_mw' or 'contract_share'"
        raise InputError(cause, f"Give the columns {_COLUMNS}")
    table = checked_table("contracts", given, ["bidder"], _NUMBERS)
    refuse_rows(
        "contracts",
        table["contract_mw"].notna() == table["contract_share"].notna(),
        lambda row: f"{table['bidder'][row]!r} needs either contract_mw or contract_share",
        "Fill in one of them, and leave the other blank",
    )
    return distinct_keys("contracts", given, ["bidder", "auction"], "contract"), table
