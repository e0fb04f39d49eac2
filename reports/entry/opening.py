"""What opens the page: the findings and the figure that answer the reader's question."""

from ...sweeps.entry.sweep import DAYS_PER_YEAR
from ..contents import MAX_HEADLINES
from ..defaults import year_span
from ..document import Figure
from ..formatting import count, listed
from .added_load import cost_finding
from .alternatives import alternative_findings
from .analysis import Analysis
from .bills_figure import bills_figure
from .capacity_market import more_peak_finding, price_change_finding, price_finding
from .gains_figure import gains_figure
from .method import money_in_words
from .storage import storage_findings
from .uncertainty import in_brackets, span_of
from .welfare import net_gain_finding

_FAR_BEYOND_DATA = 5_000  # per MWh


def default_title(found: Analysis) -> str:
    """Return a heading that names the question."""
    if not found.added_load.empty:
        return "What added load costs existing customers"
    if found.curves:
        return "Capacity prices and bills under a demand curve"
    return "Entry, prices and welfare under real-time pricing"


def lead_figure(found: Analysis) -> Figure:
    """Return the picture of the answer."""
    return bills_figure(found) if found.is_about_bills else gains_figure(found)


def headlines(found: Analysis) -> list[str]:
    """Return up to four findings on the question that the inputs ask, and then the limits."""
    if not found.added_load.empty:
        findings = _about_added_load(found)
    elif found.curves:
        findings = _about_curves(found)
    else:
        findings = _about_welfare(found)
    findings = [each for each in findings if each]
    return [*findings[: MAX_HEADLINES - 1], _limits(found)]


def _about_added_load(found: Analysis) -> list[str]:
    baseline = found.added_load["baseline"].iloc[0]
    prices = alternative_findings(found, "capacity_curve")
    if found.rows[found.main]["design"] == "icap":
        prices.insert(0, price_change_finding(found, baseline, found.main))
    remedies = alternative_findings(found, "added_load_off_hours", "rtp_share", "design")
    return [
        f"{cost_finding(found)} This is the main case ({found.main}).",
        " ".join(prices),
        " ".join([*remedies, *storage_findings(found)]),
        _more_peak(found),
    ]


def _about_curves(found: Analysis) -> list[str]:
    name = found.first_icap or found.main
    others = alternative_findings(found, "capacity_curve", "rtp_share", "design")
    others += storage_findings(found)
    if others:
        others.insert(0, f"The main case is {found.main}.")
    return [
        price_finding(found, name),
        _more_peak(found),
        " ".join(others),
        _entry(found, name, with_price=False),
    ]


def _about_welfare(found: Analysis) -> list[str]:
    gains = [net_gain_finding(found, pair) for pair in found.leading_pairs]
    first, *others = (_entry(found, name, with_price=True) for name in found.firsts)
    return [*gains, " ".join([first, *storage_findings(found)]), *([] if gains else others)]


def _more_peak(found: Analysis) -> str:
    name = found.first_icap
    return more_peak_finding(found, name) if name and found.curves else ""


def _entry(found: Analysis, name: str, *, with_price: bool) -> str:
    row = found.rows[name]
    built = f"{row['entry_mw']:,.0f} MW of" if round(row["entry_mw"]) else "no"
    span = in_brackets(span_of(found, "entry_mw", name), "{:z,.0f} MW".format)
    text = f"Under {name}, {built} new capacity is built{span}"
    if not with_price or row["design"] != "icap":
        return f"{text}."
    money = found.money
    span = in_brackets(span_of(found, "capacity_price", name), money.per_day)
    return (
        f"{text}, at a capacity price of {money(row['capacity_price'] / DAYS_PER_YEAR)}/MW-day"
        f"{span}, or {money(row['capacity_price'] / 1e3)}/kW-year."
    )


def _limits(found: Analysis) -> str:
    years = found.years
    weather = "one year's weather" if len(years) == 1 else f"the weather of {year_span(years)}"
    sentences = [
        f"The model has one node, {weather} and perfect foresight.",
        money_in_words(found),
        f"The ranges cover what was varied ({listed(found.ranges.sources)}), and are not "
        "confidence intervals.",
    ]
    for name, result in found.firsts.items():
        prices = result.hours["price"]
        extreme = int((prices > _FAR_BEYOND_DATA).sum())
        if extreme and result.market.price_cap is None:
            sentences.append(
                f"Under {name}, the price is above {found.money(_FAR_BEYOND_DATA)}/MWh in "
                f"{count(extreme, 'hour')}, and reaches {found.money(prices.max())}. Those results "
                "assume that customers respond there as they do at ordinary prices."
            )
    return " ".join(sentences)
