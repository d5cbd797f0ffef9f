"""Progress, workers and staged outputs."""
