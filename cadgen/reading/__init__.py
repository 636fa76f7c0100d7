"""Reads users' files as they really save them: TOML with line numbers, values, and tables of numbers."""
