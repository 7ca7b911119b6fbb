"""The plugins in the group `lrkit.lexers`, which build the lexer of a grammar.

lexkit may not import lrkit, so the two meet over plain data. Each plugin takes a `LexerSpec` and
returns a `Lexer`, as `lrkit.protocols` describes them.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from lexkit.generator.compiler import compile_lexer
from lexkit.rules import Indentation, LintWarning, Rule
from lexkit.scanner.compiled import CompiledLexer
from lexkit.scanner.stream_kernel import LoadedLexer

LexerSpec = Mapping[str, Any]


class ParserLexer:
    """A lexer as a parser uses it, with the warnings about the grammar's rules."""

    def __init__(self, compiled: CompiledLexer, warnings: Sequence[LintWarning]) -> None:
        self.compiled = compiled
        self.warnings = warnings
        # A parser calls this for each text, so it leads straight to the kernel.
        self.open = LoadedLexer(compiled).open

    @property
    def notes(self) -> list[tuple[int, str, str]]:
        """For each rule that the DFA leaves to `regex`: its index, a code, and the reason."""
        from lexkit.generator.lint import explain_fallbacks

        return list(explain_fallbacks(self.compiled.rules, self.compiled.tables))

    def __reduce__(self) -> tuple[Any, ...]:
        return ParserLexer, (self.compiled, self.warnings)


def dfa(spec: LexerSpec) -> ParserLexer:
    """The usual lexer. It also serves a grammar that names a third-party backend."""
    return _build(spec, spec.get("backend", "dfa"), _grammar_rules(spec))


def regex(spec: LexerSpec) -> ParserLexer:
    return _build(spec, "regex", _grammar_rules(spec))


def c(spec: LexerSpec) -> ParserLexer:
    """The tokens of C, under the grammar's kinds.

    A context must never split a token of C, such as "<<" or "1.5". So every context admits C's
    punctuators and patterns, and restricts only the keywords and the grammar's other rules.
    """
    from lexkit.languages.c.lexer import PUNCTUATORS, SPLICE
    from lexkit.languages.c.terminals import rules_to_add

    grammar_rules = _grammar_rules(spec)
    added_rules = rules_to_add(grammar_rules, spec["kinds"])
    rules = grammar_rules + added_rules
    free_kinds = {rule.kind for rule in added_rules if not rule.literal}
    free_kinds |= {rule.kind for rule in rules if rule.literal and rule.text in PUNCTUATORS}
    free_terminals = [number for number, kind in enumerate(spec["kinds"]) if kind in free_kinds]
    contexts = [[*context, *free_terminals] for context in spec["contexts"]]
    spec = {**spec, "contexts": contexts, "first_match": False}
    lexer = _build(spec, spec.get("backend", "dfa"), rules, SPLICE)
    about_grammar = [warning for warning in lexer.warnings if warning.rule < len(grammar_rules)]
    return ParserLexer(lexer.compiled, about_grammar)


def without_parser(spec: LexerSpec, backend: str) -> ParserLexer:
    """The lexer of a grammar for `lexkit scan`, where every token is a candidate everywhere."""
    spec = {**spec, "contexts": (), "backend": backend}
    return c(spec) if spec.get("lexer") == "c" else dfa(spec)


def _grammar_rules(spec: LexerSpec) -> list[Rule]:
    return [Rule(**arguments) for arguments in spec["rules"]]


def _build(
    spec: LexerSpec, backend: str, rules: list[Rule], splice: str | None = None
) -> ParserLexer:
    kinds = spec["kinds"]
    compiled, warnings = compile_lexer(
        rules,
        backend=backend,
        indentation=Indentation(**spec["indentation"]) if spec["indentation"] else None,
        splice=splice,
        use_cache=spec.get("cache", True),
        first_kinds=kinds,
        contexts=[{kinds[terminal] for terminal in context} for context in spec["contexts"]],
        first_match=spec["first_match"],
    )
    return ParserLexer(compiled, warnings)
