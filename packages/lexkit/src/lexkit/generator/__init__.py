"""Builds a lexer from its rules.

`compiler` is the way in. It numbers the kinds, and asks `cache` for the scanner's tables. If the
cache has none, `pipeline` builds them: `lint` checks the rules, `priorities` turns them into groups
of contestants, and a backend makes a DFA or a matcher for those. `pattern_tester` tells
`priorities` which patterns match a keyword.

`overlaps` finds the texts on which two rules compete. With it, `lost_text` warns of rules that lose
text, and `thieves` tells a parser which tokens its contexts must be exact about.

A lexer from the cache imports only `compiler` and `cache`, unless it has indentation.
"""
