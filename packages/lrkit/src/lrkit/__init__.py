"""Turns a grammar into an LR(1) parser."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lrkit._copied.plugins import PluginError
from lrkit._copied.source import SourceError
from lrkit.api.loading import load, loads
from lrkit.api.parser import Parser
from lrkit.diagnostics.errors import Diagnostic, GrammarError, GrammarWarning, ParseError
from lrkit.diagnostics.spans import Span
from lrkit.runtime.feedback.base import Feedback

if TYPE_CHECKING:
    from lrkit.api.push import PushParser
    from lrkit.diagnostics.conflict import Conflict
    from lrkit.generator.report import Report
    from lrkit.views.automaton import Automaton
    from lrkit.views.trace import Trace

__version__ = "0.2.0.dev0"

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
    "Conflict": "diagnostics.conflict",
    "PushParser": "api.push",
    "Report": "generator.report",
    "Trace": "views.trace",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _ON_DEMAND:
            raise AttributeError(f"module 'lrkit' has no attribute {name!r}")
        return getattr(import_module(f"lrkit.{_ON_DEMAND[name]}"), name)
