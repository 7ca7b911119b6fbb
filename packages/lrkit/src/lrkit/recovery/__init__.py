"""Syntax errors: repairing them, and putting them into words."""
