"""Reads a wall and its bore from a DXF, an SVG or a scan.

`read` picks the reader. `dxf`, `svg` and `scan_image` give curves, `loop_joining` closes them, and
`loop_classification` sorts the loops. `axis_selection` and `wall_selection` then choose among those.
`vector_drawing` and `scan` run these steps.
"""
