"""Which layout a sheet has or, if it has none, why not."""
