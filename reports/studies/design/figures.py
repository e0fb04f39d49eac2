"""The papers' figures, redrawn at parameters that each caption states."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...._core.arrays import Floats
from ....solve.capacity.demand_curve import CapacityDemand
from ....solve.games.duopoly import Duopoly
from ....solve.games.metering import MeteringMarket
from ....solve.games.wholesale import CASES, Wholesale, equilibrium_market
from ... import style
from ...capacity.demand_curve.analysis import FEATURED_SHARE
from ...capacity.demand_curve.clearing import clearing_figure
from ...capacity.demand_curve.curve import curve_figure
from ...document import Canvas, Figure, Section
from ...games.duopoly.analysis import reactions
from ...games.duopoly.offers import supply_figure
from ...games.metering.analysis import capacity_grid, retail_regions
from ...games.metering.regions import plot_map, regions_figure
from ...games.metering.welfare import SHARE_AXIS, plot_welfare

_SHARE = 0.8
_AUCTION = Wholesale(
    small_capacity=0.0, large_capacity=2.0, rtp_share=_SHARE, retail_price=0.15, shock=0.5
)
_PRICES = ("zero", "below retail", "at retail", "above retail", "all capacity sold")
_CAPACITIES = ((1.2, 1.5), (0.8, 1.2), (0.05, 1.8))


def sections() -> list[Section]:
    """Return the figures of the papers that have quantitative ones."""
    curve, duopoly = CapacityDemand().solve(), Duopoly()
    sizes = f"{duopoly.small_capacity:.0%} and {duopoly.large_capacity:.0%} of peak demand"
    clearing = clearing_figure(curve, curve.withholding([FEATURED_SHARE]).iloc[0])
    capacity = [
        _as_printed(curve_figure(curve), "capacity", "Cramton and Stoft (2005), figures 2 and 3"),
        _as_printed(clearing, "capacity", "Cramton and Stoft (2005), figure 4"),
    ]
    supply = _as_printed(
        supply_figure(duopoly, duopoly.solve(), reactions(duopoly)),
        "duopoly",
        f"Schwenen (2011), figure 2, with capacities of {sizes}",
    )
    regions = _as_printed(
        regions_figure(retail_regions(_SHARE), _SHARE),
        "metering",
        "Boom and Schwenen (2011), figure 5",
    )
    metering = [_demand_figure(), _auction_figure(), regions, _roll_out_figure()]
    finding = (
        "The figures are redrawn from the models. The two games name no parameters, so only the "
        "shapes of their figures can be compared with the printed ones."
    )
    figures = [replace(figure, folded=True) for figure in (*capacity, supply, *metering)]
    return [Section("The papers' figures", figures, [finding])]


def _as_printed(figure: Figure, prefix: str, label: str) -> Figure:
    """Give a command's figure the number that it has in the paper."""
    caption = f"{label}. {figure.caption}"
    return replace(figure, name=f"{prefix}_{figure.name}", caption=caption)


def _demand_figure() -> Figure:
    """Draw total demand (figure 2) and the critical retail prices (figure 4)."""

    def draw(canvas: Canvas) -> None:
        left, right = canvas.subplots(1, 2)
        prices = np.linspace(0, 2, 801)
        left.plot(_AUCTION.demand(prices), prices)
        left.set(title="Total demand", xlabel="Quantity", ylabel="Wholesale price")
        shares, retail = np.linspace(0.001, 1, 200), np.linspace(0, 2.05, 400)[:, None]
        market = replace(_AUCTION, rtp_share=shares, retail_price=retail)
        conditions = {
            "Below it, wholesale can be higher": market.price > retail,
            "Below it, wholesale can be equal": market.price >= retail,
            "Below it, retail customers buy": market.retail_demand > 0,
        }
        for (label, holds), line in zip(conditions.items(), style.LINE_STYLES, strict=False):
            right.plot(100 * shares[:-1], (retail * holds).max(axis=0)[:-1], line, label=label)
        right.set(title="Critical retail prices", xlabel=SHARE_AXIS, ylim=(0, 2.8))
        right.set_ylabel("Retail price")
        right.legend(loc="upper right")

    return Figure(
        "metering_demand",
        draw,
        f"Boom and Schwenen (2011), figures 2 and 4, at a shock of {_AUCTION.shock}. Demand is "
        f"drawn with {_SHARE:.0%} on meters and a retail price of {_AUCTION.retail_price}.",
        "Left, demand drops where retailers leave. Right, three critical retail prices against the "
        "share of consumers on meters.",
        size=(6.5, 3.0),
    )


def _auction(small: Floats, large: Floats) -> Wholesale:
    return replace(_AUCTION, small_capacity=small, large_capacity=large)


def _price_class(small: Floats, large: Floats) -> NDArray[np.str_]:
    market = _auction(small, large)
    price, retail = market.price, market.retail_price
    conditions = [~market.has_spare, price == 0, price < retail, price == retail]
    return np.select(conditions, [_PRICES[-1], *_PRICES[:3]], _PRICES[3])


def _auction_figure() -> Figure:
    """Map the auction's prices (figure 3) and the cases of proposition 1 over both capacities."""

    def draw(canvas: Canvas) -> None:
        left, right = canvas.subplots(1, 2)
        plot_map(left, capacity_grid(_price_class, 1.8), _PRICES)
        plot_map(right, capacity_grid(lambda small, large: _auction(small, large).case, 1.8), CASES)
        for axes, title in ((left, "Wholesale price"), (right, "Case of proposition 1")):
            axes.set_title(title)
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), handlelength=1)

    return Figure(
        "metering_auction",
        draw,
        f"Boom and Schwenen (2011), figure 3, with {_SHARE:.0%} on meters, a retail price of "
        f"{_AUCTION.retail_price} and a shock of {_AUCTION.shock}.",
        "Two maps over the firms' capacities. The price falls in steps as the smaller capacity "
        "grows, and two equilibria exist when the firms are alike.",
        size=(7.0, 2.7),
    )


def _enough(small: Floats, large: Floats) -> NDArray[np.str_]:
    at_peak = replace(equilibrium_market(small, large, _SHARE), shock=1.0)
    return np.where(at_peak.covers_retail, "suffices", "falls short")


def _roll_out_figure() -> Figure:
    """Draw welfare by capacity region (figures 6 and 7) and where capacity suffices (8)."""

    def draw(canvas: Canvas) -> None:
        *panels, last = canvas.subplots(2, 2).flat
        for axes, (small, large) in zip(panels, _CAPACITIES, strict=True):
            model = MeteringMarket(small_capacity=small, large_capacity=large)
            spread = model.sweep(np.arange(101) / 100)
            plot_welfare(axes, spread)
            name = str(spread.at[_SHARE, "region"]).capitalize()
            axes.set(title=f"{name}: {small}, {large}", xlabel=SHARE_AXIS, xticks=[0, 50, 100])
            axes.set_ylabel("Expected value")
            axes.locator_params(axis="y", nbins=4)
        plot_map(last, capacity_grid(_enough, 2.0), ("falls short", "suffices"))
        last.set_title("Capacity at the peak")
        handles = [*panels[0].get_lines(), *last.get_legend_handles_labels()[0]]
        canvas.legend(handles=handles, loc="outside lower center", ncols=5)

    return Figure(
        "metering_roll_out",
        draw,
        "Boom and Schwenen (2011), figures 6, 7 and 8. Titles give the region and the two "
        f"capacities. Regions and the last panel are those with {_SHARE:.0%} on meters. The "
        "paper's welfare analysis covers only capacities that suffice for demand at the retail "
        "price under every shock.",
        "Welfare, consumer surplus and profit against the share on meters in three markets. With "
        "ample capacity, welfare dips once the wholesale price can exceed the retail price.",
        size=(6.5, 4.6),
    )
