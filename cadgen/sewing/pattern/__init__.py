"""Reads stitch patterns from files, and generates the usual shapes."""
