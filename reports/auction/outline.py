"""Which sections a kind of market gets, in what order, and what opens its page."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..._core.messages import Message
from ..contents import MAX_HEADLINES
from ..document import Figure, Section, Table
from .analysis import Analysis, Settings
from .bounds import bounds_section
from .competitive_price import competitive_price_figure
from .equilibria import equilibria_section
from .floors import floors_section
from .markups import markups_section
from .mitigation import mitigation_section
from .new_auctions import new_auctions_section
from .no_withholding import no_withholding_figure, no_withholding_section
from .own_regressions import own_regressions_section
from .parts import is_energy, with_caveat, withholding_applies
from .pivotal import pivotal_section
from .price_rises import price_rises_section
from .prices import fit_warnings, prices_figure, prices_section
from .regressions import regressions_section
from .scenarios import scenarios_section
from .withholding import withholding_section
from .withholding_since import since_section
from .withholding_times import times_section

_FOR_CAPACITY = (
    "This comes from a model of capacity auctions (Schwenen 2011), and says nothing of who "
    "withheld energy."
)

# These warn that the paper's model does not fit, which is true of every energy market.
_ABOUT_THE_PAPER = ("rivals-overtake", "costs-given", "inelastic-demand", "offers-without-cost")


@dataclass(frozen=True, kw_only=True, eq=False)
class Outline:
    """A report's page: its heading, the findings and the figure that open it, and the rest."""

    title: str
    headlines: list[str]
    lead: Figure
    sections: list[Section]
    warnings: list[str]


class _Topic(NamedTuple):
    """Some sections, with the findings that they offer for the top of the page.

    A finding that the user asked for, by a flag, takes the place of a general one.
    """

    sections: Sequence[Section] = ()
    general: Sequence[str] = ()
    asked: Sequence[str] = ()


def outline(found: Analysis, settings: Settings) -> Outline:
    """Arrange the sections for a market of energy or of capacity."""
    return _energy(found, settings) if is_energy(found.result) else _capacity(found, settings)


def _energy(found: Analysis, settings: Settings) -> Outline:
    """Put the monitors' questions first, and fold the paper's model away with its warnings."""
    result = found.result
    lead = _lead(found)
    of_paper = [warning for warning in result.warnings if _is_about_the_paper(warning)]
    bounds = bounds_section(result, found.bounds, settings.show)
    further = [
        markups_section(result, found.markups),
        _folded(bounds, [*of_paper, *found.bounds.intervals.warnings]),
        *map(_folded, _new_auctions(found).sections),
        _folded(regressions_section(result, found.bids), found.bids.warnings),
        no_withholding_section(result, found.bounds.intervals, has_costs=False),
        equilibria_section(result, found.scenarios),
        floors_section(result, found.floors),
    ]
    topics = [
        _opening(found, settings, lead),
        _withholding(found, settings),
        _asked(found, settings),
        _Topic(further),
    ]
    warnings = [warning for warning in _warnings(found) if warning not in of_paper]
    return _outline("Offers and prices in an energy market", lead, topics, warnings)


def _capacity(found: Analysis, settings: Settings) -> Outline:
    """Follow the paper. The test of withholding comes first if there are costs to run it on."""
    result = found.result
    lead = _lead(found)
    has_costs = not found.withholding.references.empty
    all_sold = no_withholding_section(result, found.bounds.intervals, has_costs)
    answer = [_Topic([all_sold], all_sold.findings)]
    if has_costs or not withholding_applies(result):
        answer = [_withholding(found, settings), _Topic([all_sold])]
    rises = price_rises_section(result)
    bounds = bounds_section(result, found.bounds, settings.show)
    further = [
        regressions_section(result, found.bids),
        equilibria_section(result, found.scenarios),
        floors_section(result, found.floors),
        markups_section(result, found.markups),
    ]
    new_auctions = _new_auctions(found)
    topics = [
        _opening(found, settings, lead),
        *answer,
        _Topic([rises], rises.findings),
        _Topic(new_auctions.sections) if answer[0].asked else new_auctions,
        _asked(found, settings),
        _Topic([bounds], bounds.findings[:1]),
        _Topic(further),
    ]
    warnings = [*_warnings(found), *found.bids.warnings, *found.bounds.intervals.warnings]
    return _outline("Bidding and market power in uniform-price auctions", lead, topics, warnings)


def _outline(title: str, lead: Figure, topics: list[_Topic], warnings: list[str]) -> Outline:
    general = [finding for topic in topics for finding in topic.general]
    asked = [finding for topic in topics for finding in topic.asked]
    return Outline(
        title=title,
        headlines=_headlines(general, asked),
        lead=lead,
        sections=[section for topic in topics for section in topic.sections],
        warnings=warnings,
    )


def _lead(found: Analysis) -> Figure:
    """Return the figure of the best benchmark that there is for the price."""
    if not found.withholding.references.empty:
        return competitive_price_figure(found.result, found.withholding)
    if withholding_applies(found.result):
        return no_withholding_figure(found.result)
    return prices_figure(found.result, "prices")


def _opening(found: Analysis, settings: Settings, lead: Figure) -> _Topic:
    prices = prices_section(found, settings.show, with_fit_figure=lead.name != "prices")
    pivotal = pivotal_section(found.result, found.bidders)
    return _Topic([prices, pivotal], [prices.findings[0], pivotal.findings[0]])


def _withholding(found: Analysis, settings: Settings) -> _Topic:
    who = withholding_section(found.result, found.withholding)
    when = times_section(found.result, found.withholding)
    answers = who.findings[: max(len(found.withholding.references), 1)]
    general = [*answers, *when.findings[:1]]
    if settings.since is None:
        return _Topic([who, when], general)
    since = since_section(found.result, found.withholding, settings.since)
    return _Topic([who, when, since], general, since.findings)


def _new_auctions(found: Analysis) -> _Topic:
    if found.periods is None:
        return _Topic()
    section = new_auctions_section(found.result, found.periods)
    return _Topic([section], asked=section.findings[:1])


def _asked(found: Analysis, settings: Settings) -> _Topic:
    """Return the counterfactuals and the user's own regressions."""
    sections = []
    findings = []
    if found.mitigation:
        sections.append(mitigation_section(found.result, found.mitigation))
        findings += sections[-1].findings
    if found.scenarios:
        sections.append(scenarios_section(found.result, found.scenarios))
        findings += [
            finding
            for scenario, finding in zip(found.scenarios, sections[-1].findings, strict=True)
            if scenario.kind in ("merger", "cap", "curves")
        ]
    own = own_regressions_section(found.bids, settings.labels)
    if own is not None:
        sections.append(own)
        findings.append(own.findings[0])
    return _Topic(sections, asked=findings)


def _headlines(general: list[str], asked: list[str]) -> list[str]:
    """Return the general findings that there is room for, and the answers that were asked for.

    The first three are the prices, who was pivotal, and the main answer. Two of them always stay.
    """
    room = MAX_HEADLINES - len(asked)
    kept = general[:room] if room >= 3 else general[0:3:2]
    return [*kept, *asked]


def _warnings(found: Analysis) -> list[str]:
    of_mitigation = found.mitigation.warnings if found.mitigation else ()
    return [
        *found.result.warnings,
        *fit_warnings(found.result),
        *found.withholding.warnings,
        *of_mitigation,
        *found.bids.formula_warnings,
    ]


def _is_about_the_paper(warning: str) -> bool:
    return isinstance(warning, Message) and warning.code in _ABOUT_THE_PAPER


def _folded(section: Section, warnings: Sequence[str] = ()) -> Section:
    """Fold away a section that rests on the paper's model. Its findings become paragraphs."""
    items = [
        with_caveat(item, _FOR_CAPACITY) if isinstance(item, Table) else item
        for item in section.items
    ]
    return replace(
        section,
        title=f"The paper's model: {section.title[0].lower()}{section.title[1:]}",
        items=[_FOR_CAPACITY, *warnings, *section.findings, *items],
        findings=[],
        folded=True,
    )
