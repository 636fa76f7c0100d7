"""Judges a measured part against its drawing. Start to read at `inspection.py`."""
