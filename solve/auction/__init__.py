"""Uniform-price auctions with capacity-constrained bidders (Schwenen 2011, chapter 3)."""

from .market import AuctionMarket
from .result import AuctionResult

__all__ = ["AuctionMarket", "AuctionResult"]
