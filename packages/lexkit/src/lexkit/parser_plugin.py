"""The plugins in the group `lrkit.lexers`, which build the lexer of a grammar.

lexkit may not import lrkit, so the two meet over plain data. Each plugin takes a `LexerSpec` and
returns a `Lexer`, as `lrkit.protocols` describes them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from lexkit.generator.compiler import compile_lexer, with_line_ends
from lexkit.rules import Context, Indentation, LintWarning, Rule
from lexkit.scanner.compiled import CompiledLexer
from lexkit.scanner.stream_kernel import LoadedLexer
from lexkit.scanner.tables import RESERVED_KINDS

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
    """The tokens of C, under the grammar's kinds."""
    from lexkit.languages.c.lexer import SPLICE

    c_spec, rules = _with_rules_of_c(spec)
    lexer = _build(c_spec, spec.get("backend", "dfa"), rules, SPLICE)
    about_grammar = [warning for warning in lexer.warnings if warning.rule < len(spec["rules"])]
    return ParserLexer(lexer.compiled, about_grammar)


def _with_rules_of_c(spec: LexerSpec) -> tuple[LexerSpec, list[Rule]]:
    """A context must never split a token of C, such as "<<" or "1.5".

    So every context admits C's punctuators and patterns, and restricts only the keywords and the
    grammar's other rules.
    """
    from lexkit.languages.c.lexer import PUNCTUATORS
    from lexkit.languages.c.terminals import rules_to_add

    grammar_rules = _grammar_rules(spec)
    added_rules = rules_to_add(grammar_rules, spec["kinds"])
    rules = grammar_rules + added_rules
    free_kinds = {rule.kind for rule in added_rules if not rule.literal}
    free_kinds |= {rule.kind for rule in rules if rule.literal and rule.text in PUNCTUATORS}
    free_terminals = [number for number, kind in enumerate(spec["kinds"]) if kind in free_kinds]
    contexts = [[*context, *free_terminals] for context in spec["contexts"]]
    return {**spec, "contexts": contexts, "merged_contexts": (), "first_match": False}, rules


def without_parser(spec: LexerSpec, backend: str) -> ParserLexer:
    """The lexer of a grammar for `lexkit scan`, where every token is a candidate everywhere."""
    spec = {**spec, "contexts": (), "backend": backend}
    return c(spec) if spec.get("lexer") == "c" else dfa(spec)


def thieves(
    spec: LexerSpec, plugin: str, followers: Callable[[int], Iterable[int]]
) -> list[list[int]]:
    """A service for lrkit: for each context, the terminals that may steal another's text there.

    `followers` gives the terminals that may come right after a terminal. A faulty rule raises
    `RuleError`, as it does when the lexer is built.
    """
    from lexkit.generator.lint import check_rules
    from lexkit.generator.thieves import find_thieves

    spec, rules = _with_rules_of_c(spec) if plugin == "c" else (spec, _grammar_rules(spec))
    kinds = spec["kinds"]
    all_rules: Sequence[Rule] = rules
    contexts: Sequence[Context] = _contexts(spec)
    implicit_kinds = list(RESERVED_KINDS)
    if indentation := spec["indentation"]:
        all_rules, contexts = with_line_ends(rules, contexts, indentation["newline"])
        implicit_kinds += [indentation[key] for key in ("newline", "indent", "dedent")]
    check_rules(all_rules)
    terminal_of = {kind: terminal for terminal, kind in enumerate(kinds)}

    def kinds_after(kind: str) -> list[str]:
        return [kinds[each] for each in followers(terminal_of[kind])] if kind in terminal_of else []

    found = find_thieves(all_rules, contexts, spec["first_match"], kinds_after, implicit_kinds)
    return [[terminal_of[kind] for kind in each if kind in terminal_of] for each in found]


def _grammar_rules(spec: LexerSpec) -> list[Rule]:
    return [Rule(**arguments) for arguments in spec["rules"]]


def _contexts(spec: LexerSpec) -> list[Context]:
    def as_kinds(contexts: Iterable[Iterable[int]]) -> list[frozenset[str]]:
        return [frozenset(map(spec["kinds"].__getitem__, context)) for context in contexts]

    admitted = as_kinds(spec["contexts"])
    merged = as_kinds(spec.get("merged_contexts", ())) if admitted else []
    return [Context(*pair) for pair in zip(admitted, merged or admitted, strict=True)]


def _build(
    spec: LexerSpec, backend: str, rules: list[Rule], splice: str | None = None
) -> ParserLexer:
    compiled, warnings = compile_lexer(
        rules,
        backend=backend,
        indentation=Indentation(**spec["indentation"]) if spec["indentation"] else None,
        splice=splice,
        use_cache=spec.get("cache", True),
        first_kinds=spec["kinds"],
        contexts=_contexts(spec),
        first_match=spec["first_match"],
    )
    return ParserLexer(compiled, warnings)
