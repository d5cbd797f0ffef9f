"""Turns the outputs of tools into files: singly, as copies of the tiles, or as a result folder."""
