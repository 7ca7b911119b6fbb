"""Fits the rules of C to the terminals of a grammar, for `%lexer c`.

The grammar's own literals and patterns stay as they are, and the rest of C is added. A token of C
for which the grammar has no terminal is still matched whole, but it is an error. So a grammar that
has "<" and not "<<" reports the "<<", and does not take it for two "<".
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

from attrs import evolve

from lexkit.languages.c.lexer import (
    DIGRAPHS,
    KEYWORDS,
    PUNCTUATORS,
    directive_rules,
    identifier_rules,
    number_rules,
    quoted_literal_rules,
    trivia_rules,
)
from lexkit.rules import Rule


def rules_to_add(grammar_rules: Sequence[Rule], kinds: Collection[str]) -> list[Rule]:
    """The rules to put after those of a grammar. They emit no kind that is not among its `kinds`."""
    grammar_literals = {rule.text: rule for rule in grammar_rules if rule.literal}
    # These terminals have no rule in the grammar, as after `%token IDENTIFIER`.
    declared = set(kinds) - {rule.kind for rule in grammar_rules}
    # These may receive the tokens of C's patterns. A terminal that is only the word "STRING" may not.
    receiving = declared | {rule.kind for rule in grammar_rules if rule.text != rule.kind}

    def literal_rule(text: str, meaning: str) -> Rule:
        if meaning in grammar_literals:
            return evolve(grammar_literals[meaning], text=text)
        if meaning in declared:
            return Rule(meaning, text, literal=True)
        message = f'unexpected "{text}"'
        return Rule(meaning, text, literal=True, error=message, code="unexpected-token")

    def pattern_rule(rule: Rule) -> Rule:
        if rule.kind in receiving:
            return rule
        # A malformed number keeps its own message.
        if rule.error is not None and rule.kind in ("INTEGER", "FLOAT"):
            return evolve(rule, keep=False)
        message = f"unexpected {rule.kind}; the grammar does not declare %token {rule.kind}"
        return evolve(rule, error=message, code="unexpected-token", keep=False)

    # Before C23 "::" was two colons, as asm statements need it to be.
    punctuators = [text for text in PUNCTUATORS if text != "::" or text in declared]
    # A keyword that the grammar never mentions is an identifier.
    keywords = [text for text in KEYWORDS if text in declared]
    # Each text means itself, except for a digraph.
    meanings = {text: text for text in (*punctuators, *keywords)} | DIGRAPHS
    return [
        *(
            literal_rule(text, meaning)
            for text, meaning in meanings.items()
            if text not in grammar_literals
        ),
        *trivia_rules(),
        *(evolve(rule, skip=True, keep=False) for rule in directive_rules()),
        *map(pattern_rule, (*identifier_rules(), *number_rules(), *quoted_literal_rules())),
    ]
