"""Implements the kind "disk": groove cams and plate cams, which may sew a pattern."""
