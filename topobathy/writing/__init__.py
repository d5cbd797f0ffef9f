"""Writers. They take metres and write the data's own units."""
