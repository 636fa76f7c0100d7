"""Keeps standard sizes and material data as tables."""
