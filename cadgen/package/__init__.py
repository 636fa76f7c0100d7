"""Turns a solved design into files on disk: all of them, or none."""
