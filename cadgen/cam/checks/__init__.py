"""Checks a disk, and proposes remedies for what is wrong."""
