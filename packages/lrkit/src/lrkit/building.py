"""The whole way from a grammar's text to the parts of a parser."""

from __future__ import annotations

from attrs import frozen

from lrkit import lexing, plugins
from lrkit.automaton.cores import Collection, Progress
from lrkit.automaton.machine import Machine, build_machine
from lrkit.diagnostics import Diagnostic, GrammarError
from lrkit.formats.loading import GrammarFile, read_definitions
from lrkit.grammar.lint import prune
from lrkit.grammar.lower import lower
from lrkit.protocols import Lexer
from lrkit.recipe import Recipe
from lrkit.runtime.program import Program, assemble

DEFAULT_METHOD = "ielr"


@frozen
class Build:
    machine: Machine
    program: Program
    lexer: Lexer | None  # None if no lexer plugin is installed
    warnings: tuple[Diagnostic, ...]


def build(recipe: Recipe, progress: Progress | None = None) -> Build:
    file = GrammarFile(recipe.text, recipe.name, recipe.folder, recipe.encoding)
    grammar, warnings = lower(read_definitions(file, recipe.format), recipe.starts)
    grammar, findings = prune(grammar)
    method = recipe.method or grammar.options.method or DEFAULT_METHOD
    machine = build_machine(Collection(grammar, progress), method)
    program, contexts = assemble(machine)
    lexer = None
    if plugins.names("lrkit.lexers"):
        name, backend = lexing.choose_lexer(grammar, recipe.lexer)
        spec = lexing.lexer_spec(grammar, contexts, backend)
        lexer, complaints = lexing.build_lexer(grammar, name, spec)
        findings += complaints
    if not recipe.allow_conflicts and len(machine.conflicts) != (grammar.options.expect or 0):
        from lrkit.conflicts.report import explain

        conflicts = explain(machine)
        raise GrammarError([conflict.diagnostic for conflict in conflicts], conflicts)
    return Build(machine, program, lexer, (*warnings, *findings))
