"""Draws the manual's diagrams from geometry that cadgen's public API gives."""
