"""The section on when prices stood above the competitive price."""

from functools import partial

import numpy as np
import pandas as pd

from ...estimate.auction.withholding import Withholding
from ...solve.auction import AuctionResult
from ..contents import Axes
from ..document import Canvas, Figure, Item, Section, Table
from ..formatting import listed
from .parts import files_only, money_words, price_words, share_words
from .price_lines import draw_line, legend_below
from .references import (
    COLOURS,
    WHAT_WAS_SEEN,
    named_bidders,
    naming_references,
    of_reference,
    side_by_side,
)

_TITLE = "When those offers mattered"
_DAYS_NAMED = 2
_EPISODES_SHOWN = 5
_FEWEST_FOR_FIFTHS = 10
_MOST_TICKS = 3


def times_section(result: AuctionResult, found: Withholding) -> Section:
    """Report the overpayment by day, time of day and tightness, and the episodes.

    Unless a reference names someone, there is nothing to date, and only the files are written.
    """
    tables = [_episodes_table(found), *_totals_tables(result, found)]
    naming = naming_references(found)
    if not naming or len(result.auctions) == 1:
        return Section(_TITLE, files_only(tables))
    items: list[Item] = [*_times_figure(result, found), *tables]
    return Section(_TITLE, items, [_finding(result, found, each) for each in naming])


def _finding(result: AuctionResult, found: Withholding, reference: str) -> str:
    shares = [*_days_words(found, reference), *_tightness_words(result, found, reference)]
    sentences = []
    if shares:
        sentences.append(f"Of the overpayment by {reference}, {', and '.join(shares)}.")
    times = of_reference(found.by_time_of_day, reference)
    if len(times) > 1 and found.by_day["day"].nunique() > 1:
        peak = times["time_of_day"].iloc[times["overpayment"].argmax()]
        sentences.append(f"By time of day it was largest at {peak}.")
    sentences += _episode_words(result, found, reference)
    return " ".join(sentences) or f"By {reference}, no run of auctions stands out."


def _days_words(found: Withholding, reference: str) -> list[str]:
    days = of_reference(found.by_day, reference)
    if len(days) <= 2 * _DAYS_NAMED or not _shares_add_up(days):
        return []
    largest = days[days["overpayment"] > 0].nlargest(_DAYS_NAMED, "overpayment").sort_index()
    share = share_words(largest["share_of_overpayment"].sum())
    return [f"{share} fell on {listed(largest['day'])}, out of {len(days):,} days"]


def _tightness_words(result: AuctionResult, found: Withholding, reference: str) -> list[str]:
    fifths = of_reference(found.by_tightness, reference)
    if len(result.auctions) < _FEWEST_FOR_FIFTHS or len(fifths) < 2 or not _shares_add_up(fifths):
        return []
    tightest = fifths.iloc[0]
    auctions = share_words(tightest["auctions"] / len(result.auctions))
    share = share_words(tightest["share_of_overpayment"])
    if tightest["share_of_overpayment"] < tightest["auctions"] / len(result.auctions):
        share = f"only {share}"
    return [f"{share} fell in the {auctions} of auctions with the least spare capacity"]


def _shares_add_up(totals: pd.DataFrame) -> bool:
    """Under elastic demand some overpayments are negative, and shares of their sum mislead."""
    return bool((totals["overpayment"] >= 0).all() and totals["overpayment"].sum() > 0)


def _episode_words(result: AuctionResult, found: Withholding, reference: str) -> list[str]:
    episodes = of_reference(_episodes_of_the_named(found), reference)
    if episodes.empty or not episodes["overpayment"].iloc[0] > 0:
        return []
    episode = episodes.iloc[0]
    when = f"ran from {episode['first_auction']} to {episode['last_auction']}"
    if episode["auctions"] == 1:
        when = f"was {episode['first_auction']}"
    words = (
        f"The costliest episode ({money_words(result, episode['overpayment'])}) {when}, when the "
        f"price reached {price_words(result, episode['highest_price'])}"
    )
    if pd.isna(episode["bidder"]):
        return [f"{words}."]
    has_unit = pd.notna(episode["unit"]) and episode["unit"] != episode["bidder"]
    unit = f", above all at {episode['unit']}" if has_unit else ""
    return [f"{words}. The offers that raised it most were {episode['bidder']}'s{unit}."]


def _episodes_of_the_named(found: Withholding) -> pd.DataFrame:
    """Blank a bidder that the test does not name: one episode is too little to go on."""
    episodes = found.episodes.copy()
    for reference in found.references["reference"]:
        unnamed = ~episodes["bidder"].isin(named_bidders(found, reference)["bidder"])
        episodes.loc[unnamed & (episodes["reference"] == reference), ["bidder", "unit"]] = None
    return episodes


def _episodes_table(found: Withholding) -> Table:
    columns = ["reference", "first_auction", "last_auction", "highest_price", "output_gap_mw"]
    shown = _episodes_of_the_named(found).groupby("reference").head(_EPISODES_SHOWN)
    return Table(
        "episodes",
        found.episodes,
        "The costliest episodes: runs of auctions well above the competitive price.",
        display=shown[[*columns, "overpayment", "bidder", "unit"]],
        note="The bidder and unit are those whose own offers raised prices most, if that bidder is "
        f"named. {WHAT_WAS_SEEN}",
        on_page=len(shown) > 0,
    )


def _totals_tables(result: AuctionResult, found: Withholding) -> list[Table]:
    columns = {
        "competitive_price": (f"competitive price ({result.unit})", ",.2f"),
        "output_gap_mw": ("output gap (MW)", ",.0f"),
        "overpayment": (f"overpayment ({result.unit.currency})", ",.0f"),
        "share_of_payments": ("share of payments", ".1%"),
    }
    groupings = [
        ("day", found.by_day, ["day"]),
        ("time_of_day", found.by_time_of_day, ["time_of_day"]),
        ("tightness", found.by_tightness, ["tightness", "slack_low", "slack_high"]),
    ]
    tables = []
    for name, frame, keys in groupings:
        table = Table(
            f"withholding_by_{name}",
            frame,
            f"The overpayment by {name.replace('_', ' ')}.",
            note=f"Prices and MW are means. {WHAT_WAS_SEEN}",
            max_rows=31,
            folded=True,
            on_page=len(frame) > 0,
        )
        tables.append(side_by_side(table, frame, [*keys, "price"], columns))
    return tables


def _times_figure(result: AuctionResult, found: Withholding) -> list[Figure]:
    panels = {"day": found.by_day, "time_of_day": found.by_time_of_day}
    if len(result.auctions) >= _FEWEST_FOR_FIFTHS:
        panels["tightness"] = found.by_tightness
    panels = {key: table for key, table in panels.items() if table[key].nunique() > 1}
    if not panels:
        return []
    by = listed(key.replace("_", " ") for key in panels)
    figure = Figure(
        "overpayment",
        partial(_draw, panels, str(result.unit)),
        f"How far the mean price stood above the competitive price, by {by}.",
        alt=f"Line charts of the price less the competitive price by {by}, for each reference.",
        size=(6.5, 2.9),
    )
    return [figure]


def _draw(panels: dict[str, pd.DataFrame], unit: str, canvas: Canvas) -> None:
    grid = canvas.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, (key, table) in zip(grid, panels.items(), strict=True):
        for reference in table["reference"].unique():
            rows = of_reference(table, reference).reset_index()
            excess = rows["price"] - rows["competitive_price"]
            draw_line(axes, excess, f"By {reference}", COLOURS[reference])
        _label_groups(axes, key, table[key].drop_duplicates())
    grid[0].set_ylabel(f"Price impact ({unit})")
    grid[0].set_ylim(bottom=0)
    legend_below(canvas, grid[0])


def _label_groups(axes: Axes, key: str, groups: pd.Series) -> None:
    if key == "tightness":
        axes.set_xticks([0, len(groups) - 1], ["Tightest", "Slackest"])
        axes.set_xlabel("Fifths of the auctions")
        return
    ticks = np.arange(0, len(groups), -(-len(groups) // _MOST_TICKS))
    axes.set_xticks(ticks, groups.iloc[ticks].tolist(), rotation=25, ha="right")
    axes.set_xlabel(key.replace("_", " ").capitalize())
