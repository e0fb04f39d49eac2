"""The section on why the levels in Tables 3, 6 and 7 differ."""

from ...document import Section, Table
from .analysis import Analysis


def levels_section(found: Analysis) -> Section:
    """Return how many cells the printed inputs reproduce, and how many fitted inputs do."""
    frame = found.diagnosis
    as_printed, intercepts, weights = frame["other_tables_reproduced"]
    printed_mean, fitted_mean, _ = frame["mean_intercept_mw"]
    finding = (
        f"Of {frame['other_tables_cells'].iloc[0]} numbers in Tables 6 and 7, the printed inputs "
        f"give {as_printed} to the last digit. Intercepts fitted to Table 3 alone, whose mean is "
        f"{1 - fitted_mean / printed_mean:.1%} below the printed one, give {intercepts}, and "
        f"weights fitted to it give {weights}. No fitted number is scored."
    )
    table = Table(
        "diagnosis",
        frame,
        "Numbers reproduced to their last printed digit, by the inputs used. Not scored.",
        note="Tables 6 and 7 play no part in the fit. Table 3 fixes only a few moments of the "
        "inputs, so it cannot tell which of them differed. Left out are the zeros from which "
        "changes start, and the rows of Table 6 that build negative capacity.",
    )
    return Section("Why the levels differ", [table], [finding])
