"""From a table's dates and clock times to the start of each interval in UTC."""
