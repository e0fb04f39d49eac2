"""The section on the paper's second counterfactual: a floor under every offer."""

from functools import partial

import pandas as pd

from ...solve.auction import AuctionResult
from .. import style
from ..document import Canvas, Figure, Item, Section, Table
from .analysis import Floors
from .parts import PAPER_MISFITS, PREVIEW_ROWS, files_only, how_often, is_energy, price_words

_TITLE = "Bid floors"
_INTRODUCTION = (
    "A floor under every offer can lower the price: if rivals must bid above their bounds, the "
    "price-setter does better to undercut them at the floor. The paper serves it first there. But "
    "no one can bid below a floor, so under pro-rata ties it must share demand with its rivals, "
    "and undercuts less often. Changes are measured from the model's price with no floor, which is "
    "the optimal price wherever an offer set the price. The default floors, 50% and 75% of net "
    "CONE (the net cost of new entry), are those of Schwenen (2011)."
)


def floors_section(result: AuctionResult, floors: Floors) -> Section:
    """Report the chosen floors and the sweep (section 5.4.2)."""
    prices = Table(
        "floors",
        floors.prices,
        "The price in each auction under each floor.",
        max_rows=PREVIEW_ROWS,
        folded=True,
    )
    if floors.chosen is None or floors.sweep is None:
        reason = "No floor is computed, because the curves have no net_cone. Give `net_cone=`."
        findings = [reason] if result.model_fits and result.zero_costs_credible else []
        return Section(_TITLE, files_only([prices]), findings)
    items: list[Item] = [
        _INTRODUCTION,
        Table("floor_summary", floors.chosen, "The effect of each chosen floor."),
        _sweep_figure(result, floors.sweep),
        Table(
            "floor_sweep",
            floors.sweep,
            "The effect of floors from 0 to 150% of net CONE.",
            max_rows=len(floors.sweep),
        ),
        prices,
    ]
    if is_energy(result):
        return Section(_TITLE, files_only(items, PAPER_MISFITS))
    if not result.model_fits:
        reason = "Floors are not shown: they rest on the paper's model, which does not fit here."
        return Section(_TITLE, files_only(items, PAPER_MISFITS), [reason])
    findings = [_finding(result, row) for _, row in floors.chosen.iterrows()]
    return Section(_TITLE, items, [*findings, *_left_out(result, floors.prices)])


def _finding(result: AuctionResult, row: pd.Series) -> str:
    lowered, raised, pro_rata = (
        how_often(int(row[name]), int(row["auctions"]))
        for name in ("lowered", "raised", "lowered_pro_rata")
    )
    floor = f"In the model, a floor at {100 * row['floor_share']:g}% of net CONE"
    if not row["lowered"]:
        return f"{floor} lowers no price, and raises the price {raised}."
    return (
        f"{floor} lowers the equilibrium price {lowered}, by "
        f"{price_words(result, row['mean_fall'])} on average, and raises it {raised}. Under "
        f"pro-rata ties it lowers the price {pro_rata}."
    )


def _left_out(result: AuctionResult, floors: pd.DataFrame) -> list[str]:
    caps = floors["auction"].map(result.curves.set_index("auction")["price_cap"])
    counts = {
        "Auctions with no net_cone, left out of the floors": result.curves["net_cone"].isna().sum(),
        "Auctions in which a chosen floor is above the price cap, and is taken to override it": (
            floors.loc[(floors["floor"] > caps) & floors["price"].notna(), "auction"].nunique()
        ),
        "Auctions in which a chosen floor is above the whole demand curve, and so has no price": (
            floors.loc[floors["price"].isna(), "auction"].nunique()
        ),
    }
    return [f"{what}: {number:,}." for what, number in counts.items() if number]


def _sweep_figure(result: AuctionResult, sweep: pd.DataFrame) -> Figure:
    best = sweep.sort_values("mean_price", kind="stable").iloc[0]
    return Figure(
        "floor_sweep",
        partial(_draw_sweep, sweep, str(result.unit)),
        "The trade-off in setting a floor: how often it moves the price, and how far.",
        alt="Two line charts against the floor as a share of net CONE: the auctions whose price "
        "falls or rises, and the size of the change. The mean price is lowest at a floor of "
        f"{best['floor_share']:.0%}.",
        size=(6.5, 3.3),
        folded=True,
    )


def _draw_sweep(sweep: pd.DataFrame, unit: str, canvas: Canvas) -> None:
    often, far = canvas.subplots(1, 2, sharex=True)
    share = 100 * sweep["floor_share"]
    for column, line, colour, label in (
        ("lowered", "-", style.BLUE, "Price falls"),
        ("lowered_pro_rata", "-.", style.SKY, "Falls under pro-rata ties"),
        ("raised", "--", style.VERMILION, "Price rises"),
    ):
        often.plot(share, 100 * sweep[column] / sweep["auctions"], line, c=colour, label=label)
    often.set(title="How often", ylabel="Auctions (%)")
    far.plot(share, -sweep["mean_fall"], ".-", c=style.BLUE)
    far.plot(share, sweep["mean_rise"], "--", c=style.VERMILION)
    far.plot(share, sweep["mean_change"], ":", c=style.BLACK, label="Mean of all auctions")
    far.set(title="How far", ylabel=f"Change ({unit})")
    for axes in (often, far):
        axes.set_xlabel("Floor (% of net CONE)")
    canvas.legend(loc="outside lower center", ncols=4)
