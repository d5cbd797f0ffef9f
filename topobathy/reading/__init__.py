"""Reading: tiles, CRS and units, class schemes, check points, layers. Everything comes out in metres."""
