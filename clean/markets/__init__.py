"""The two sides of a market: offers and supply, and the demand curves of auctions."""

from .curves import curves_of, parameters_of, read_curves
from .offers import offers_of, read_offers
from .results import results_of
from .supply import read_supply, supply_of

__all__ = ["COMBINERS", "read_curves", "read_offers", "read_supply"]

COMBINERS = {
    "offers": offers_of,
    "supply": supply_of,
    "curves": curves_of,
    "parameters": parameters_of,
    "results": results_of,
}
"""For each kind of table, the function that joins a scan's tables into one."""
