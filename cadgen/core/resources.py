"""Finds the folder of the shipped templates."""

from pathlib import Path


def templates() -> Path:
    """Returns the folder, which is inside an installed package and beside the package in a checkout."""
    package = Path(__file__).resolve().parent.parent
    inside = package / "_templates"
    return inside if inside.is_dir() else package.parent / "templates"
