"""Boom and Schwenen's figures that no command draws."""

from ....solve.games.wholesale import CASES
from ... import style
from ...document import Canvas, Figure
from ...games.metering.regions import plot_map
from ...games.metering.welfare import SHARE_AXIS, plot_welfare
from .metering_examples import AUCTION, PRICE_CLASSES, SHARE, SUFFICIENCY, MeteringExamples


def demand_figure(found: MeteringExamples) -> Figure:
    """Draw total demand (figure 2) and the critical retail prices (figure 4)."""

    def draw(canvas: Canvas) -> None:
        left, right = canvas.subplots(1, 2)
        left.plot(found.demand, found.demand.index)
        left.set(title="Total demand", xlabel="Quantity", ylabel="Wholesale price")
        critical = found.critical_prices
        for label, line in zip(critical, style.LINE_STYLES, strict=False):
            right.plot(100 * critical.index, critical[label], line, label=label)
        right.set(title="Critical retail prices", xlabel=SHARE_AXIS, ylim=(0, 2.8))
        right.set_ylabel("Retail price")
        right.legend(loc="upper right")

    return Figure(
        "metering_demand",
        draw,
        f"Boom and Schwenen (2011), figures 2 and 4, at a shock of {AUCTION.shock}. Demand is "
        f"drawn with {SHARE:.0%} on meters and a retail price of {AUCTION.retail_price}.",
        "Left, demand drops where retailers leave. Right, three critical retail prices against the "
        "share of consumers on meters.",
        size=(6.5, 3.0),
    )


def auction_figure(found: MeteringExamples) -> Figure:
    """Map the auction's prices (figure 3) and the cases of proposition 1 over both capacities."""

    def draw(canvas: Canvas) -> None:
        left, right = canvas.subplots(1, 2)
        plot_map(left, found.price_classes, PRICE_CLASSES)
        plot_map(right, found.cases, CASES)
        for axes, title in ((left, "Wholesale price"), (right, "Case of proposition 1")):
            axes.set_title(title)
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), handlelength=1)

    return Figure(
        "metering_auction",
        draw,
        f"Boom and Schwenen (2011), figure 3, with {SHARE:.0%} on meters, a retail price of "
        f"{AUCTION.retail_price} and a shock of {AUCTION.shock}.",
        "Two maps over the firms' capacities. The price falls in steps as the smaller capacity "
        "grows, and two equilibria exist when the firms are alike.",
        size=(7.0, 2.7),
    )


def roll_out_figure(found: MeteringExamples) -> Figure:
    """Draw welfare by capacity region (figures 6 and 7) and where capacity suffices (8)."""

    def draw(canvas: Canvas) -> None:
        *panels, last = canvas.subplots(2, 2).flat
        for axes, ((small, large), spread) in zip(panels, found.roll_outs.items(), strict=True):
            plot_welfare(axes, spread)
            name = str(spread.at[SHARE, "region"]).capitalize()
            axes.set(title=f"{name}: {small}, {large}", xlabel=SHARE_AXIS, xticks=[0, 50, 100])
            axes.set_ylabel("Expected value")
            axes.locator_params(axis="y", nbins=4)
        plot_map(last, found.sufficiency, SUFFICIENCY)
        last.set_title("Capacity at the peak")
        handles = [*panels[0].get_lines(), *last.get_legend_handles_labels()[0]]
        canvas.legend(handles=handles, loc="outside lower center", ncols=5)

    return Figure(
        "metering_roll_out",
        draw,
        "Boom and Schwenen (2011), figures 6, 7 and 8. Titles give the region and the two "
        f"capacities. Regions and the last panel are those with {SHARE:.0%} on meters. The "
        "paper's welfare analysis covers only capacities that suffice for demand at the retail "
        "price under every shock.",
        "Welfare, consumer surplus and profit against the share on meters in three markets. With "
        "ample capacity, welfare dips once the wholesale price can exceed the retail price.",
        size=(6.5, 4.6),
    )
