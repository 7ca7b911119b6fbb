"""A lexer or a text in other forms. The three modules do not depend on one another.

`dot` draws a lexer's DFA for Graphviz, `pygments` lets a lexer highlight text, and `excerpt` shows
the line of source that an error is about.
"""
