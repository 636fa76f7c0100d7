"""Reads lift tables, screens their rows and smooths them."""
