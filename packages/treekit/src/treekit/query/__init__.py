"""Finding nodes by pattern, in a language that follows tree-sitter's."""
