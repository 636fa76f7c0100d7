"""Defines the tables of a design file that describe a cam."""
