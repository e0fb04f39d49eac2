"""Free entry into an electricity market with real-time pricing (Allcott, 2012)."""
