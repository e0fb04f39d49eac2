"""Reports on entry, prices and welfare under real-time pricing."""
