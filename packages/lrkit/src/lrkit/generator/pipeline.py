"""Runs the stages of the generator, from a grammar's text to a compiled parser.

    text -> Definitions -> Grammar -> Collection -> Machine -> ParserTables and a lexer

`analyse` runs the stages up to the `Machine`, which is enough for reports and views. `build` runs
them all.
"""

from __future__ import annotations

from copy import copy
from typing import NamedTuple

from attrs import evolve

from lrkit._copied import plugins
from lrkit.automaton.collection import Collection, Progress
from lrkit.automaton.cycle_collector import collector_paused
from lrkit.automaton.machine import Machine, build_machine
from lrkit.conflicts.counts import (
    has_expected_counts,
    settled_conflicts_warning,
)
from lrkit.diagnostics.errors import Diagnostic, GrammarError
from lrkit.formats.dependencies import Imports
from lrkit.formats.loading import GrammarFile, detect_format, read_definitions
from lrkit.generator.analysis import Analysis
from lrkit.generator.lexer_contexts import add_contexts
from lrkit.generator.lexer_spec import BUILT_IN_BACKENDS, build_lexer, choose_lexer, make_lexer_spec
from lrkit.generator.parser_tables import build_parser_tables
from lrkit.generator.warnings import grammar_warnings, unless_silenced
from lrkit.grammar.ast import Definitions, Indentation, Name
from lrkit.grammar.lint import prune
from lrkit.grammar.lower import lower
from lrkit.grammar.terminals import TerminalTable
from lrkit.protocols import Lexer
from lrkit.store.build_inputs import BuildInputs
from lrkit.store.compiled import CompiledParser
from lrkit.tables.validation import validate

DEFAULT_METHOD = "ielr"


class BuildResult(NamedTuple):
    """What `build` returns.

    Attributes:
        analysis: The grammar and its automaton.
        compiled: The plain data that a parser runs on, and that the cache stores.
        lexer: The lexer, or None if no lexer plugin is installed.
        cacheable: False if a third-party reader or method took part. Such a plugin could change
            without the cache noticing.
    """

    analysis: Analysis
    compiled: CompiledParser
    lexer: Lexer | None
    cacheable: bool


@collector_paused()
def analyse(inputs: BuildInputs, progress: Progress | None = None) -> Analysis:
    """Reads and checks a grammar, and builds its automaton. Conflicts are not errors yet."""
    definitions, imports = _read_grammar(inputs)
    method = inputs.method or definitions.options.method or DEFAULT_METHOD
    machine, warnings = _build_automaton(definitions, method, progress)
    if not has_expected_counts(machine) and TerminalTable(definitions, []).shared:
        # A grammar may rely on a literal being only the first token that is defined as it.
        narrow = copy(definitions)
        narrow.shares_literals = False
        narrow_machine, narrow_warnings = _build_automaton(narrow, method, progress)
        if has_expected_counts(narrow_machine):
            definitions, machine, warnings = narrow, narrow_machine, narrow_warnings
    format = inputs.format or detect_format(inputs.name, inputs.text)
    return Analysis(definitions, machine, tuple(warnings), format, imports)


def _build_automaton(
    definitions: Definitions, method: str, progress: Progress | None
) -> tuple[Machine, list[Diagnostic]]:
    grammar, lowering_warnings = lower(definitions)
    grammar, pruning_warnings = prune(grammar)
    machine = build_machine(Collection(grammar, progress), method)
    # A report may run other methods on this collection later, and must not call this caller back.
    machine.collection.progress = None
    return machine, [*lowering_warnings, *pruning_warnings]


def _read_grammar(inputs: BuildInputs) -> tuple[Definitions, Imports]:
    """Reads the grammar. The caller's start rules and indentation replace the grammar's own."""
    file = GrammarFile(
        inputs.text,
        inputs.name,
        inputs.folder,
        inputs.encoding,
        starts=inputs.starts,
        is_merged=inputs.is_merged,
    )
    definitions = read_definitions(file, inputs.format)
    if inputs.starts:
        definitions.starts = [Name(name, definitions.span) for name in inputs.starts]
    if inputs.indent:
        newline, indent, dedent = inputs.indent
        # A grammar with Lark's order of terminals also has Lark's kind of newline token, which
        # includes the indentation of the next line.
        in_newline = definitions.options.first_match
        definitions.indentation = Indentation(
            newline, indent, dedent, None, definitions.span, in_newline=in_newline
        )
    elif inputs.indent is not None:  # An empty tuple turns indentation off.
        definitions.indentation = None
    return definitions, file.imports


def definitions_as_built(analysis: Analysis, inputs: BuildInputs) -> Definitions:
    """The definitions, with the caller's choices written into them as options.

    They are for writing the grammar as a `.lr` file, which should not need those choices again.
    """
    definitions = copy(analysis.definitions)
    options = definitions.options = copy(definitions.options)
    options.method = inputs.method or options.method
    if inputs.lexer:
        plugin = choose_lexer(analysis.machine.grammar, inputs.lexer).plugin
        # A third-party backend runs under a built-in plugin, whose name would not bring it back.
        options.lexer = inputs.lexer if plugin in BUILT_IN_BACKENDS else plugin
    # The yacc and Lark readers always set `settle`. It is kept only if the author wrote %settle, or
    # if the grammar needs it.
    wrote_settle = options.settle and analysis.format == "lr"
    options.settle = wrote_settle or not has_expected_counts(analysis.machine)
    return definitions


@collector_paused()
def build(inputs: BuildInputs, progress: Progress | None, cache: bool) -> BuildResult:
    """Runs every stage. `cache` says whether the lexer plugin may use its own cache."""
    analysis = analyse(inputs, progress)
    machine = analysis.machine
    grammar = machine.grammar

    lexer_name, backend = choose_lexer(grammar, inputs.lexer)
    contextual = add_contexts(machine, lexer_name)
    tables = build_parser_tables(contextual)
    method_is_built_in = _is_built_in("lrkit.methods", machine.method)
    if not method_is_built_in:  # The compiled driver checks no bounds, so it needs valid tables.
        try:
            validate(tables)
        except ValueError as error:
            raise plugins.PluginError(f"the method {machine.method!r} is broken: {error}") from None

    spec = make_lexer_spec(grammar, contextual.contexts, backend)
    lexer = None
    lexer_warnings: list[Diagnostic] = []
    if plugins.names("lrkit.lexers"):
        lexer, lexer_warnings = build_lexer(
            grammar, lexer_name, {**spec, "cache": cache}, analysis.format
        )
    own_lexer = lexer if lexer_name in BUILT_IN_BACKENDS else None
    warnings = [*grammar_warnings(analysis, own_lexer), *lexer_warnings]
    if lexer_name not in BUILT_IN_BACKENDS:
        # Such a lexer has patterns of its own, so it may match terminals that have none here.
        terminals = tuple(evolve(terminal, external=False) for terminal in tables.terminals)
        tables = evolve(tables, terminals=terminals)

    if not has_expected_counts(machine):
        if not (inputs.allow_conflicts or grammar.options.settle):
            # Explaining conflicts takes many modules, which most builds do not need.
            from lrkit.generator.report import Report

            report = Report(analysis, (), examples=True)
            raise GrammarError(report.diagnostics, report.conflicts)
        warnings.append(settled_conflicts_warning(machine))

    formats = {
        analysis.format,
        *(detect_format(path, text) for path, text in analysis.imports.texts.items()),
    }
    cacheable = method_is_built_in and all(_is_built_in("lrkit.formats", name) for name in formats)
    compiled = CompiledParser(
        tables, lexer_name, dict(spec), tuple(unless_silenced(warnings, analysis))
    )
    return BuildResult(analysis, compiled, lexer, cacheable)


def _is_built_in(group: str, name: str) -> bool:
    """Whether every plugin of this name in the group is lrkit's own."""
    return all(
        entry.target.startswith("lrkit.") for entry in plugins.entries(group) if entry.name == name
    )
