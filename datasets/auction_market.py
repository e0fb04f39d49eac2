"""A simulated capacity market of the size of New York City's, in equilibrium with noise.

Its size, caps, number of bidders and concentration follow the description in Schwenen (2011,
chapter 3), so any likeness to that Table 1 is by design. The constants here are round
assumptions, and none is NYISO's.
"""

import numpy as np
import pandas as pd

from .._core.arrays import Floats
from .._core.bootstrap import generator
from .._core.checks import check_number
from .._core.times.calendar import Calendar
from ..solve.auction.pivotal import monopoly_price, undercutting_bound
from .labels import simulated
from .shipped import parameters

_REFERENCE_PRICE = 14.0  # $/kW-month at the requirement, in the first year
_NET_CONE = 9.0
_YEARLY_RISE = 0.03  # of the reference price
_ZERO_CROSSING = 1.18
_FIRST_SURPLUS = 0.01  # of summer capacity over the requirement
_LAST_SURPLUS = 0.12
_WINTER_SURPLUS = 0.05  # plant can make more in the cold
_BID_NOISE = 0.05


def example_auction(*, seed: int = 0, months: int = 56) -> dict[str, pd.DataFrame]:
    """Return simulated ``offers`` and ``curves`` for monthly auctions from June 2003.

    The market is built on Table 1 of Schwenen (2011, chapter 3), and plays that paper's
    equilibrium. The largest firm asks its optimal price, min((a - K) / 2d, cap), where demand is
    a - d p and rivals offer K. Each rival bids zero or a random share of the highest bid that is
    not worth undercutting, and errs by about 5%, so a few bids are too high. Capacity grows over
    the years; in some early months it is short, and the demand curve sets the price.

    Args:
        seed: Seed of the random draws.
        months: Number of auctions. More months leave the earlier ones as they were.

    Returns:
        ``offers`` (``auction, bidder, price, mw``) and ``curves`` (``auction, intercept_mw,
        slope_mw, price_cap, committed_mw, net_cone, observed_price``), in MW and $/kW-month.

    Examples:
        >>> from peakload.datasets import example_auction
        >>> example_auction(months=2)["curves"]["auction"].tolist()
        ['2003-06', '2003-07']
    """
    check_number("months", months, at_least=1, at_most=1200, whole=True)
    paper = parameters("new-york")
    random = generator(seed)
    periods = pd.period_range(paper["first_month"], periods=int(months), freq="M")
    labels = pd.Series(periods.strftime("%Y-%m"), dtype="str")
    offers = []
    curves = []
    for month, (label, winter) in enumerate(Calendar.of(labels).winter.items()):
        age = min(month / (paper["auctions"] - 1), 1.0)
        most = paper["fewest_bidders"] + age * (paper["most_bidders"] - paper["fewest_bidders"])
        mw, owner = _capacities(random, round(most))
        surplus = _FIRST_SURPLUS + age * (_LAST_SURPLUS - _FIRST_SURPLUS) + winter * _WINTER_SURPLUS
        installed = paper["market_mw"] * (1 + surplus + random.normal(0, 0.01))
        reference = _REFERENCE_PRICE * (1 + _YEARLY_RISE) ** (age * paper["auctions"] // 12)
        curve = {
            "intercept_mw": round(_ZERO_CROSSING * paper["market_mw"], 1),
            "slope_mw": round((_ZERO_CROSSING - 1) * paper["market_mw"] / reference, 3),
            "price_cap": float(paper["winter_price_cap" if winter else "summer_price_cap"]),
            "committed_mw": round(installed - mw.sum(), 1),
            "net_cone": _NET_CONE,
        }
        price, observed = _equilibrium_bids(random, mw, curve)
        bidder = [f"Firm {number + 1:02d}" for number in owner]
        offers.append(pd.DataFrame({"auction": label, "bidder": bidder, "price": price, "mw": mw}))
        curves.append({"auction": label, **curve, "observed_price": observed})
    return simulated(offers=pd.concat(offers, ignore_index=True), curves=pd.DataFrame(curves))


def _capacities(random: np.random.Generator, bidders: int) -> tuple[Floats, list[int]]:
    """Return each step's MW and owner: a large firm first, two middling ones, then a fringe."""
    fringe = [firm for firm in range(3, bidders) if random.random() < 0.75]
    fringe += [firm for firm in fringe if random.random() < 0.25]
    mw = np.concatenate(
        [
            random.uniform(1500, 2200, 1),
            random.uniform(200, 330, 2),
            random.uniform(80, 200, 1),
            1 + random.exponential(10, len(fringe)),
        ]
    )
    return mw.round(1), [0, 1, 1, 2, *fringe]


def _equilibrium_bids(
    random: np.random.Generator, mw: Floats, curve: dict[str, float]
) -> tuple[Floats, float]:
    """Return each step's price, and the price that an operator would publish."""
    intercept = curve["intercept_mw"] - curve["committed_mw"]
    slope = np.array([curve["slope_mw"]])
    capacity = mw[:1]
    rivals = mw[1:]
    left = intercept - rivals.sum(keepdims=True)
    high = np.minimum(
        np.ceil(100 * monopoly_price(left, slope, capacity)) / 100, curve["price_cap"]
    )
    profit = high * np.minimum(capacity, left - slope * high)

    share = np.where(random.random(len(rivals)) < 0.3, 0.0, random.beta(1.5, 0.8, len(rivals)))
    order = np.argsort(share, kind="stable")
    below = np.empty(len(rivals))
    below[order] = np.cumsum(rivals[order]) - rivals[order]
    bound = undercutting_bound(intercept - below, slope, capacity, profit)
    low = np.minimum(share * bound * random.lognormal(0, _BID_NOISE, len(rivals)), high - 0.01)
    published = np.maximum(high, (left - capacity) / slope)
    return np.append(high, low).round(2), round(published.item(), 2)
