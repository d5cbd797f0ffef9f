"""Starts an engine and follows its job. QGIS runs this side, so it needs only the standard library."""
