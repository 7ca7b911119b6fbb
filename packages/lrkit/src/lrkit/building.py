"""The whole way from a grammar's text to the parts of a parser."""

from __future__ import annotations

from attrs import evolve, frozen

from lrkit import lexing, plugins
from lrkit.automaton.cores import Collection, Progress
from lrkit.automaton.machine import Machine, build_machine
from lrkit.conflicts import tally
from lrkit.diagnostics import Diagnostic, GrammarError
from lrkit.formats.loading import GrammarFile, detect_format, read_definitions
from lrkit.grammar.lint import prune
from lrkit.grammar.lower import lower
from lrkit.grammar.surprises import surprises
from lrkit.grammar.syntax import Definitions, Layout, Name
from lrkit.imports import Imports
from lrkit.parts import Parts
from lrkit.protocols import Lexer
from lrkit.recipe import Recipe
from lrkit.runtime.program import assemble
from lrkit.runtime.validation import validate

DEFAULT_METHOD = "ielr"


@frozen
class Analysis:
    definitions: Definitions
    machine: Machine
    warnings: tuple[Diagnostic, ...]
    format: str
    imports: Imports


@frozen
class Build:
    analysis: Analysis
    parts: Parts
    lexer: Lexer | None  # None if no lexer plugin is installed
    cacheable: bool  # a stranger's reader or method may change without our knowing


def read(recipe: Recipe) -> tuple[Definitions, Imports]:
    file = GrammarFile(
        recipe.text, recipe.name, recipe.folder, recipe.encoding, starts=recipe.starts
    )
    found = read_definitions(file, recipe.format)
    found.starts = [Name(name, found.span) for name in recipe.starts] or found.starts
    if recipe.indent is not None:
        found.layout = None
    if recipe.indent:
        newline, indent, dedent = recipe.indent
        larks_way = found.options.first_match
        found.layout = Layout(newline, indent, dedent, None, found.span, in_newline=larks_way)
    return found, file.imports


def analyse(recipe: Recipe, progress: Progress | None = None) -> Analysis:
    definitions, imports = read(recipe)
    grammar, warnings = lower(definitions)
    grammar, findings = prune(grammar)
    method = recipe.method or grammar.options.method or DEFAULT_METHOD
    machine = build_machine(Collection(grammar, progress), method)
    machine.collection.progress = None  # later builds on it are not this caller's
    format = recipe.format or detect_format(recipe.name, recipe.text)
    if format == "lr":
        findings += (each for each in surprises(grammar) if each.span.file == recipe.name)
    doubts = (*warnings, *findings, *tally.idle_precedence(machine))
    return Analysis(definitions, machine, doubts, format, imports)


def as_built(analysis: Analysis, recipe: Recipe) -> Definitions:
    """The definitions, with the caller's choices as options of their own."""
    options = analysis.definitions.options
    lexer, _ = lexing.choose_lexer(analysis.machine.grammar, recipe.lexer)
    options = evolve(
        options,
        method=recipe.method or options.method,
        lexer=lexer if recipe.lexer else options.lexer,
        settle=(options.settle and analysis.format == "lr")
        or not tally.as_expected(analysis.machine),
    )
    return evolve(analysis.definitions, options=options)


def build(recipe: Recipe, progress: Progress | None, cache: bool) -> Build:
    analysis = analyse(recipe, progress)
    machine, grammar, warnings = analysis.machine, analysis.machine.grammar, list(analysis.warnings)
    program, contexts = assemble(machine)
    ours = _is_ours("lrkit.methods", machine.method)
    if not ours:
        try:
            validate(program)
        except ValueError as error:
            raise plugins.PluginError(f"the method {machine.method!r} is broken: {error}") from None
    name, backend = lexing.choose_lexer(grammar, recipe.lexer)
    spec, lexer = lexing.lexer_spec(grammar, contexts, backend), None
    if plugins.names("lrkit.lexers"):
        lexer, complaints = lexing.build_lexer(grammar, name, {**spec, "cache": cache})
        warnings += complaints
    if name not in lexing.ENGINES:  # such a lexer has patterns of its own
        terminals = tuple(evolve(each, external=False) for each in program.terminals)
        program = evolve(program, terminals=terminals)
    if not tally.as_expected(machine):
        if not (recipe.allow_conflicts or grammar.options.settle):
            from lrkit.checking import Report

            report = Report(analysis, (), examples=True)
            raise GrammarError(report.diagnostics, report.conflicts)
        warnings.append(tally.settled_warning(machine))
    formats = {
        analysis.format,
        *(detect_format(path, text) for path, text in analysis.imports.texts.items()),
    }
    cacheable = ours and all(_is_ours("lrkit.formats", each) for each in formats)
    return Build(analysis, Parts(program, name, dict(spec), tuple(warnings)), lexer, cacheable)


def _is_ours(group: str, name: str) -> bool:
    return all(e.target.startswith("lrkit.") for e in plugins.entries(group) if e.name == name)
