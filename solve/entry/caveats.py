"""What a reader must know before trusting an equilibrium."""

import re
from collections.abc import Iterator

import numpy as np

from ..._core.arrays import HOURS_PER_YEAR
from ..._core.messages import Message
from .arrays import HIGHEST_VALUE_OF_LOST_LOAD
from .assumptions import Assumptions
from .entrants import count_gaps
from .equations import Candidate
from .residuals import TOLERANCE

_STORAGE_WORDS = re.compile(r"batter|storage|pumped|lithium|li.?ion|(?<![a-z])bess(?![a-z])", re.I)


def warnings_about(candidate: Candidate) -> tuple[Message, ...]:
    """Return the warnings that go with an equilibrium."""
    market = candidate.arrays.market
    return (
        *_about_hours_and_carbon(candidate),
        *_about_capacity_market(candidate),
        *_about_storage(market),
    )


def _about_hours_and_carbon(candidate: Candidate) -> Iterator[Message]:
    market = candidate.arrays.market
    hours = candidate.price.size
    if hours < 0.9 * HOURS_PER_YEAR:
        yield Message(
            "short-year",
            f"The hours given ({hours:,}) are less than a year, and are scaled up to one.",
        )
    if candidate.price.max() > HIGHEST_VALUE_OF_LOST_LOAD:
        yield Message(
            "price-above-lost-load",
            "The peak price exceeds the highest estimate of the value of lost load that the "
            f"paper cites (${HIGHEST_VALUE_OF_LOST_LOAD:,}/MWh); consider a price cap.",
        )
    if market.carbon_price > 0 and market.supply is not None:
        yield Message(
            "carbon-entrants-only",
            "The carbon price raises entrants' costs only: incumbents' offers are taken as given.",
        )
    if market.carbon_price > 0 and not any(each.emissions for each in market.technologies):
        yield Message(
            "carbon-no-emissions",
            "The carbon price changes nothing, since no technology has emissions.",
        )
    if not candidate.served_mw.any():
        yield Message(
            "nothing-served",
            "Nothing is built and no load is served: no technology can pay its way under the cap.",
        )


def _about_capacity_market(candidate: Candidate) -> Iterator[Message]:
    arrays = candidate.arrays
    market = arrays.market
    if not arrays.icap:
        return
    negligible_mw = TOLERANCE * candidate.wanted_mw.max()
    built = [each for each in arrays.variable if candidate.capacity[each] > negligible_mw]
    if built and not arrays.accredited:
        names = " and ".join(market.technologies[each].name for each in built)
        yield Message(
            "credit-from-one-hour",
            f"With no capacity_credit, the weather of the tightest hour decides what {names} "
            "can count towards the reserve margin. Other weather could give a very different "
            "capacity price. Give each technology that varies a capacity_credit.",
        )
    counting = [each for each in arrays.firm if arrays.credit[each] > 0]
    room_mw = np.sum(arrays.max_mw[counting] - candidate.capacity[counting])
    if market.capacity_curve is None and candidate.capacity_price > 0 and room_mw <= negligible_mw:
        yield Message(
            "requirement-met-by-price",
            "No more firm capacity can be built, so the capacity price rises until its adder "
            "holds demand to the fixed requirement. That price rests on the elasticity, and not "
            "on the cost of entry. A `capacity_curve=` allows a shortfall instead.",
        )


def _about_storage(market: Assumptions) -> Iterator[Message]:
    for each in market.technologies:
        if each.storage_hours is None:
            if each.availability is None and _STORAGE_WORDS.search(each.name):
                yield Message(
                    "storage-without-hours",
                    f"{each.name} is named like storage but has no storage_hours, so it is "
                    "treated as a plant that can run all year without charging.",
                )
            continue
        if each.efficiency is None:
            yield Message(
                "storage-lossless", f"{each.name} has no efficiency, so it loses no energy."
            )
        gaps = count_gaps(market.shifters.index)
        if gaps:
            yield Message(
                "storage-gaps",
                f"Hours of demand are missing in {gaps:,} place{'s' * (gaps > 1)}. Across each "
                f"gap, {each.name} holds its charge.",
            )
