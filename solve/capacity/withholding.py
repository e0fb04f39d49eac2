"""What withholding energy earns a supplier, with and without a call option on its capacity."""

from dataclasses import dataclass

from ..._core.checks import check_number
from ..._core.display import Displayable
from .validation import HIGHEST_PRICE


@dataclass(frozen=True, repr=False, eq=False)
class WithholdingGain(Displayable):
    """The gain from withholding, in $ for the hour; a loss is negative.

    Attributes:
        unhedged_gain: With no option.
        hedged_gain: With the option, counting the margin forgone on the idle capacity.
        shortfall_payment: What the supplier owes on the part of the option that it does not cover.
        warnings: Empty, as the result is exact. Every result has this field.
    """

    unhedged_gain: float
    hedged_gain: float
    shortfall_payment: float
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class EnergyWithholding:
    """One hour in which a supplier keeps capacity idle to raise the price.

    The gain is the change in its profit, where the last term is what it owes on a call option::

        output x (price - marginal_cost) - hedged MW x max(price - strike_price, 0)

    A reliability option and the deduction of peak energy rent are the same call option, the second
    struck at the benchmark peaker's marginal cost. The defaults are the example in section 3e of
    Cramton, Ockenfels and Stoft (2013).

    Attributes:
        capacity_mw: What the supplier could produce.
        withheld_mw: What it keeps idle.
        marginal_cost: Its cost, in $/MWh.
        competitive_price: The price if it produces everything, in $/MWh.
        raised_price: The price if it withholds, in $/MWh.
        strike_price: P_STRIKE, in $/MWh.
        hedged_share: The option's size (C_LS) as a share of ``capacity_mw``.

    Examples:
        >>> from peakload.solve import EnergyWithholding
        >>> gain = EnergyWithholding().solve()
        >>> gain.unhedged_gain, gain.hedged_gain
        (2400000.0, -300000.0)
    """

    capacity_mw: float = 1000.0
    withheld_mw: float = 100.0
    marginal_cost: float = 50.0
    competitive_price: float = 350.0
    raised_price: float = 3050.0
    strike_price: float = 350.0
    hedged_share: float = 1.0

    def __post_init__(self) -> None:
        check_number("capacity_mw", self.capacity_mw, above=0)
        check_number(
            "withheld_mw",
            self.withheld_mw,
            above=0,
            at_most=self.capacity_mw,
            why="a supplier withholds a part of its own capacity",
        )
        check_number("marginal_cost", self.marginal_cost)
        check_number(
            "competitive_price",
            self.competitive_price,
            at_least=self.marginal_cost,
            why="the supplier would otherwise run in full, so the price covers its marginal cost",
        )
        check_number(
            "raised_price",
            self.raised_price,
            at_least=self.competitive_price,
            at_most=HIGHEST_PRICE,
            why="withholding does not lower the price",
        )
        check_number("strike_price", self.strike_price, at_least=0)
        check_number("hedged_share", self.hedged_share, at_least=0)

    def solve(self) -> WithholdingGain:
        """Compare the hour's profit with and without withholding."""
        before = self.capacity_mw * (self.competitive_price - self.marginal_cost)
        sold = self.capacity_mw - self.withheld_mw
        gain = sold * (self.raised_price - self.marginal_cost) - before
        hedged = self.hedged_share * self.capacity_mw
        payout_before = max(self.competitive_price - self.strike_price, 0)
        payout_after = max(self.raised_price - self.strike_price, 0)
        return WithholdingGain(
            unhedged_gain=gain,
            hedged_gain=gain - hedged * (payout_after - payout_before),
            shortfall_payment=max(hedged - sold, 0) * payout_after,
        )
