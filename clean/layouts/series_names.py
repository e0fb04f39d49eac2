"""The series that a reader chooses between, since two series are never joined."""

REAL_TIME = "real-time prices"
DAY_AHEAD = "day-ahead prices"
PJM_LOAD = "metered loads"
GRID_EXPORT = "grid export readings"
GENERATION = "readings of generation by plant"
FORWARD_OFFERS = "offers in a forward auction"  # the demand curves are those of the spot auction
TELEMETRY = "telemetered loads"  # whose publisher may give a time twice, with two values
