"""Describes a grammar's terminals to a lexer plugin, and locates its complaints in the grammar.

lrkit has no lexer of its own. It hands a `LexerSpec`, which is plain data, to a plugin in the group
`lrkit.lexers`. The spec names a *backend*, which is the engine that matches the patterns.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from lrkit._copied import plugins, source
from lrkit.diagnostics.errors import Diagnostic, grammar_error
from lrkit.diagnostics.spans import Document, Span
from lrkit.formats.dependencies import read_grammar_file
from lrkit.formats.loading import GrammarFile, read_definitions
from lrkit.grammar.lower import lower
from lrkit.grammar.model import Grammar, members
from lrkit.protocols import Lexer, LexerSpec

# Each of these names both a backend and the lexer plugin that runs a grammar's patterns on it.
BUILT_IN_BACKENDS = ("dfa", "regex")
_DEFAULT_BACKEND = "dfa"

_TRIVIA_KIND = "SKIPPED"  # The kind of the trivia that has no terminal.

# The fix for a lexer's warning, by its code: in the notation of `.lr`, and in that of Lark.
_ADVICE = {
    "skip-overlap": (
        "skip less; give the token a higher %priority; or give it a mode in which nothing is skipped, "
        "with %push, %in and %pop",
        "ignore less; give the terminal a higher priority; or match the whole construct with one terminal",
    ),
    "lost-line-end": (r"end the comment before the line end, as in #[^\n]*",) * 2,
    "comment-overlap": (
        "make the block comment a pattern of its own, with the option %priority 1 for it alone",
        "make the block comment a terminal of its own, with a priority, as in COMMENT.1",
    ),
    "greedy-token": (r"make the loop lazy, as in .*? or narrow, as in [^\n]*",) * 2,
}


class LexerChoice(NamedTuple):
    """The name of a `plugin` in `lrkit.lexers`, and the `backend` that it should use."""

    plugin: str
    backend: str


class Context(NamedTuple):
    """What a contextual lexer knows of a state.

    Attributes:
        terminals: The bitset of the terminals that it may choose.
        merged: Under `%first-match`, the same for the LALR state with this core; else 0.
    """

    terminals: int
    merged: int = 0


def make_lexer_spec(
    grammar: Grammar, contexts: Sequence[Context] = (), backend: str = _DEFAULT_BACKEND
) -> LexerSpec:
    # Each kind must be unique, but the literal "NAME" and the token NAME have the same name. In such
    # a case the kind is the spelling, which has quotes for a literal.
    name_counts = Counter([_TRIVIA_KIND, *(terminal.name for terminal in grammar.terminals)])
    kinds = [
        terminal.name if name_counts[terminal.name] == 1 else terminal.spelling
        for terminal in grammar.terminals
    ]
    indentation = grammar.indentation
    if indentation:
        # The grammar refers to terminals by number, and the spec by kind.
        indentation = {
            **indentation,
            **{key: kinds[indentation[key]] for key in ("newline", "indent", "dedent")},
            "brackets": [
                (kinds[opener], kinds[closer]) for opener, closer in indentation["brackets"]
            ],
        }
    spec: LexerSpec = {
        "kinds": kinds,
        "rules": [
            {
                "kind": _TRIVIA_KIND if rule.terminal is None else kinds[rule.terminal],
                **rule.arguments,
            }
            for rule in grammar.lexer_rules
        ],
        "contexts": [tuple(members(context.terminals)) for context in contexts],
        "first_match": grammar.options.first_match,
        "indentation": indentation,
        "backend": backend,
        "cache": True,
    }
    if any(merged not in (0, terminals) for terminals, merged in contexts):
        spec["merged_contexts"] = [tuple(members(context.merged)) for context in contexts]
    return spec


def choose_lexer(grammar: Grammar, requested: str | None) -> LexerChoice:
    """Combines the caller's choice with the grammar's %lexer. Each may name a plugin or a backend.

    The caller's choice wins. But if the caller names only a backend and the grammar names a special
    lexer, such as that of C, then that lexer is kept and runs on the backend.
    """
    declared = grammar.options.lexer
    lexers = plugins.names("lrkit.lexers")
    third_party_backends = [name for name in plugins.names("lexkit.backends") if name not in lexers]
    backends = (*BUILT_IN_BACKENDS, *third_party_backends)
    if declared and requested in backends and declared not in backends:
        name = declared
    else:
        name = requested or declared or _DEFAULT_BACKEND
    if name in third_party_backends:
        # Such a backend has no lexer plugin of its own, so the default plugin runs on it.
        return LexerChoice(_DEFAULT_BACKEND, name)
    return LexerChoice(name, requested if requested in backends else _DEFAULT_BACKEND)


def build_lexer(
    grammar: Grammar, name: str, spec: LexerSpec, format: str
) -> tuple[Lexer, list[Diagnostic]]:
    """Runs the named plugin on the spec. Its errors and warnings get their places in the grammar."""
    if name not in (lexers := plugins.names("lrkit.lexers")):
        choices = ", ".join(sorted({*lexers, *plugins.names("lexkit.backends")}))
        raise plugins.PluginError(f"there is no lexer {name!r}; choose from: {choices}")
    factory = plugins.load("lrkit.lexers", name)
    try:
        lexer: Lexer = factory(spec)
    except ValueError as error:
        span = _locate(grammar, getattr(error, "rule", None), getattr(error, "offset", None))
        raise grammar_error("bad-token", grammar.as_written(str(error)), span) from None
    if not (hasattr(lexer, "open") and hasattr(lexer, "warnings")):
        raise plugins.broken_plugin_error("lrkit.lexers", name, "it returned no lexer")
    warnings = []
    for index, code, message in lexer.warnings:
        notes: tuple[str, ...] = ()
        # This is the one kind of shadowed token that contextual lexing can cure.
        if code == "outranked-token":
            code = "shadowed-token"
            if not grammar.options.contextual:
                notes = ("help: if the two never compete in one place, add the line: %contextual",)
        elif code in _ADVICE:
            notes = (f"help: {_ADVICE[code][format == 'lark']}",)
        message = grammar.as_written(message)
        warnings.append(Diagnostic("warning", code, message, _locate(grammar, index), notes=notes))
    return lexer, warnings


def _locate(grammar: Grammar, rule_index: int | None, offset: int | None = None) -> Span:
    """The span of a lexer rule, or of the character at `offset` in its pattern."""
    if rule_index is None or not 0 <= rule_index < len(grammar.lexer_rules):
        return grammar.span
    rule = grammar.lexer_rules[rule_index]
    span = rule.span
    pattern_start = span.start + 1  # It comes after the opening slash or quote.
    # The offset applies only if the file has the pattern exactly as the lexer got it.
    if offset is not None and span._text.startswith(rule.arguments["text"], pattern_start):
        start = pattern_start + offset
        return Document(span._text, span.file).span(start, start + 1)
    return span


def spec_of_file(path: Path, encoding: str | None) -> dict[str, object]:
    """The lexer spec of a grammar file, with the name in its %lexer, and `Grammar.as_written`.

    This is a service for lexkit, whose commands accept the path of a grammar in place of a language.
    """
    text, name = source.read(read_grammar_file(path), str(path), encoding)
    file = GrammarFile(text, name, path.parent, encoding, (path.resolve(),))
    grammar, _ = lower(read_definitions(file, None), allow_no_rules=True)
    spec = make_lexer_spec(grammar)
    return {**spec, "lexer": grammar.options.lexer, "as_written": grammar.as_written}
