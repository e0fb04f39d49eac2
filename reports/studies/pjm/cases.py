"""The sections on Tables 2 and 3, and on their variants in the appendix."""

from dataclasses import replace

from ...document import Section, Table
from ...entry.equilibria import scenarios_table
from ...entry.welfare import welfare_table
from ...formatting import capitalised
from ..comparison import RESTS_ON, Scores, beside_printed, grid_of
from .analysis import Analysis, Solved
from .paper import MONEY_NOTE, NET_GAIN, PAPER, TO_ENERGY_ONLY, UNDER_ENERGY_ONLY, UNDER_ICAP

_DESIGNS = "ICAP is the market with a capacity requirement, and EO is energy only."
_SCENARIOS = "A percentage in a heading is the share of customers on real-time prices."
_CHANGES = (
    "In columns 1 and 2, the share of customers on real-time prices goes from 10% to 20%, and in "
    "column 3 from none to 20%. In column 4 it stays at 20%, and ICAP gives way to energy only."
)
# Short words keep a table within the width of a page.
_SHORTER = {
    UNDER_ICAP: "(1) ICAP",
    capitalised(UNDER_ENERGY_ONLY): "(2) EO",
    "ICAP: 0% to 20%": "(3) ICAP",
    TO_ENERGY_ONLY: "(4) To EO",
    "Energy only": "EO",
    "Maximum energy price": "Maximum price",
    "Combined cycle entry": "Combined cycle",
    "Energy market costs": "Energy costs",
}


def base_section(found: Analysis, scores: Scores) -> Section:
    """Return Tables 2 and 3."""
    return Section("Base case", _tables(found.base, scores), [entry_finding(found, scores)])


def appendix_section(found: Analysis, scores: Scores) -> Section:
    """Return Tables A1 to A10, and the gains in each."""
    tables = [table for each in found.variants for table in _tables(each, scores)]
    return Section(
        "The appendix's variants",
        [replace(table, folded=True) for table in tables],
        [_variant_finding(each, scores) for each in found.variants],
    )


def entry_finding(found: Analysis, scores: Scores) -> str:
    """Give section 6.2's falls in entry."""
    icap, energy_only, design = (
        scores["Section 6.2", "fall in entry (GW)", change].beside("{} GW")
        for change in (UNDER_ICAP, UNDER_ENERGY_ONLY, TO_ENERGY_ONLY)
    )
    return (
        f"In the paper the gains come from building less. Doubling the real-time share cuts entry "
        f"by {icap} with a capacity market and by {energy_only} with energy only, and moving to "
        f"energy only cuts it by {design}. Ours rest on {RESTS_ON[found.base.basis.inputs]}."
    )


def _variant_finding(solved: Solved, scores: Scores) -> str:
    icap, energy_only, design = (
        scores[solved.case.welfare, NET_GAIN, change].beside()
        for change in (UNDER_ICAP, UNDER_ENERGY_ONLY, TO_ENERGY_ONLY)
    )
    return (
        f"With {solved.case.words}, the paper's yearly gains in US$ million of 2011 are {icap} "
        f"from doubling the real-time share under ICAP, {energy_only} under energy only, and "
        f"{design} from moving to energy only."
    )


def _tables(solved: Solved, scores: Scores) -> list[Table]:
    case, basis, sweep = solved
    made = {
        case.results: (scenarios_table(sweep), "the equilibrium of each scenario", _SCENARIOS),
        case.welfare: (welfare_table(sweep), "yearly changes in welfare", _CHANGES),
    }
    tables = []
    for exhibit, (table, subject, key) in made.items():
        grid = grid_of(scores, exhibit)
        compared = beside_printed(
            table,
            {(_short(row), _short(column)): score for (row, column), score in grid.items()},
            caption=f"{exhibit} of {PAPER}: {subject} ({case.words}).",
            note=f"{_DESIGNS} {key} {MONEY_NOTE}",
        )
        name = exhibit.lower().replace(" ", "_")
        tables.append(replace(compared, name=name, simulated=basis.inputs == "simulated"))
    return tables


def _short(label: str) -> str:
    for words, shorter in _SHORTER.items():
        label = label.replace(words, shorter)
    return label
