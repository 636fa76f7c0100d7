"""Defines the datums' letters. A, B and C name the points of a step, and D names the section."""

BORE, BACK, TIMING = "E", "F", "G"
