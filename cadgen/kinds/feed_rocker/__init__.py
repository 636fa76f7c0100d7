"""Implements the kind "feed-rocker": a profiled rocker with which the needle bar turns a feed roll."""
