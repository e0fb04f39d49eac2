"""One module for each replication study."""
