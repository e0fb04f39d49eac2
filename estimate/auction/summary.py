"""Regressions printed one after another, as a statistics package prints them."""

import textwrap
from collections.abc import Mapping

from .blocks import Block
from .least_squares import Fit

_WIDTH = 100


class _Text(str):
    """Text that a prompt or a notebook shows as it is, without quotes."""

    def __repr__(self) -> str:
        return str(self)


def summarise(fits: Mapping[str, Fit], block: Block, draws: int, seed: int) -> str:
    """Return each model's sample, method and coefficients."""
    bootstrap = f"wild cluster bootstrap, {draws:,} draws, seed {seed}"
    return _Text("\n\n".join(_one(name, fit, block, bootstrap) for name, fit in fits.items()))


def _one(name: str, fit: Fit, block: Block, bootstrap: str) -> str:
    if fit.skipped:
        return f"{name} is skipped: {fit.skipped}."
    table, inference = fit.tidy().drop(columns="n"), bootstrap if fit.clusters else "t test"
    if fit.caution:
        table, inference = table[["term", "estimate"]], f"none, since {fit.caution}"
    facts = {
        "Outcome": fit.outcome,
        "Rows": f"{fit.n:,} used, {fit.rows_dropped:,} dropped",
        "Fixed effects": ", ".join(fit.effects),
        "R² within" if fit.effects else "R²": f"{fit.r_squared:.3f}",
        "Errors": f"clustered by {block} ({fit.clusters:,})" if fit.clusters else "classical",
        "Intervals": inference,
        "Left out": "; ".join(f"{term}, since {why}" for term, why in fit.dropped_terms.items()),
    }
    lines = [
        textwrap.fill(text, _WIDTH, initial_indent=f"  {label:<15}", subsequent_indent=" " * 17)
        for label, text in facts.items()
        if text
    ]
    table = table.set_index("term").rename_axis(None).dropna(axis="columns", how="all")
    formats = ["{:.4f}" if column.startswith("p_") else "{:.4g}" for column in table.columns]
    return "\n".join([name, *lines, table.to_string(formatters=[each.format for each in formats])])
