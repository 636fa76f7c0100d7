"""Describes a follower's travel against the cam's turn, for any shape of cam. Nothing here knows a radius.

A `MotionSpec` (`schema.py`) is what the design file says. A `MotionProgram` (`program.py`) turns it into
moves, and a `TrackMotion` (`track.py`) holds the solved steps. Checks, loads, charts and the editor read that
last type. Travel is in mm along the follower's own path, and the turn is in radians unless a name says
degrees.
"""
