"""The job, the graph and its memo, workers, progress, and staged outputs."""
