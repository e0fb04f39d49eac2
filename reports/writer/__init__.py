"""The one report writer: tables, figures, the page and the run record."""
