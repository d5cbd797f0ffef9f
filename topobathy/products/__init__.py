"""The graph: one function for each product, with the type of its result. See `runtime/graph.py`."""
