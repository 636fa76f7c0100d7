"""Implements the kind "carriage-drive": the cam, linkage and springs of a book-sewing machine's carriage."""
