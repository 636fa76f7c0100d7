"""Holds the geometry of a flat disk: its followers, pitch curves, walls and blank, and their checks."""
