"""Reads the measurements of a real cam, and either copies the cam into a design or inspects it."""
