"""Checks a track's motion and loads, whatever the shape of its cam."""
