"""The `lrkit.lexers` plugins: a parser's terminals, given as plain data, become a lexer."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import frozen

from lexkit.api.lexer import Lexer
from lexkit.rules import Indentation, Rule
from lexkit.scanner.stream import Stream

Spec = Mapping[str, Any]


@frozen
class ParserLexer:
    lexer: Lexer
    warnings: Sequence[tuple[int, str, str]]

    def open(self, text: str, from_file: bool) -> Stream:
        return Stream(self.lexer._compiled, text, from_file)


def _build(spec: Spec, backend: str, rules: list[Rule], splice: str | None = None) -> Lexer:
    kinds = spec["kinds"]
    lexer = Lexer.__new__(Lexer)
    lexer._build(
        rules,
        backend,
        Indentation(**spec["indentation"]) if spec["indentation"] else None,
        splice,
        kinds=kinds,
        contexts=[{kinds[kind] for kind in context} for context in spec["contexts"]],
        first_match=spec["first_match"],
        cache=spec.get("cache", True),
    )
    return lexer


def _from_grammar(spec: Spec, backend: str) -> ParserLexer:
    lexer = _build(spec, backend, [Rule(**rule) for rule in spec["rules"]])
    return ParserLexer(lexer, lexer._findings)


def dfa(spec: Spec) -> ParserLexer:
    return _from_grammar(spec, spec.get("backend", "dfa"))


def regex(spec: Spec) -> ParserLexer:
    return _from_grammar(spec, "regex")


def c(spec: Spec) -> ParserLexer:
    """C's tokens under the grammar's kinds. Contexts restrict only its words and own patterns."""
    from lexkit.languages.c.lexer import PUNCTUATORS, SPLICE
    from lexkit.languages.c.terminals import rules_beside

    own = [Rule(**rule) for rule in spec["rules"]]
    added = rules_beside(own, spec["kinds"])
    fixed = {rule.kind for rule in added if not rule.literal}
    fixed |= {rule.kind for rule in (*own, *added) if rule.literal and rule.text in PUNCTUATORS}
    always = [number for number, kind in enumerate(spec["kinds"]) if kind in fixed]
    backend = spec.get("backend", "dfa")
    contexts = [[*context, *always] for context in spec["contexts"]]
    lexer = _build(
        {**spec, "contexts": contexts, "first_match": False}, backend, own + added, SPLICE
    )
    return ParserLexer(lexer, [found for found in lexer._findings if found[0] < len(own)])


def without_parser(spec: Spec, backend: str) -> ParserLexer:
    """The lexer of a grammar for `lexkit scan`, where every token is a candidate everywhere."""
    spec = {**spec, "contexts": (), "backend": backend}
    return c(spec) if spec.get("lexer") == "c" else _from_grammar(spec, backend)
