"""Turns text into tokens."""

from lexkit._copied.plugins import PluginError
from lexkit._copied.source import SourceError
from lexkit.api.lexer import Lexer, RuleWarning, load
from lexkit.api.tokens import Diagnostic, Token, Tokens
from lexkit.rules import Indentation, Rule, RuleError, literals, skip

__version__ = "0.1.0"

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
