"""Capacity-market designs: Cramton and Stoft (2005); Cramton, Ockenfels and Stoft (2013)."""
