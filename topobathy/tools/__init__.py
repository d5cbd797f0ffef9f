"""One module per tool: read, compute, write."""
