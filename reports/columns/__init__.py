"""The dictionary of output columns, and the TOML files that hold its entries."""
