"""Finds the alternatives of an `.lr` grammar whose nodes are unlikely to be as the author meant."""

from __future__ import annotations

from collections.abc import Iterator

from lrkit.diagnostics.errors import Diagnostic
from lrkit.grammar.ast import HIDDEN_LABEL, Shape
from lrkit.grammar.fields import Fields
from lrkit.grammar.model import PUNCTUATION, Grammar, Production
from lrkit.grammar.terminals import RECOVERY_TOKEN

_NOT_FIELDS = {None, PUNCTUATION, HIDDEN_LABEL}
_Finding = tuple[str, str, str]  # a code, a message and a cure


def surprises(grammar: Grammar) -> Iterator[Diagnostic]:
    fields = Fields(grammar)
    nodes = [
        production
        for production in fields.own
        if grammar.shape(production) is not Shape.SPLICE and not fields.always_collapses(production)
    ]
    labelled = {grammar.kind(p) for p in nodes if (fields.children(p) or {}).keys() - _NOT_FIELDS}
    reported = set()
    for production in nodes:
        finding = _kept_brackets(grammar, production) or _rule_for_token(grammar, production)
        if not finding and grammar.kind(production) in labelled:
            finding = _unlabelled(fields, production)
        if finding and (finding[1], production.span) not in reported:
            code, message, cure = finding
            reported.add((message, production.span))
            yield Diagnostic("warning", code, message, production.span, notes=(f"help: {cure}",))


def _is_literal(grammar: Grammar, symbol: int) -> bool:
    return symbol < len(grammar.terminals) and grammar.terminals[symbol].text is not None


def _kept_brackets(grammar: Grammar, production: Production) -> _Finding | None:
    """Lark drops the brackets of `?e: "(" e ")"`, and so collapses it. Here they are children."""
    if grammar.shape(production) is not Shape.COLLAPSE or production.labels != (None,) * 3:
        return None
    opener, inner, closer = (grammar.spellings[symbol] for symbol in production.right)
    if (opener, closer) != ('"("', '")"') or _is_literal(grammar, production.right[1]):
        return None
    return (
        "kept-brackets",
        f"the brackets are children too, so this makes a node of kind {grammar.kind(production)}",
        f"to hide them, write _={opener} {inner} _={closer}; to keep the node, give it a `-> Kind`",
    )


def _rule_for_token(grammar: Grammar, production: Production) -> _Finding | None:
    name = grammar.names[production.left]
    if (
        name.isupper()
        and len(name) > 1
        and len(grammar.productions_of[production.left]) == len(production.right) == 1
        and grammar.spellings[production.right[0]].startswith("/")
    ):
        return "rule-for-token", f"{name} is a rule, not a token", f"for a token, write {name} = …"
    return None


def _unlabelled(fields: Fields, production: Production) -> _Finding | None:
    """Tokens beside others are mostly punctuation, such as a line break, and are meant to go."""
    grammar = fields.grammar
    loose = (fields.children(production) or {}).get(None)
    for symbol in sorted(loose.symbols) if loose else ():
        if symbol >= len(grammar.terminals) or (
            production.right == (symbol,)
            and not _is_literal(grammar, symbol)
            and grammar.names[symbol] != RECOVERY_TOKEN
        ):
            name, kind = grammar.spellings[symbol], grammar.kind(production)
            return (
                "unlabelled",
                f"{name} has no label, so it is not among the fields of {kind}",
                f"a typed AST keeps only those; write value={name}, or give this its own `-> Kind`",
            )
    return None
