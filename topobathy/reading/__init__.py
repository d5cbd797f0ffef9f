"""Readers of every input, and the decoded points in scratch."""
