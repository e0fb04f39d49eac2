"""Choosing which scenarios of a sweep to draw, and the paper's Figure 8."""

from dataclasses import replace
from functools import partial

import pandas as pd

from ...estimate.entry.supply_fit import SupplyFit
from ...sweeps.entry.sweep import EntrySweep
from .. import style
from ..document import Canvas, Figure
from . import figures

_PAPERS_SHARES = [0.1, 0.2]


def main_scenarios(sweep: EntrySweep) -> pd.DataFrame:
    """Return the first scenario of each design and share."""
    return sweep.scenarios.drop_duplicates(["design", "rtp_share"])


def market_figures(sweep: EntrySweep, fit: SupplyFit | None) -> list[Figure]:
    """Return Figures 2 and 4 to 7, for at most two shares under each design."""
    rows = main_scenarios(sweep)
    shares = sorted(set(rows["rtp_share"]))
    drawn = _PAPERS_SHARES if set(_PAPERS_SHARES) <= set(shares) else [shares[0], shares[-1]]
    rows = rows[rows["rtp_share"].isin(drawn)]
    results = {name: sweep.market(name).solve() for name in rows["scenario"]}
    market = next(iter(results.values())).market
    last = rows.drop_duplicates("design", keep="last")["scenario"]
    icap = rows.loc[rows["design"] == "icap", "scenario"]
    peak_hour = figures.peak_hour_figure({name: results[name] for name in icap} or results)
    return [
        *([] if market.supply is None else [figures.supply_figure(market, fit)]),
        figures.week_figure({name: results[name] for name in last}),
        figures.price_figure(results),
        replace(peak_hour, folded=True),
        replace(figures.quantity_figure(results), folded=True),
    ]


def by_share(sweep: EntrySweep) -> pd.DataFrame:
    """Return Figure 8's series, by share. One that the sweep cannot give is empty."""
    rows = main_scenarios(sweep).set_index("rtp_share").sort_index()
    icap, energy = (rows[rows["design"] == design] for design in ("icap", "energy-only"))
    gains = sweep.welfare.set_index(["baseline", "scenario"])["net_gain"].to_dict()
    switch = {
        share: gains.get((old, new), -gains.get((new, old), float("nan")))
        for share, old in icap["scenario"].items()
        if (new := energy["scenario"].get(share))
    }
    series = {
        "max_price": energy["max_price"],
        "entry_change_mw": energy["entry_mw"] - icap["entry_mw"],
        "design_gain": pd.Series(switch, dtype=float),
    }
    for name, design in {"icap_gain": icap, "energy_only_gain": energy}.items():
        names = design["scenario"]
        steps = [gains.get((names.iloc[0], each), float("nan")) for each in names.iloc[1:]]
        series[name] = pd.Series([0.0, *steps][: len(names)], names.index, dtype=float)
    return pd.DataFrame(series).sort_index().rename_axis("rtp_share")


def share_figure(series: pd.DataFrame) -> Figure:
    """Return Figure 8: the peak price, entry and welfare as real-time pricing spreads."""
    return Figure(
        "shares",
        partial(_draw_shares, series),
        "Effects of the share of customers on real-time pricing. Each mark is an equilibrium; "
        "gains within a design are measured from its lowest share.",
        "Panels of the energy-only peak price, entry and welfare gains against the share.",
        size=(7.5, 3.4),
        folded=len(series) < 3,  # two shares show no more than the table does
    )


def _draw_shares(series: pd.DataFrame, canvas: Canvas) -> None:
    known = series.dropna(axis="columns", how="all")
    panels = {
        "Energy-only peak price ($/MWh)": {"max_price": ("", 1, style.VERMILION)},
        "Entry, energy only less ICAP (MW)": {"entry_change_mw": ("", 1, style.BLACK)},
        "Welfare gain ($ million a year)": {
            "design_gain": ("From ICAP to energy only", 1e6, style.BLACK),
            "icap_gain": ("Real-time pricing, ICAP", 1e6, style.BLUE),
            "energy_only_gain": ("Real-time pricing, energy only", 1e6, style.VERMILION),
        },
    }
    panels = {label: lines for label, lines in panels.items() if lines.keys() & set(known)}
    every = canvas.subplots(1, len(panels), squeeze=False)[0]
    for axes, (label, lines) in zip(every, panels.items(), strict=True):
        for marker, (column, (name, unit, colour)) in zip("os^", lines.items(), strict=False):
            if column in known:
                values = known[column].dropna() / unit
                axes.plot(100 * values.index, values, marker=marker, ms=3, color=colour, label=name)
        if "max_price" in lines and known["max_price"].max() > 10 * known["max_price"].min() > 0:
            axes.set_yscale("log")
            axes.minorticks_off()
        axes.locator_params(axis="x", nbins=5, integer=True)
        axes.set(xlabel="On real-time pricing (%)", ylabel=label)
    canvas.legend(loc="outside lower center", ncols=3)
