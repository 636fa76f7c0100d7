"""Draws the sheets of a drawing, and writes them as DXF, PDF and SVG."""
