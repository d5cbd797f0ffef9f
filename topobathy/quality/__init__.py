"""The tests of a delivery."""
