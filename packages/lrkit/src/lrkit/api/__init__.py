"""What users hold: `load`, the parser, the push parser and lists of tokens."""
