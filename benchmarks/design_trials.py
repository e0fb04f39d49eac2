"""The design reports' verdicts, under random arguments, against brute force and plain sums.

These reports solve models and estimate nothing, so a verdict that is ever false is a fault.
"""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd
from harness import Measurement
from verdict_tally import Tally

from peakload import reports
from peakload.reports import Report
from peakload.solve import CapacityDemand

MARKETS = 40
HOURS = pd.date_range("2021", "2023", freq="h", tz="UTC", inclusive="left")
NOISE = re.compile(
    r"\de[-+]\d|\bnan\b|\binf\b|(?:between|from) (\S+) (?:and|to) \1(?![\d.,]*\d| [mb]illion)"
    r"|(?:gains|loses|by) \$?0(?:\.0+)?(?![.\d])"
)


def said(tally: Tally, report: Report) -> str:
    text = " ".join(report.findings)
    tally.claim("design, no finding prints noise", true=not NOISE.search(text))
    return text


def demand_curve(tally: Tally, random: np.random.Generator) -> None:
    past = random.normal(random.uniform(0.95, 1.3), random.uniform(0.01, 0.08), 8)
    shape = {"top_multiple": random.uniform(1.2, 4), "width_ratio": random.uniform(0.5, 8)}
    margin = random.uniform(0.8, 4) * past.std(ddof=1)
    history = pd.DataFrame({"capacity_mw": 1000 * past, "requirement_mw": 1000})
    text = said(tally, reports.demand_curve_report(history=history, reserve_margin=margin, **shape))
    tally.add("demand-curve, never fell short", printed="in none of" in text, true=past.min() >= 1)

    curve = CapacityDemand(reserve_margin=margin, capacity_sd=past.std(ddof=1), **shape).solve()
    paid = curve.price(random.normal(curve.target, curve.capacity_sd, 200_000)).mean()
    tally.claim("demand-curve, a peaker breaks even", true=abs(paid / curve.fixed_cost - 1) < 0.01)
    withheld = np.linspace(0, 1, 20_001)
    revenue = curve.price(curve.target * (1 - 0.2 * withheld)) * (1 - withheld)
    tally.add(
        "demand-curve, withholding gains",
        printed="by withholding" in text and "gains nothing" not in text,
        true=revenue.max() > revenue[0] + 0.005,
    )


def hourly_designs(tally: Tally, random: np.random.Generator) -> None:
    price = random.lognormal(3.5, random.uniform(0.1, 1), len(HOURS))
    prices = pd.DataFrame({"time_utc": HOURS, "price": price})
    strike = random.choice([50, 100, 300, 900])
    cost = random.choice([40, 200, 600])
    example = {
        "withheld_mw": random.choice([1, 50, 300, 900]),
        "raised_price": random.choice([350, 400, 900, 3e3]),
    }

    report = reports.options_report(
        prices=prices, strike_price=strike, marginal_cost=cost, **example
    )
    text = said(tally, report)
    tally.add("options, paid nothing", printed="paid nothing" in text, true=price.max() <= strike)
    rent, owed = (
        pd.Series(np.maximum(price - level, 0)).groupby(HOURS.year).sum()
        for level in (cost, strike)
    )
    change = (rent - owed).std() - rent.std()
    for word, true in (("falls", change < 0), ("rises", change > 0)):
        tally.add(f"options, a peaker's risk {word}", printed=f"rent {word}" in text, true=true)

    sold = 1000 - example["withheld_mw"]
    gain = sold * (example["raised_price"] - 50) - 1000 * (350 - 50)
    gain -= 1000 * (max(example["raised_price"] - strike, 0) - max(350 - strike, 0))
    printed = re.search(r"and gains \S+( million)? with it", report.sections[-1].items[0])
    tally.add("options and payments, withholding still gains", printed=printed, true=gain > 0)

    text = said(tally, reports.payments_report(prices=prices, marginal_cost=cost, **example))
    tally.add("payments, no rent", printed="no peak energy rent" in text, true=price.max() <= cost)


def duopoly(tally: Tally, random: np.random.Generator) -> None:
    large = random.uniform(0.2, 0.6)
    small = min(large * random.uniform(0.65, 1), 1 - large)
    report = reports.duopoly_report(
        small_capacity=small,
        large_capacity=large,
        capacity_price_cap=random.choice([0, 1, 50, 500]),
        requirement=random.choice([random.uniform(large + 0.01, 1), 1, 1]),
        draws=100,
    )
    text = said(tally, report)
    offer = np.linspace(0, small, 20_001)
    profit = offer**2 / 2 + offer * large * (1 - (offer / large) ** 2)
    tally.add(
        "duopoly, the small firm withholds",
        printed="market the small firm withholds" in text,
        true=offer[profit.argmax()] < small,
    )
    before, after = (row for _, row in report.tables["outcomes"].iterrows())
    for verdict, true in (
        ("blackout probability falls", after.blackout_probability < before.blackout_probability),
        ("consumers pay rises", after.consumer_payment > before.consumer_payment),
    ):
        tally.add(f"duopoly, {verdict}", printed=verdict in text, true=true)


def metering(tally: Tally, random: np.random.Generator) -> None:
    small, large = np.sort(random.uniform(0.05, 2.4, 2))
    share = random.integers(1, 100) / 100
    report = reports.metering_report(small_capacity=small, large_capacity=large, rtp_shares=[share])
    text = said(tally, report)
    by_shock = report.tables["wholesale"].groupby("rtp_share")
    before, after = by_shock["welfare"].apply(lambda welfare: np.trapezoid(welfare, dx=0.01))
    if abs(after - before) > 0.005:  # a coarse sum over shocks cannot judge a smaller change
        for word, true in (("rises", after > before), ("falls", after < before)):
            tally.add(f"metering, welfare {word}", printed=f"welfare {word}" in text, true=true)

    sentence = re.search(r"With ([\d%, toand]+), high demand", text)
    runs = re.findall(r"(\d+)%(?: to (\d+)%)?", sentence[1]) if sentence else []
    named = any(int(low) <= round(100 * share) <= int(high or low) for low, high in runs)
    peak = by_shock.get_group(share).iloc[-1]
    cut_off = peak["retail_served"] == 0 and peak["retail_unserved"] > 0
    tally.add("metering, retail customers go without power", printed=named, true=cut_off)


def error_rates() -> Iterator[Measurement]:
    random = np.random.default_rng(0)
    tally = Tally()
    for trial in (demand_curve, hourly_designs, duopoly, metering):
        for _ in range(MARKETS):
            trial(tally, random)
    return tally.measurements()
