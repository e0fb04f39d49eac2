"""What ships: the papers' parameters, and seeded, simulated markets."""

from .auction_market import example_auction
from .energy_market import example_energy
from .new_zealand import (
    example_cournot,
    new_zealand_cpi,
    new_zealand_model,
    new_zealand_technologies,
)
from .pjm import example_entry, pjm_technologies
from .spot_market import example_spot

__all__ = [
    "example_auction",
    "example_cournot",
    "example_energy",
    "example_entry",
    "example_spot",
    "new_zealand_cpi",
    "new_zealand_model",
    "new_zealand_technologies",
    "pjm_technologies",
]
