"""Many solves of one model: grids of scenarios, ranges over assumptions, and their workers."""
