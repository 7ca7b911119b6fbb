"""The result of the generator's first half: a grammar read, checked and made into an automaton."""

from __future__ import annotations

from attrs import frozen

from lrkit.automaton.machine import Machine
from lrkit.diagnostics.errors import Diagnostic
from lrkit.formats.dependencies import Imports
from lrkit.grammar.ast import Definitions


@frozen
class Analysis:
    definitions: Definitions
    machine: Machine
    warnings: tuple[Diagnostic, ...]
    format: str
    imports: Imports
