"""From data to parameters and tests."""
