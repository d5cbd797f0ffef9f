"""The HTML report, its plots, and metadata."""
