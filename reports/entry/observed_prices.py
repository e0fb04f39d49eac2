"""The section that sets the model's prices beside those that were observed."""

from ...sweeps.entry.price_check import OBSERVED, PriceCheck
from ..document import Section, Table
from ..formatting import listed
from .analysis import Analysis, Row
from .duration_figures import observed_price_figure


def observed_prices_section(found: Analysis) -> Section | None:
    """Return the means and duration curves of both, and what a store would earn on each."""
    check = found.price_check
    if check is None:
        return None
    observed, model, *_ = check.summary.to_dict("records")
    findings = [_comparison(found, observed, model), *_caveats(found, model["prices"])]
    if "storage_earnings" in observed:
        findings.append(_storage_earnings(found, observed, model))
    items = [observed_price_figure(check.hours, found.money), _table(check)]
    return Section("The model's prices beside the observed", items, findings)


def _table(check: PriceCheck) -> Table:
    return Table(
        "price_check",
        check.summary,
        f"The {OBSERVED} wholesale prices, and the model's in the same hours.",
    )


def _comparison(found: Analysis, observed: Row, model: Row) -> str:
    money = found.money
    return (
        f"In the {observed['hours']:,} hours that have both, the price averages "
        f"{money(model['mean_price'])}/MWh under {model['prices']}, against "
        f"{money(observed['mean_price'])} observed. In the 1% of hours with the highest prices it "
        f"averages {money(model['top_price'])}, against {money(observed['top_price'])}."
    )


def _caveats(found: Analysis, name: str) -> list[str]:
    """Say why the two should agree whatever the model's worth, and why they should not."""
    row = found.rows[name]
    caveats = []
    if found.calibration.fit is not None:
        caveats.append("Supply was fitted to these prices, so agreement is no test of the model.")
    differences = []
    if row["growth"]:
        more_or_less = "more" if row["growth"] > 0 else "less"
        differences.append(f"{100 * abs(row['growth']):.4g}% {more_or_less} demand")
    if round(row["entry_mw"]):
        differences.append(f"{row['entry_mw']:,.0f} MW of new capacity")
    if differences:
        caveats.append(
            f"That scenario has {listed(differences)}, which the observed market did not."
        )
    return [" ".join(caveats)] if caveats else []


def _storage_earnings(found: Analysis, observed: Row, model: Row) -> str:
    on_model = model["storage_earnings"]
    on_observed = observed["storage_earnings"]
    text = (
        f"By buying low and selling high, a MW of storage would earn {found.money(on_model)} a "
        f"year on the model's prices under {model['prices']}, and {found.money(on_observed)} on "
        "the observed ones."
    )
    if on_model < 0.9 * on_observed:
        text += (
            f" That is {on_model / on_observed:.0%} as much, so the model may build too little "
            "storage."
        )
    return text
