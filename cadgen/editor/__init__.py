"""Runs the editor: a local server, the open design with its history, and the page."""
