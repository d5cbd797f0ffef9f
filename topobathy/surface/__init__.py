"""Grids, the exact TIN and the survey's footprint."""
