"""Dates, times, zones and auctions' labels, as people write them."""
