"""The paper's name and money, and the changes that it is cited for."""

from ...entry.money import Money

PAPER = "Allcott (2012)"
MONEY = Money("US$", "US dollars, at the plant costs of 2011")
MONEY_NOTE = f"Money is in {MONEY.words}."

NET_GAIN = "net gain ($ million)"
UNDER_ICAP = "ICAP: 10% to 20%"
UNDER_ENERGY_ONLY = "energy only: 10% to 20%"
TO_ENERGY_ONLY = "20%: ICAP to energy only"
