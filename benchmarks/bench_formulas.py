"""How often users' formulas find an effect, on 20 persistent bidders over 36 months."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from harness import Measurement
from verdict_trials import event_found, instrumented_found, size_found, treatment_found

TRIALS = 300
FEW_TRIALS = 60


def rate(trial: Callable[[int], object], trials: int = TRIALS) -> np.ndarray:
    return np.mean(np.array([trial(seed) for seed in range(trials)]), axis=0)


def run() -> Iterator[Measurement]:
    for name, trial in (("A treatment", treatment_found), ("A bidder's size", size_found)):
        by_block = rate(partial(trial, cluster="block"), FEW_TRIALS)
        yield Measurement(
            f"{name} with no effect is significant",
            100 * float(rate(trial)),
            "%",
            f"{TRIALS} panels; with clusters by block alone, {by_block:.0%} of {FEW_TRIALS}",
            at_most=8,
        )
    yield Measurement(
        "One period of an event study with no effect is significant",
        100 * float(rate(event_found)),
        "%",
        f"{TRIALS} panels",
        at_most=8,
    )
    bootstrap, t_test = rate(partial(instrumented_found, strength=0.1))
    yield Measurement(
        "A term with no effect and a weak instrument is significant",
        100 * bootstrap,
        "%",
        f"{TRIALS} panels; by the t test of two-stage least squares, {t_test:.0%}",
        at_most=8,
    )
    effects = {
        "A treatment": partial(treatment_found, effect=1.5),
        "One period of an event study": partial(event_found, effect=1.5),
        "A strongly instrumented term": lambda seed: instrumented_found(seed, 1, effect=1.5)[0],
    }
    for name, trial in effects.items():
        yield Measurement(
            f"{name} with an effect of 1.5 standard deviations is significant",
            100 * float(rate(trial, FEW_TRIALS)),
            "%",
            f"{FEW_TRIALS} panels",
        )
