"""Runs the tables over a text. Nothing here knows how they were built."""
