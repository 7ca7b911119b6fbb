"""Turns text into tokens."""

from lexkit.lexer import Lexer, RuleWarning, load
from lexkit.plugins import PluginError
from lexkit.rules import Indentation, Rule, RuleError, literals, skip
from lexkit.source import SourceError
from lexkit.tokens import Diagnostic, Token, Tokens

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
