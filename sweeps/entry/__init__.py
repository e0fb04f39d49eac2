"""Grids of scenarios and ranges over assumptions for the entry model."""
