"""Finding water and levelling it."""
