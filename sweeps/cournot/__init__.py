"""Ranges over assumptions for the Cournot model."""
