"""Gathers the warnings about a grammar that has been built, and drops those that it silences."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from attrs import evolve

from lrkit.conflicts.counts import unused_precedence_warnings
from lrkit.diagnostics.codes import GUESSED_CODES
from lrkit.diagnostics.errors import Diagnostic
from lrkit.formats.loading import detect_format
from lrkit.generator.analysis import Analysis
from lrkit.protocols import Lexer


def grammar_warnings(analysis: Analysis, own_lexer: Lexer | None) -> Iterator[Diagnostic]:
    """`own_lexer` is the lexer, if that has no rules but the grammar's."""
    yield from analysis.warnings
    if analysis.format == "lr":
        yield from _lr_warnings(analysis, own_lexer)
    yield from unused_precedence_warnings(analysis.machine)


def _lr_warnings(analysis: Analysis, own_lexer: Lexer | None) -> Iterator[Diagnostic]:
    """The checks of what only `.lr` can say or mend. Other formats do not pay for importing them."""
    from lrkit.generator.keyword_lint import touching_keyword_warnings
    from lrkit.grammar.mode_lint import bracket_warnings, mode_warnings
    from lrkit.grammar.tree_lint import tree_warnings

    grammar = analysis.machine.grammar
    yield from mode_warnings(grammar)
    yield from bracket_warnings(grammar)
    for warning in tree_warnings(grammar, analysis.definitions.rules):
        span = warning.span
        if span.file == grammar.span.file or detect_format(span.file, span._text) == "lr":
            yield warning
    # Lark's way of choosing tokens splits words by design.
    if own_lexer and not grammar.options.first_match:
        yield from touching_keyword_warnings(grammar, analysis.machine.collection.items, own_lexer)


def unless_silenced(warnings: Iterable[Diagnostic], analysis: Analysis) -> Iterator[Diagnostic]:
    """The warnings that the grammar does not silence. Some get a note on how to do so."""
    top_file = analysis.definitions.span.file
    silenced = analysis.definitions.silenced
    # An imported grammar has no say about the file that imports it.
    in_top_file = {code.name for code in silenced if code.span.file == top_file}
    in_imports = {code.name for code in silenced}
    for warning in warnings:
        if warning.code not in (in_top_file if warning.span.file == top_file else in_imports):
            if warning.code in GUESSED_CODES and analysis.format == "lr":
                note = f"if this is meant, add the line: %silence {warning.code}"
                warning = evolve(warning, notes=(*warning.notes, note))
            yield warning
