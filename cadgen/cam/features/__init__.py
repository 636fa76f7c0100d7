"""Defines the features of a blank, with one file for each.

`feature.py` has the base class, and says how to add a feature. A feature describes itself by the plain
values of `cuts.py`, `footprint.py`, `annotations.py` and `operations.py`. The solid, the checks, the drawing
and the CNC programs read those values.
"""
