"""Private helpers that every layer shares."""
