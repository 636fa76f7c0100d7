"""Works with chains of exact circular arcs in the plane.

Points are complex numbers, and nothing here knows of cams.
"""
