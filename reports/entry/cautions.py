"""The warnings of an entry report."""

from ..._core.messages import Message
from ...errors import PeakloadError
from ..formatting import count
from .analysis import Analysis
from .method import foreign_defaults, outdated

_FAILURES_NAMED = 10


def cautions(found: Analysis) -> list[str]:
    """Return what a reader must know before trusting the findings, beside the files' accounts."""
    return [
        *_failures(found),
        *_unused(found),
        *([] if found.inputs.simulated else outdated(found)),
        *foreign_defaults(found),
        *_spikes(found),
        *found.calibration.warnings,
        *found.sweep.warnings,
        *found.ranges.warnings,
    ]


def _failures(found: Analysis) -> list[Message]:
    failures = found.sweep.failures
    texts = [f"No result for {name}: {reason}" for name, reason in failures.items()]
    if len(texts) > _FAILURES_NAMED:
        texts[_FAILURES_NAMED:] = [f"In all {len(failures):,} scenarios failed; see failures.csv."]
    return [Message("scenario-failed", text) for text in texts]


def _unused(found: Analysis) -> list[Message]:
    """Name each option that was given and can change no scenario."""
    texts = []
    if any(found.grid["added_load_off_hours"]) and not any(found.grid["added_load"]):
        texts.append("`added_load_off_hours=` does nothing without `added_load=`.")
    if all(row["design"] != "icap" for row in found.rows.values()):
        if found.inputs.curves:
            texts.append("No result has a capacity market, so `capacity_curve=` does nothing.")
        if found.first.market.incumbent_credit is not None:
            texts.append("No result has a capacity market, so `incumbent_credit=` does nothing.")
    return [Message("option-unused", text) for text in texts]


def _spikes(found: Analysis) -> list[Message]:
    spikes = found.spikes
    if spikes is None:
        return []
    words = f"the load of {spikes.worst_mw:,.0f} MW at {spikes.worst_time:%Y-%m-%d %H:%M} UTC"
    if spikes.number > 1:
        words += f" and {count(spikes.number - 1, 'other spike')}"
    if isinstance(spikes.entry_mw, PeakloadError):
        text = f"The effect of {words} could not be found: {spikes.entry_mw.cause}."
    else:
        text = (
            f"Entry is built for the highest hours. With {words} put at the level of the hours "
            f"around, {spikes.entry_mw:,.0f} MW would enter under {next(iter(found.firsts))}, "
            f"against {found.first.entry_mw:,.0f} MW in this report."
        )
    return [Message("load-spike", text)]
