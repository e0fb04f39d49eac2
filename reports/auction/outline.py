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
from .no_withholding import no_withholding_figure, no_withholding_section
from .parts import is_energy, with_caveat, withholding_applies
from .pivotal import pivotal_section
from .price_rises import price_rises_section
from .prices import fit_warnings, prices_figure, prices_section
from .scenarios import scenario_finding, scenarios_section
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


class _Withholding(NamedTuple):
    """The sections on withholding, and their findings for the top of the page."""

    sections: list[Section]
    general: list[str]
    asked: list[str]


def outline(found: Analysis, settings: Settings) -> Outline:
    """Arrange the sections for a market of energy or of capacity."""
    return _energy(found, settings) if is_energy(found.result) else _capacity(found, settings)


def _energy(found: Analysis, settings: Settings) -> Outline:
    """Put the monitors' questions first, and fold the paper's model away with its warnings."""
    result = found.result
    opening = _opening(found, settings)
    withholding = _withholding(found, settings)
    of_paper = [warning for warning in result.warnings if _is_about_the_paper(warning)]
    bounds = bounds_section(result, found.bounds, settings.show)
    sections = [
        *opening,
        *withholding.sections,
        *_asked_sections(found),
        markups_section(result, found.markups),
        _folded(bounds, [*of_paper, *found.bounds.intervals.warnings]),
        *([_folded(found.periods.whole_section())] if found.periods else []),
        _folded(found.bids.whole_section(), found.bids.warnings),
        no_withholding_section(result, found.bounds.intervals, has_costs=False),
        equilibria_section(result, found.scenarios),
        floors_section(result, found.floors),
    ]
    general = [*_first_findings(opening), *withholding.general]
    return Outline(
        title="Offers and prices in an energy market",
        headlines=_headlines(general, [*withholding.asked, *_asked_findings(found)]),
        lead=_lead(found),
        sections=sections,
        warnings=[warning for warning in _warnings(found) if warning not in of_paper],
    )


def _capacity(found: Analysis, settings: Settings) -> Outline:
    """Follow the paper. The test of withholding comes first if there are costs to run it on."""
    result = found.result
    has_costs = not found.withholding.references.empty
    opening = _opening(found, settings)
    withholding = _Withholding([], [], [])
    if has_costs or not withholding_applies(result):
        withholding = _withholding(found, settings)
    all_sold = no_withholding_section(result, found.bounds.intervals, has_costs)
    rises = price_rises_section(result)
    periods = [found.periods.whole_section()] if found.periods else []
    bounds = bounds_section(result, found.bounds, settings.show)
    sections = [
        *opening,
        *withholding.sections,
        all_sold,
        rises,
        *periods,
        *_asked_sections(found),
        bounds,
        equilibria_section(result, found.scenarios),
        floors_section(result, found.floors),
        markups_section(result, found.markups),
        found.bids.whole_section(),
    ]
    answer = withholding.general or all_sold.findings
    general = [*_first_findings(opening), *answer, *_first_findings([rises, bounds])]
    compared = withholding.asked if has_costs else [" ".join(each.findings) for each in periods]
    return Outline(
        title="Bidding and market power in uniform-price auctions",
        headlines=_headlines(general, [*compared, *_asked_findings(found)]),
        lead=_lead(found),
        sections=sections,
        warnings=[*_warnings(found), *found.bids.warnings, *found.bounds.intervals.warnings],
    )


def _lead(found: Analysis) -> Figure:
    """Return the figure of the best benchmark that there is for the price."""
    if not found.withholding.references.empty:
        return competitive_price_figure(found.result, found.withholding)
    if withholding_applies(found.result):
        return no_withholding_figure(found.result)
    return prices_figure(found.result, "prices")


def _withholding(found: Analysis, settings: Settings) -> _Withholding:
    who = withholding_section(found.result, found.withholding)
    when = times_section(found.result, found.withholding)
    answers = who.findings[: max(len(found.withholding.references), 1)]
    general = [*answers, *when.findings[:1]]
    if settings.since is None:
        return _Withholding([who, when], general, [])
    since = since_section(found.result, found.withholding, settings.since)
    return _Withholding([who, when, since], general, list(since.findings))


def _first_findings(sections: Sequence[Section]) -> list[str]:
    return [section.findings[0] for section in sections]


def _opening(found: Analysis, settings: Settings) -> list[Section]:
    mitigated = found.mitigation.table["mitigated_price"] if found.mitigation else None
    return [
        prices_section(found.result, found.statistics, settings.show, mitigated),
        pivotal_section(found.result, found.bidders),
    ]


def _asked_sections(found: Analysis) -> list[Section]:
    sections = []
    if found.mitigation:
        sections.append(mitigation_section(found.result, found.mitigation))
    if found.scenarios:
        sections.append(scenarios_section(found.result, found.scenarios))
    return sections


def _asked_findings(found: Analysis) -> list[str]:
    findings = []
    if found.mitigation:
        findings += mitigation_section(found.result, found.mitigation).findings
    findings += [
        scenario_finding(found.result, scenario)
        for scenario in found.scenarios
        if scenario.kind in ("merger", "cap", "curves")
    ]
    return [*findings, *found.bids.findings]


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
