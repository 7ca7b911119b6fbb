"""Turns a grammar into an LR(1) parser."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lrkit.diagnostics import Diagnostic, GrammarError, GrammarWarning, ParseError, Span
from lrkit.feedback import Feedback
from lrkit.loading import load, loads
from lrkit.parser import Parser
from lrkit.plugins import PluginError
from lrkit.source import SourceError

if TYPE_CHECKING:
    from lrkit.checking import Report
    from lrkit.conflicts.report import Conflict
    from lrkit.runtime.push import PushParser
    from lrkit.runtime.trace import Trace
    from lrkit.views.automaton import Automaton

__version__ = "0.1.0"

__all__ = [
    "Automaton",
    "Conflict",
    "Diagnostic",
    "Feedback",
    "GrammarError",
    "GrammarWarning",
    "ParseError",
    "Parser",
    "PluginError",
    "PushParser",
    "Report",
    "SourceError",
    "Span",
    "Trace",
    "load",
    "loads",
]

# A program that only parses should not pay for importing these.
_ON_DEMAND = {
    "Automaton": "views.automaton",
    "Conflict": "conflicts.report",
    "PushParser": "runtime.push",
    "Report": "checking",
    "Trace": "runtime.trace",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _ON_DEMAND:
            raise AttributeError(f"module 'lrkit' has no attribute {name!r}")
        return getattr(import_module(f"lrkit.{_ON_DEMAND[name]}"), name)
