"""Implements the kind "two-crank-needle": a needle bar that two cranks on meshing gears drive."""
