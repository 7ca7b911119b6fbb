"""Makes trees: from a parser's columns, from nested data, and from JSON."""
