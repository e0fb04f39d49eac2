"""A floor under every offer (section 5.4.2)."""

import pandas as pd

from .validation import MW_TOLERANCE, PRICE_TOLERANCE


def floor_table(auctions: pd.DataFrame, curves: pd.DataFrame, share: float) -> pd.DataFrame:
    """Return each auction's equilibrium price with a floor at this share of net CONE."""
    floor = share * curves["net_cone"]
    demand = curves["intercept_mw"] - curves["committed_mw"] - curves["slope_mw"] * floor
    above_curve = (floor > curves["max_price"] + PRICE_TOLERANCE) | (demand < -MW_TOLERANCE)
    buys_nothing = above_curve & ~(floor <= curves["min_price"])
    demand = demand.clip(lower=0)
    capacity = auctions["pivotal_mw"]
    without = auctions["optimal_price"].fillna(auctions["price"])

    def outcome(sold_at_floor: pd.Series) -> tuple[pd.Series, pd.Series]:
        undercuts = floor * sold_at_floor > auctions["pivotal_profit"] * (1 + PRICE_TOLERANCE)
        price = auctions["no_withholding_price"].where(undercuts, without).clip(lower=floor)
        return price.mask(buys_nothing), undercuts & ~buys_nothing

    price, undercuts = outcome(capacity.clip(upper=demand))
    price_pro_rata, _ = outcome(capacity * (demand / auctions["offered_mw"]).clip(upper=1))
    table = {
        "auction": auctions["auction"],
        "floor_share": float(share),
        "floor": floor,
        "price": price,
        "price_without_floor": without,
        "undercuts": undercuts,
        "price_pro_rata": price_pro_rata,
    }
    return pd.DataFrame(table)[floor.notna()]


def floor_summary(floors: pd.DataFrame) -> dict[str, float]:
    """Say how often one floor lowers or raises the price, and how far."""
    change = floors["price"] - floors["price_without_floor"]
    falls = -change[change < -PRICE_TOLERANCE]
    rises = change[change > PRICE_TOLERANCE]
    pro_rata = floors["price_pro_rata"] - floors["price_without_floor"]
    return {
        "auctions": len(floors),
        "lowered": len(falls),
        "raised": len(rises),
        "mean_fall": falls.mean(),
        "mean_rise": rises.mean(),
        "mean_price": floors["price"].mean(),
        "mean_change": change.mean(),
        "lowered_pro_rata": (pro_rata < -PRICE_TOLERANCE).sum(),
        "mean_change_pro_rata": pro_rata.mean(),
        "no_price": floors["price"].isna().sum(),
    }
