"""Regressions printed one after another, as a statistics package prints them."""

import textwrap
from collections.abc import Mapping

import numpy as np

from .blocks import Block
from .fit import Fit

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
    lines = [
        textwrap.fill(text, _WIDTH, initial_indent=f"  {label:<15}", subsequent_indent=" " * 17)
        for label, text in _facts(fit, block, bootstrap).items()
        if text
    ]
    table = fit.tidy().set_index("term").rename_axis(None).drop(columns="n")
    if fit.caution:
        table = table[["estimate"]]
    table = table.drop(columns="std_error_by_bidder", errors="ignore")
    table = table.dropna(axis="columns", how="all")
    formats = ["{:.4f}" if column.startswith("p_") else "{:.4g}" for column in table.columns]
    printed = table.to_string(formatters=[each.format for each in formats], na_rep="")
    return "\n".join([name, *lines, printed])


def _facts(fit: Fit, block: Block, bootstrap: str) -> dict[str, str]:
    clusters = [
        f"by {block if way == 'block' else way} ({number:,})"
        for way, number in fit.informative.items()
    ]
    intervals = bootstrap if clusters else "t test"
    if len(clusters) > 1:
        intervals += "; the larger p-value and the wider interval of the two clusterings"
    instruments = f"{', '.join(fit.instruments)}, for {', '.join(fit.instrumented)}"
    return {
        "Outcome": fit.outcome,
        "Rows": f"{fit.n:,} {fit.rows_are.removeprefix('all ')} used, {fit.rows_dropped:,} dropped",
        "Subset": fit.subset and f"{fit.subset}, which leaves out {fit.rows_outside:,}",
        "Weights": fit.weights,
        "Fixed effects": ", ".join(fit.effects),
        "R² within" if fit.effects else "R²": _unless_missing(fit.r_squared, ".3f"),
        "Instruments": instruments if fit.instruments else "",
        "First-stage F": _unless_missing(fit.first_stage_f, ",.1f"),
        "Errors": f"clustered {', and '.join(clusters)}" if clusters else "classical",
        "Intervals": f"none, since {fit.caution}" if fit.caution else intervals,
        "Left out": "; ".join(f"{term}, since {why}" for term, why in fit.dropped_terms.items()),
    }


def _unless_missing(value: float, spec: str) -> str:
    return "" if np.isnan(value) else format(value, spec)
