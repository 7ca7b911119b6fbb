"""Warns of alternatives in an `.lr` grammar whose nodes are probably not what the author meant."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from lrkit.diagnostics.errors import Diagnostic
from lrkit.grammar.ast import RuleDefinition, Shape, spell_literal
from lrkit.grammar.fields import FieldAnalysis, is_field
from lrkit.grammar.label_lint import label_warnings
from lrkit.grammar.model import Grammar, Production, members
from lrkit.grammar.terminals import RECOVERY_TOKEN

_SEPARATORS = (",", ";", "\n", "\r\n")
_SEPARATOR_NAME = re.compile(r"(?i)_?(NL|NEWLINE|EOL|INDENT|DEDENT|COMMA|SEMI(COLON)?)")
# These three are matched against the text of a pattern.
_NEGATED_SET = re.compile(r"\[\^(\\.|[^\]\\])*\]")
_LAYOUT = re.compile(r"^[(\[?:;,]*(\\r\??)?\\n|^\[?(\\[st]|[ ,;])+\]?[+*]?$")
_WIDE_PATTERN = re.compile(r"\\[wdSp]|\[\^|\w-\w|(?<![\\\[])\.|(?<!\\)\||(?<!\\)\[\W\W")


class _Finding(NamedTuple):
    """The parts of a warning."""

    code: str
    message: str
    advice: str


def tree_warnings(grammar: Grammar, rules: list[RuleDefinition]) -> Iterator[Diagnostic]:
    """`rules` are the grammar's rules as they were written."""
    node_makers = FieldAnalysis(grammar).node_makers
    kinds_with_fields = {kind for _, kind, children in node_makers if any(map(is_field, children))}
    separators = _separators(grammar)
    varying = _tokens_with_varying_text(grammar) - separators
    if kinds_with_fields:
        spellings = {grammar.terminals[terminal].spelling for terminal in separators}
        yield from label_warnings(
            rules, kinds_with_fields, {*spellings, *map(spell_literal, _SEPARATORS)}
        )
    reported = set()  # An alternative with EBNF has several productions, but is reported once.
    for production, kind, children in node_makers:
        finding = _kept_brackets(grammar, production) or _rule_for_token(grammar, production)
        if not finding and kind in kinds_with_fields and None in children:
            _, _, unlabelled = children[None]
            finding = _unlabelled_child(grammar, production, unlabelled, varying)
        if finding and (finding.message, production.span) not in reported:
            reported.add((finding.message, production.span))
            notes = (f"help: {finding.advice}",)
            yield Diagnostic("warning", finding.code, finding.message, production.span, notes=notes)


def _separators(grammar: Grammar) -> set[int]:
    """The tokens that only part one thing from the next: commas, semicolons and layout."""
    separators = {
        number
        for number, terminal in enumerate(grammar.terminals)
        if terminal.text in _SEPARATORS or _SEPARATOR_NAME.fullmatch(terminal.spelling)
    }
    separators.update(grammar.indentation_terminals)
    for terminal, arguments, _ in grammar.lexer_rules:
        if (
            terminal
            and not arguments["literal"]
            and _LAYOUT.search(_NEGATED_SET.sub("x", arguments["text"]))
        ):
            separators.add(terminal)
    return separators


def _tokens_with_varying_text(grammar: Grammar) -> set[int]:
    """The tokens whose text says something, as that of a name does. This goes by their looks."""
    return {
        terminal
        for terminal, arguments, _ in grammar.lexer_rules
        if terminal
        and "error" not in arguments
        and grammar.terminals[terminal].text is None
        and (arguments["literal"] or _WIDE_PATTERN.search(arguments["text"]))
    }


def _is_literal(grammar: Grammar, symbol: int) -> bool:
    return symbol < len(grammar.terminals) and grammar.terminals[symbol].text is not None


def _kept_brackets(grammar: Grammar, production: Production) -> _Finding | None:
    """Finds `?e: "(" e ")"`. Lark makes no node for it, but we do, as the brackets are children."""
    if grammar.shape(production) is not Shape.COLLAPSE or production.labels != (None, None, None):
        return None
    opener, inner, closer = (grammar.spellings[symbol] for symbol in production.right)
    if (opener, closer) != ('"("', '")"') or _is_literal(grammar, production.right[1]):
        return None
    return _Finding(
        "kept-brackets",
        f"the brackets are children too, so this makes a node of kind {grammar.kind(production)}",
        f"to hide them, write _={opener} {inner} _={closer}; to keep the node, give it a `-> Kind`",
    )


def _rule_for_token(grammar: Grammar, production: Production) -> _Finding | None:
    """Finds `NAME: /pattern/`, which defines a token in Lark, but a rule here."""
    name = grammar.names[production.left]
    if (
        name.isupper()
        and len(name) > 1
        and len(grammar.productions_of[production.left]) == 1
        and len(production.right) == 1
        and grammar.spellings[production.right[0]].startswith("/")
    ):
        return _Finding(
            "rule-for-token", f"{name} is a rule, not a token", f"for a token, write {name} = …"
        )
    return None


def _unlabelled_child(
    grammar: Grammar, production: Production, symbols: int, varying: set[int]
) -> _Finding | None:
    """Finds a child that a typed AST would lose, because it has no label and its kind has fields.

    `symbols` is the bitset of what the children with no label may be. A token counts if it is among
    the `varying`, or is the whole production. Any other is punctuation, which the author wants to lose.
    """
    for symbol in members(symbols):
        is_rule = symbol >= len(grammar.terminals)
        if (
            is_rule
            or symbol in varying
            or (
                production.right == (symbol,)
                and not _is_literal(grammar, symbol)
                and grammar.names[symbol] != RECOVERY_TOKEN
            )
        ):
            name = grammar.spellings[symbol]
            kind = grammar.kind(production)
            return _Finding(
                "unlabelled",
                f"{name} has no label, so it is not among the fields of {kind}",
                f"a typed AST keeps only those; write value={name}, or give this its own `-> Kind`",
            )
    return None
