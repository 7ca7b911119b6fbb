"""Feedback from the parser to the tokens, which C needs for its typedef names."""
