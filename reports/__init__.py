"""From results to tables, figures and reports; the replication studies."""
