"""Turns a grammar into an LR(1) parser."""

from lrkit.diagnostics import Diagnostic, GrammarError, GrammarWarning, ParseError, Span
from lrkit.loading import load, loads
from lrkit.parser import Parser
from lrkit.plugins import PluginError
from lrkit.source import SourceError

__version__ = "0.1.0"

__all__ = [
    "Diagnostic",
    "GrammarError",
    "GrammarWarning",
    "ParseError",
    "Parser",
    "PluginError",
    "SourceError",
    "Span",
    "load",
    "loads",
]
