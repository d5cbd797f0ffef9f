"""Bathymetric coverage and depth."""
