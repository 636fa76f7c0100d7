"""Binds each kind of design to its schema, its solver and its views."""
