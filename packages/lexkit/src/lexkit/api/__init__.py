"""What users hold: a `lexer`, and the `tokens` that it gives.

These classes are thin. `generator` builds the lexer, and `scanner` runs it.
"""
