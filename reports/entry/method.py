"""The entry report's method and limits, and the origin of the defaults that it applied."""

from ..._core.messages import Message
from ..._core.pjm_defaults import POPULATION, RETAIL_PRICE
from ...datasets.pjm import pjm_technologies
from ...datasets.shipped import parameters
from ...solve.entry.calendar import local_times
from ...solve.technology import Technology
from ...sweeps.entry.ranges import DEMAND, YEARS
from ..defaults import Default, dated_defaults, year_span
from ..formatting import listed, money
from .analysis import Analysis

MODEL = (
    "The model is Allcott's (2012). Plants enter until no more would profit, or up to any limit; "
    "every hour then clears competitively, and retailers break even. Under ICAP a capacity price "
    "brings in enough to meet the reserve margin and is recovered through an adder. Under energy "
    "only the price rises above the marginal bid whenever the margin binds. Every hour is solved, "
    "and sums are scaled to a year of 8,760 hours."
)

_CURVE = (
    "A demand curve, as in Cramton and Stoft (2005), replaces the fixed requirement. The "
    "requirement is the highest hour's demand, times one plus the reserve margin, times the "
    "incumbents' credit, so unlike an operator's forecast it responds to prices. The price is read "
    "from the curve at accredited capacity over that requirement. The model puts no value on spare "
    "capacity, so a shortfall looks like a saving, and curves are never ranked by welfare."
)
_ADDED_LOAD = (
    "Added load is constant and does not respond to prices. It pays the hourly price and the "
    "adder, and its hours off are those in which other demand is highest. It leaves the supply "
    "curve as it is. Existing customers are all the others."
)
_LIMITS = (
    "The market is one node, with no transmission limits, ramping, exit or market power. The hours "
    "given stand for every year, so there is no other weather and no unplanned outage. Investors "
    "and storage foresee every price. Bills cover wholesale energy and capacity, and leave out "
    "networks, taxes and contracts."
)

# The other defaults describe customers or rules, and belong to no one year.
_DATED = ("technologies", "retail_price", "population", "growth")
_IN_DOLLARS = ("technologies", "retail_price", "value_of_lost_load")


def method(found: Analysis) -> list[str]:
    """Return the model, what was assumed, where the defaults come from, and the ranges' method."""
    paragraphs = [MODEL]
    if found.curves:
        paragraphs.append(_CURVE)
    if not found.added_load.empty:
        paragraphs.append(_ADDED_LOAD)
    paragraphs += [_LIMITS, *found.calibration.notes, _assumptions(found)]
    defaults = _defaults_in_use(found)
    if defaults:
        origins = "; ".join(f"{each.words} ({each.origin})" for each in defaults)
        paragraphs.append(f"These defaults are from Allcott (2012), on PJM: {origins}.")
    return [*paragraphs, f"{_alternatives(found)} {found.ranges.method}"]


def money_in_words(found: Analysis) -> str:
    """Name the currency, and the years of the prices and the costs."""
    origins = ["plants' costs are as given"]
    if _has_the_papers_costs(found):
        origins = ["plants' costs are in US dollars of 2011"]
    if found.calibration.supply is not None and not found.inputs.simulated:
        kind = "offers are as given"
        if found.calibration.fit is not None:
            fitted = local_times(found.calibration.fit.hours.index, found.first.market.timezone)
            kind = f"prices are of {year_span(fitted.year.unique().tolist())}"
        origins.insert(0, kind)
    return f"Money is in {found.money.words}, not adjusted for inflation: {listed(origins)}."


def outdated(found: Analysis) -> list[Message]:
    """Warn if the defaults of 2011 meet data from other years."""
    dated = [each for each in _defaults_in_use(found) if each.argument in _DATED]
    warnings = dated_defaults(dated, found.years, "PJM", parameters("pjm")["years"])
    advice = ""
    if _has_the_papers_costs(found):
        advice = " 'peakload example pjm' writes today's costs and settings to start from."
    return [Message("dated-defaults", f"{warning}{advice}") for warning in warnings]


def foreign_defaults(found: Analysis) -> list[Message]:
    """Warn if defaults in US dollars meet inputs in another currency."""
    in_dollars = [each for each in _defaults_in_use(found) if each.argument in _IN_DOLLARS]
    if found.money.symbol == "$" or not in_dollars:
        return []
    named = listed(f"{each.words} (`{each.argument}=`)" for each in in_dollars)
    text = (
        f"These defaults are in US dollars, and were taken to be in {found.money.words}, "
        f"unconverted: {named}. Replace them."
    )
    return [Message("costs-of-another-currency", text)]


def _has_the_papers_costs(found: Analysis) -> bool:
    table_1 = {(each.marginal_cost, each.fixed_cost) for each in pjm_technologies()}
    technologies = found.first.market.technologies
    return any((each.marginal_cost, each.fixed_cost) in table_1 for each in technologies)


def _defaults_in_use(found: Analysis) -> list[Default]:
    """Return the assumptions that are still those of Allcott (2012)."""
    market = found.first.market
    paper = parameters("pjm")

    def holds(name: str) -> bool:
        return bool((found.sweep.scenarios[name] == paper[name]).all())

    applies = {
        Default(
            "the plants' costs of 2011",
            "technologies",
            "Table 1, from the 2011 State of the Market Report for PJM, in 2011 dollars",
        ): _has_the_papers_costs(found),
        Default(
            f"the retail price of {money(RETAIL_PRICE)}/MWh",
            "retail_price",
            "PJM's average cost of energy and capacity in 2011",
        ): found.retail_price == RETAIL_PRICE,
        Default(
            f"the population of {POPULATION / 1e6:g} million", "population", "PJM's in 2011"
        ): found.population == POPULATION,
        Default(
            f"demand growth of {paper['growth']:.0%}",
            "growth",
            "the paper's allowance for a future market, over the demand of 2007-2011",
        ): holds("growth"),
        Default(
            f"the elasticity of {paper['elasticity']:g}",
            "elasticity",
            "near the low end of the estimates of 1993 to 2011 that the paper cites",
        ): holds("elasticity"),
        Default(
            f"the reserve margin of {paper['reserve_margin']:.0%}",
            "reserve_margin",
            "halfway between the 3% and 7% in Hogan's example of 2005",
        ): holds("reserve_margin"),
        Default(
            f"the value of lost load of {money(paper['value_of_lost_load'])}/MWh",
            "value_of_lost_load",
            "the price at which section 6.3 suggests that load could be cut, in 2011 dollars",
        ): market.value_of_lost_load == paper["value_of_lost_load"]
        and bool(found.sweep.scenarios["price_cap"].notna().any()),
    }
    return [default for default, in_use in applies.items() if in_use]


def _assumptions(found: Analysis) -> str:
    first = next(iter(found.rows.values()))
    technologies = found.first.market.technologies
    entrants = listed(_technology_in_words(each, found.money.symbol) for each in technologies)
    return (
        f"Entrants are {entrants}. Unless a scenario's name says otherwise, the elasticity is "
        f"{first['elasticity']:g}, the reserve margin {first['reserve_margin']:g} and the growth "
        f"of demand {first['growth']:g}. Figures per capita are for {found.population:,.0f} people."
    )


def _technology_in_words(technology: Technology, currency: str) -> str:
    facts = [
        f"{technology.marginal_cost:,.2f} {currency}/MWh",
        f"{technology.fixed_cost:,.0f} {currency}/MW-year",
    ]
    if technology.storage_hours is not None:
        facts.append(f"{technology.storage_hours:g} hours of storage")
    if technology.efficiency is not None:
        facts.append(f"{technology.efficiency:.0%} efficient")
    if technology.max_mw is not None:
        facts.append(f"at most {technology.max_mw:,.0f} MW")
    return f"{technology.name.replace('_', ' ')} ({', '.join(facts)})"


def _alternatives(found: Analysis) -> str:
    tried = listed(parameters("pjm")["elasticities_tried"])
    text = f"For the ranges, the model is solved at each elasticity that the paper tries ({tried})."
    if DEMAND in found.ranges.sources:
        text += (
            " Demand is measured in three ways: as metered load, as the supply offered at each "
            "observed price, and as that supply rescaled to the metered mean and peak."
        )
    if YEARS in found.ranges.sources:
        text += " Each year is left out of demand in turn, with the same incumbents."
    if found.storage is not None:
        text += " Storage is slow to solve, so the measure of demand and its years are not varied."
    return text
