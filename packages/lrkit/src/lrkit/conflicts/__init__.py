"""Explains conflicts: where they are, an input that meets each, the likely cause and its cure."""
