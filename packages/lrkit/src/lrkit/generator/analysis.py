"""The result of the generator's first half: a grammar read, checked and made into an automaton."""

from __future__ import annotations

from typing import NamedTuple

from lrkit.automaton.machine import Machine
from lrkit.diagnostics.errors import Diagnostic
from lrkit.formats.dependencies import Imports
from lrkit.grammar.ast import Definitions


class Analysis(NamedTuple):
    """All that reports and views need to know of a grammar. Unlike the tables, it is not cached.

    Attributes:
        definitions: The grammar as its author wrote it, before templates and EBNF are expanded.
        machine: The automaton. Its `grammar` has the plain productions.
        warnings: What reading, lowering and pruning the grammar have warned of.
        format: The name of the format that the grammar was read from.
        imports: The files that it imported.
    """

    definitions: Definitions
    machine: Machine
    warnings: tuple[Diagnostic, ...]
    format: str
    imports: Imports
