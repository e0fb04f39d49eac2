"""The chapter's name and money."""

PAPER = "Schwenen (2011, chapter 3)"
MONEY_NOTE = "Money is in US dollars of each auction's year."
