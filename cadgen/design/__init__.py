"""Holds what every kind of design has: common keys, a solution, and the trial of cures."""
