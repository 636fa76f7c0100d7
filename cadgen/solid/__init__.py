"""Builds solids and their files. This is the only layer that imports the CAD kernel."""
