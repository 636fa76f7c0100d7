"""Adapts the lift tables of `motion/tables/` to a disk, whose radii and curvature they do not know."""
