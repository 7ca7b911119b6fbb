"""A lexer or a text in other forms: a DOT diagram, a Pygments lexer, an underlined excerpt."""
