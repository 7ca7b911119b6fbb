"""Turns text into tokens.

Declare each kind of token with a `Rule`, build a `Lexer` from the rules, and call its `tokenize`.
`load` gives a ready lexer, such as that of C.
"""

from lexkit._copied.plugins import PluginError
from lexkit._copied.source import SourceError
from lexkit.api.lexer import Lexer, RuleWarning, load
from lexkit.api.tokens import Diagnostic, Token, Tokens
from lexkit.rules import Indentation, Rule, RuleError, literals, skip

__version__ = "0.2.0.dev0"

__all__ = [
    "Diagnostic",
    "Indentation",
    "Lexer",
    "PluginError",
    "Rule",
    "RuleError",
    "RuleWarning",
    "SourceError",
    "Token",
    "Tokens",
    "literals",
    "load",
    "skip",
]
