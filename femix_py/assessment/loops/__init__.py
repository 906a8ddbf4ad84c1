"""Measures and scores of force–displacement loops."""
