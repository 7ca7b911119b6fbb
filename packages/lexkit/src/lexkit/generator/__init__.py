"""Builds the tables of a scanner from rules: checks them, ranks them, and caches the result."""
