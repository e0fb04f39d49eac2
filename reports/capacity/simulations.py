"""What the payments and options reports say about the inputs that they simulate."""

from ...datasets.capacity_examples import UNITS

SIMULATED_MARKET = (
    "The simulated market has ten years of load with daily, seasonal and weather swings, scaled so "
    "that blackouts last the optimal time on average. Its price rises with the share of capacity "
    "in use, to $200/MWh when 3% is spare and to the cap when none is. It illustrates the rules "
    "and describes no real market."
)
SIMULATED_OUTAGES = (
    f"Outages are simulated: each supplier has {UNITS} equal units, each in service on a given day "
    "with the chance that its availability states."
)
NO_SUPPLIERS = (
    "No supplier of this market is settled: list them with `suppliers=`. The files of this section "
    "show the layout of a settlement, on five invented suppliers with simulated outages."
)
