"""Two-firm games of supply security (Schwenen 2011) and metering (Boom and Schwenen 2011)."""
