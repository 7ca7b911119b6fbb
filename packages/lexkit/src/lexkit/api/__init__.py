"""What users hold: a lexer, and the tokens that it gives."""
