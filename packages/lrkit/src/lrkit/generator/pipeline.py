"""The whole way from a grammar's text to the parts of a parser."""

from __future__ import annotations

from attrs import evolve, frozen

from lrkit._copied import plugins
from lrkit.automaton.collection import Collection, Progress
from lrkit.automaton.machine import build_machine
from lrkit.conflicts import counts as conflict_counts
from lrkit.diagnostics.errors import GrammarError
from lrkit.formats.dependencies import Imports
from lrkit.formats.loading import GrammarFile, detect_format, read_definitions
from lrkit.generator import lexer_spec
from lrkit.generator.analysis import Analysis
from lrkit.generator.parser_tables import assemble
from lrkit.grammar.ast import Definitions, Indentation, Name
from lrkit.grammar.lint import prune
from lrkit.grammar.lower import lower
from lrkit.grammar.tree_lint import surprises
from lrkit.protocols import Lexer
from lrkit.store.build_inputs import BuildInputs
from lrkit.store.compiled import CompiledParser
from lrkit.tables.validation import validate

DEFAULT_METHOD = "ielr"


@frozen
class Build:
    analysis: Analysis
    compiled: CompiledParser
    lexer: Lexer | None  # None if no lexer plugin is installed
    cacheable: bool  # a stranger's reader or method may change without our knowing


def read(inputs: BuildInputs) -> tuple[Definitions, Imports]:
    file = GrammarFile(
        inputs.text, inputs.name, inputs.folder, inputs.encoding, starts=inputs.starts
    )
    found = read_definitions(file, inputs.format)
    found.starts = [Name(name, found.span) for name in inputs.starts] or found.starts
    if inputs.indent is not None:
        found.indentation = None
    if inputs.indent:
        newline, indent, dedent = inputs.indent
        larks_way = found.options.first_match
        found.indentation = Indentation(
            newline, indent, dedent, None, found.span, in_newline=larks_way
        )
    return found, file.imports


def analyse(inputs: BuildInputs, progress: Progress | None = None) -> Analysis:
    definitions, imports = read(inputs)
    grammar, warnings = lower(definitions)
    grammar, findings = prune(grammar)
    method = inputs.method or grammar.options.method or DEFAULT_METHOD
    machine = build_machine(Collection(grammar, progress), method)
    machine.collection.progress = None  # later builds on it are not this caller's
    format = inputs.format or detect_format(inputs.name, inputs.text)
    if format == "lr":
        findings += (each for each in surprises(grammar) if each.span.file == inputs.name)
    doubts = (*warnings, *findings, *conflict_counts.idle_precedence(machine))
    return Analysis(definitions, machine, doubts, format, imports)


def as_built(analysis: Analysis, inputs: BuildInputs) -> Definitions:
    """The definitions, with the caller's choices as options of their own."""
    options = analysis.definitions.options
    lexer, _ = lexer_spec.choose_lexer(analysis.machine.grammar, inputs.lexer)
    options = evolve(
        options,
        method=inputs.method or options.method,
        lexer=lexer if inputs.lexer else options.lexer,
        settle=(options.settle and analysis.format == "lr")
        or not conflict_counts.as_expected(analysis.machine),
    )
    return evolve(analysis.definitions, options=options)


def build(inputs: BuildInputs, progress: Progress | None, cache: bool) -> Build:
    analysis = analyse(inputs, progress)
    machine, grammar, warnings = analysis.machine, analysis.machine.grammar, list(analysis.warnings)
    tables, contexts = assemble(machine)
    ours = _is_ours("lrkit.methods", machine.method)
    if not ours:
        try:
            validate(tables)
        except ValueError as error:
            raise plugins.PluginError(f"the method {machine.method!r} is broken: {error}") from None
    name, backend = lexer_spec.choose_lexer(grammar, inputs.lexer)
    spec, lexer = lexer_spec.lexer_spec(grammar, contexts, backend), None
    if plugins.names("lrkit.lexers"):
        lexer, complaints = lexer_spec.build_lexer(grammar, name, {**spec, "cache": cache})
        warnings += complaints
    if name not in lexer_spec.ENGINES:  # such a lexer has patterns of its own
        terminals = tuple(evolve(each, external=False) for each in tables.terminals)
        tables = evolve(tables, terminals=terminals)
    if not conflict_counts.as_expected(machine):
        if not (inputs.allow_conflicts or grammar.options.settle):
            # Explaining conflicts takes many modules, which most builds do not need.
            from lrkit.generator.report import Report

            report = Report(analysis, (), examples=True)
            raise GrammarError(report.diagnostics, report.conflicts)
        warnings.append(conflict_counts.settled_warning(machine))
    formats = {
        analysis.format,
        *(detect_format(path, text) for path, text in analysis.imports.texts.items()),
    }
    cacheable = ours and all(_is_ours("lrkit.formats", each) for each in formats)
    return Build(
        analysis, CompiledParser(tables, name, dict(spec), tuple(warnings)), lexer, cacheable
    )


def _is_ours(group: str, name: str) -> bool:
    return all(e.target.startswith("lrkit.") for e in plugins.entries(group) if e.name == name)
