"""Econometrics and counterfactuals for electricity markets."""

__version__ = "0.1.0"
