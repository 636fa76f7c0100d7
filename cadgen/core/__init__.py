"""Holds what every other layer uses: errors, findings, notation, units and tables."""
