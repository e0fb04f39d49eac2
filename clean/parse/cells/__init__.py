"""A table's cells as numbers, text and flags, with every row kept or counted."""
