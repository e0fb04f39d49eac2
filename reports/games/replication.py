"""The two games' part of the market-design study."""

from bisect import bisect_left
from dataclasses import replace

import numpy as np
import pandas as pd

from ...solve.games.bidding import expected_profit
from ...solve.games.duopoly import Duopoly
from ...solve.games.metering import MeteringMarket
from ...solve.games.offers import offer_equilibria
from ..document import Section, Table
from ..scorecard import Cell
from ..studies import Replication
from .claims import claims_frame
from .duopoly_claims import duopoly_claims
from .duopoly_figures import supply_figure
from .metering_claims import metering_claims
from .metering_figures import equilibrium_market, regions_figure
from .paper_figures import auction_figure, demand_figure, roll_out_figure

_DUOPOLY, _METERING = "Schwenen (2011, chapter 1)", "Boom and Schwenen (2011)"
_EXACT = "The paper prints {}; the published value is that to six decimals."


def replicate() -> Replication:
    """Recompute both papers' numbers, redraw their figures and check their propositions."""
    duopoly, metering = claims_frame(duopoly_claims()), claims_frame(metering_claims())
    model = Duopoly()
    figure = supply_figure(model, model.solve())
    caption = (
        f"Figure 2, with capacities of {model.small_capacity:.0%} and {model.large_capacity:.0%} "
        f"of peak demand. {figure.caption}"
    )
    regions = regions_figure([0.3, 0.8])
    return Replication(
        title="Two-firm games",
        cells=[*_duopoly_cells(), *_metering_cells()],
        findings=[_finding(_DUOPOLY, duopoly), _finding(_METERING, metering)],
        sections=[
            Section(
                "Supply security",
                [
                    _claims_table("duopoly_claims", _DUOPOLY, duopoly),
                    replace(figure, name="duopoly_supply", caption=caption),
                ],
            ),
            Section(
                "Metering",
                [
                    _claims_table("metering_claims", _METERING, metering),
                    demand_figure(),
                    auction_figure(),
                    replace(
                        regions, name="metering_regions", caption=f"Figure 5. {regions.caption}"
                    ),
                    roll_out_figure(),
                ],
            ),
        ],
        method=[
            f"{_DUOPOLY} and {_METERING} are theory, with a few constants and no tables. Each "
            "constant is found by searching the game's payoffs or solving it, never from the "
            "paper's formula. Each claim is tried in a range of markets, so one that holds has "
            "survived a search and is not thereby proved. The figures are redrawn from the models "
            "at parameters chosen here, so only their shapes compare with the papers'."
        ],
    )


def _finding(paper: str, claims: pd.DataFrame) -> str:
    failed = claims.loc[claims["verdict"] == "fails", "source"].tolist()
    held = f"In {paper}, {len(claims) - len(failed)} of {len(claims)} claims hold in every market"
    if not failed:
        return f"{held} tried."
    return f"{held} tried. These fail in some: {'; '.join(failed).lower()}."


def _claims_table(name: str, paper: str, claims: pd.DataFrame) -> Table:
    caption = f"The propositions and formulas of {paper}, checked numerically."
    return Table(name, claims, caption, labels={"where": "Where it fails"})


def _duopoly_cells() -> list[Cell]:
    offers = np.linspace(0.5, 1, 1_000_001)
    profits = expected_profit(offers, 1.0, 1.0)
    equal = Duopoly(small_capacity=0.5, large_capacity=0.5).solve().outcomes.iloc[0]
    sizes = np.linspace(1, 2, 1_000_001)
    threshold = sizes[bisect_left(sizes, True, key=lambda k: len(offer_equilibria((1, k))) == 1)]
    supply = (1 - equal["blackout_probability"]) / equal["large_offer"]
    constants = [
        ("equation 10", "offer over rival's", offers[profits.argmax()], "(1 + √13) / 6"),
        ("equation 13", "supply over large firm's", supply, "(7 + √13) / 6"),
        ("appendix A.4", "withholder's profit", profits.max(), "(19 + 13√13) / 108"),
    ]
    return [
        Cell("Schwenen 2011 equation 12", "size ratio for one equilibrium", "value", threshold),
        *(
            Cell(f"Schwenen 2011 {place}", row, "value", float(value), note=_EXACT.format(formula))
            for place, row, value, formula in constants
        ),
    ]


def _metering_cells() -> list[Cell]:
    ample = 3.0
    small = np.linspace(0, ample, 3001)[1:]
    market = equilibrium_market(small, ample, 1.0)
    free_retail = small[np.equal(market.retail_price, 0)].min()
    bertrand = small[replace(market, shock=1.0).price == 0].min()
    welfare = MeteringMarket(small_capacity=ample, large_capacity=ample).sweep([0, 1])["welfare"]
    paper, exact = "Boom-Schwenen 2011", _EXACT.format("13/24")
    return [
        Cell(f"{paper} proposition 2", "capacity for a retail price of zero", "value", free_retail),
        Cell(f"{paper} section 4.1", "Bertrand capacity", "value", bertrand),
        Cell(f"{paper} equation 10", "welfare", "no meters", welfare.iloc[0], note=exact),
        Cell(f"{paper} equation 10", "welfare", "all meters", welfare.iloc[1], note=exact),
    ]
