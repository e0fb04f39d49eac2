"""Reports on the two-firm games of supply security and metering."""
