"""The entry report's method, and the origin of the defaults that it applied."""

from collections.abc import Sequence

from ..._core.pjm_defaults import POPULATION, RETAIL_PRICE
from ...datasets.pjm import pjm_technologies
from ...datasets.shipped import parameters
from ...solve.entry.calendar import local_times
from ...sweeps.entry.ranges import DEMAND, YEARS
from ...sweeps.entry.sweep import EntrySweep
from ...sweeps.ranges import Ranges
from ..defaults import Default, dated_defaults
from ..formatting import listed, money

MODEL = (
    "The model is Allcott's (2012). Plants enter until none would profit; every hour then clears "
    "competitively, and retailers break even. Under ICAP a capacity price brings in enough to "
    "meet the reserve margin and is recovered through an adder. Under energy only the price rises "
    "above the marginal bid whenever the margin binds. Every hour is solved, and sums are scaled "
    "to a year of 8,760 hours."
)

# The other defaults describe customers or rules, and belong to no one year.
_DATED = ("technologies", "retail_price", "population", "growth")


def defaults_in_use(sweep: EntrySweep, retail_price: float, population: float) -> list[Default]:
    """Return the assumptions that are still those of Allcott (2012)."""
    market, paper = sweep.market(sweep.scenarios["scenario"].iloc[0]), parameters("pjm")
    table_1 = {(each.marginal_cost, each.fixed_cost) for each in pjm_technologies()}
    costs = {(each.marginal_cost, each.fixed_cost) for each in market.technologies}

    def holds(name: str) -> bool:
        return bool((sweep.scenarios[name] == paper[name]).all())

    applies = {
        Default(
            "the plants' costs of 2011",
            "technologies",
            "Table 1, from the 2011 State of the Market Report for PJM, in 2011 dollars",
        ): bool(costs & table_1),
        Default(
            f"the retail price of {money(RETAIL_PRICE)}/MWh",
            "retail_price",
            "PJM's average cost of energy and capacity in 2011",
        ): retail_price == RETAIL_PRICE,
        Default(
            f"the population of {POPULATION / 1e6:g} million", "population", "PJM's in 2011"
        ): population == POPULATION,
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
        and bool(sweep.scenarios["price_cap"].notna().any()),
    }
    return [default for default, in_use in applies.items() if in_use]


def outdated(sweep: EntrySweep, defaults: Sequence[Default]) -> list[str]:
    """Warn if the defaults of 2011 meet data from other years."""
    market = sweep.market(sweep.scenarios["scenario"].iloc[0])
    years = local_times(market.shifters.index, market.timezone).year.unique().tolist()
    dated = [each for each in defaults if each.argument in _DATED]
    warnings = dated_defaults(dated, years, "PJM", parameters("pjm")["years"])
    if any(each.argument == "technologies" for each in dated):
        start = "'peakload example entry' writes a technologies file to start from."
        return [f"{warning} {start}" for warning in warnings]
    return warnings


def method(
    sweep: EntrySweep, defaults: Sequence[Default], population: float, ranges: Ranges
) -> list[str]:
    """Return what was assumed, where the defaults come from, and how the ranges were found."""
    first = sweep.scenarios.iloc[0]
    entrants = listed(
        f"{each.name.replace('_', ' ')} (${each.marginal_cost:,.2f}/MWh, "
        f"${each.fixed_cost:,.0f}/MW-year)"
        for each in sweep.market(first["scenario"]).technologies
    )
    paragraphs = [
        f"Entrants are {entrants}. Unless a scenario's name says otherwise, the elasticity is "
        f"{first['elasticity']:g}, the reserve margin {first['reserve_margin']:g} and the growth "
        f"of demand {first['growth']:g}. Figures per capita are for {population:,.0f} people. "
        "No price or cost is adjusted for inflation."
    ]
    if defaults:
        origins = "; ".join(f"{each.words} ({each.origin})" for each in defaults)
        paragraphs.append(f"These defaults are from Allcott (2012), on PJM: {origins}.")
    return [*paragraphs, f"{_alternatives(ranges)} {ranges.method}"]


def _alternatives(ranges: Ranges) -> str:
    sources = set(ranges.table["source"])
    tried = listed(parameters("pjm")["elasticities_tried"])
    text = f"For the ranges, the model is solved at each elasticity that the paper tries ({tried})."
    if DEMAND in sources:
        text += (
            " Demand is measured in three ways: as metered load, as the supply offered at each "
            "observed price, and as that supply rescaled to the metered mean and peak."
        )
    if YEARS in sources:
        text += " Each year is left out of demand in turn, with the same incumbents."
    return text
