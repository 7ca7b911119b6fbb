"""Gives C's tokens the kinds of a grammar's terminals, for `%lexer c`."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from attrs import evolve

from lexkit.languages.c import lexer
from lexkit.rules import Rule


def rules_beside(own: Sequence[Rule], kinds: Collection[str]) -> list[Rule]:
    """The rules to put after a grammar's `own`. They emit no kind that is not among `kinds`."""
    by_text = {rule.text: rule for rule in own if rule.literal}
    declared = set(kinds) - {rule.kind for rule in own}
    # A terminal that is only the word "STRING" is not the place for strings.
    open_kinds = declared | {rule.kind for rule in own if rule.text != rule.kind}

    def literal(text: str, twin: str) -> Rule:
        if twin in by_text:
            return evolve(by_text[twin], text=text)
        if twin in declared:
            return Rule(twin, text, literal=True)
        return Rule(twin, text, literal=True, error=f'unexpected "{text}"', code="unexpected-token")

    def pattern(rule: Rule) -> Rule:
        if rule.kind in open_kinds:
            return rule
        if rule.error is not None and rule.kind in ("INTEGER", "FLOAT"):
            return evolve(rule, keep=False)
        why = f"unexpected {rule.kind}; the grammar does not declare %token {rule.kind}"
        return evolve(rule, error=why, code="unexpected-token", keep=False)

    # Before C23 "::" was two colons, as asm statements need it to be.
    punctuators = [text for text in lexer.PUNCTUATORS if text != "::" or text in declared]
    twins = {text: text for text in (*punctuators, *(k for k in lexer.KEYWORDS if k in declared))}
    return [
        *(
            literal(text, twin)
            for text, twin in (twins | lexer.DIGRAPHS).items()
            if text not in by_text
        ),
        *lexer.trivia(),
        *(evolve(rule, skip=True, keep=False) for rule in lexer.directives()),
        *map(pattern, (*lexer.identifiers(), *lexer.number_rules(), *lexer.quoted_literals())),
    ]
