"""Parsing with a table. Nothing here knows how the table was made."""
