"""The parser generator: runs each stage in turn, from the text of a grammar to its tables."""
