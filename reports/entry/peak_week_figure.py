"""The paper's Figure 4: bids, scarcity rents and adders in the week of highest demand."""

from collections.abc import Mapping
from functools import partial
from typing import TypeAlias

import numpy as np
import pandas as pd

from ...solve.entry.calendar import local_times
from ...solve.entry.market import EntryEquilibrium
from .. import style
from ..document import Canvas, Figure
from .axes import legend_columns, price_scale
from .money import Money

Results: TypeAlias = Mapping[str, EntryEquilibrium]

_WEEK = pd.Timedelta(days=7)


def peak_week_figure(results: Results, money: Money) -> Figure:
    """Return the marginal bid, and what is paid on top of it, around the peak."""
    return Figure(
        "peak_week",
        partial(_draw, results, money.price_unit),
        "The week of highest demand: the marginal energy bid, and what real-time customers pay "
        "on top of it as scarcity rent or capacity adder.",
        "Two panels over seven days. Bids follow the daily cycle; a scarcity rent comes only in "
        "the hours when the reserve binds, while a capacity adder is spread over many hours.",
        size=(6.5, 4.8),
    )


def _draw(results: Results, unit: str, canvas: Canvas) -> None:
    bids, extras = canvas.subplots(2, sharex=True)
    market = next(iter(results.values())).market
    times = local_times(market.shifters.index, market.timezone)
    start = (times[market.shifters.to_numpy().argmax()] - _WEEK / 2).normalize()
    week = (times >= start) & (times < start + _WEEK)
    on_top = []
    for number, (name, result) in enumerate(results.items()):
        hours = result.hours[week]
        extra = (hours["rtp_price"] - hours["marginal_bid"]).to_numpy()
        look = {"color": style.COLOURS[number], "ls": style.LINE_STYLES[number], "lw": 1.2}
        bids.step(times[week], hours["marginal_bid"], where="post", label=name, **look)
        extras.step(times[week], extra, where="post", **look)
        on_top.append(extra)
    price_scale(extras, np.concatenate(on_top))
    bids.set(ylabel=f"Marginal bid ({unit})")
    extras.set(ylabel=f"Rent or adder ({unit})", xlabel=f"Time in {market.timezone}")
    canvas.legend(loc="outside lower center", ncols=legend_columns(results))
