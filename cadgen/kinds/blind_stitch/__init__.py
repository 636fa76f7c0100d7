"""Implements the kind "blind-stitch", which finds the minimum strokes of a blind-stitch machine's tools."""
