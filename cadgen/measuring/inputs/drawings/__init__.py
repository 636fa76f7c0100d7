"""Reading a wall and its bore from a DXF, an SVG or a scan."""
