"""Fit the keys of a law or a column to measurements."""
