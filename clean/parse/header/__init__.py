"""A table's header: which row it is, and which of its columns a layout wants."""
