"""Turns text into tokens.

Declare each kind of token with a `Rule`, build a `Lexer` from the rules, and call its `tokenize`.
`load` gives a ready lexer, such as that of C.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lexkit._copied.plugins import PluginError
from lexkit._copied.source import SourceError
from lexkit.rules import Indentation, Rule, RuleError, literals, skip

if TYPE_CHECKING:
    from lexkit.api.lexer import Lexer, RuleWarning, load
    from lexkit.api.tokens import Diagnostic, Token, Tokens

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

# A parser uses lexkit only through `parser_plugin`, and should not pay for importing these.
_ON_DEMAND = {
    "Diagnostic": "api.tokens",
    "Lexer": "api.lexer",
    "RuleWarning": "api.lexer",
    "Token": "api.tokens",
    "Tokens": "api.tokens",
    "load": "api.lexer",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _ON_DEMAND:
            raise AttributeError(f"module 'lexkit' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"lexkit.{_ON_DEMAND[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *_ON_DEMAND})
