"""Reads the textbook's JSON form: lists of symbols, and productions in arrow text.

    {"terminal": ["+", "id"], "non_terminal": ["E"], "start_symbol": "E",
     "production": ["E -> E + id", "E -> id"]}

Unlike in arrow text, every symbol must be declared.
"""

from __future__ import annotations

import json
import re
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from lrkit._copied.source import describe_character, escape
from lrkit.diagnostics.errors import did_you_mean, grammar_error
from lrkit.diagnostics.spans import Document, Span
from lrkit.formats import arrow
from lrkit.formats.arrow import ArrowProduction, ArrowSymbol
from lrkit.formats.scanner import BYTE_ORDER_MARK, CONTROL_Z, check_word_count, refuse_undecodable
from lrkit.grammar.ast import Definitions, Name

if TYPE_CHECKING:
    from lrkit.formats.loading import GrammarFile

_LIST_KEYS = ("terminal", "non_terminal", "production")


def read(file: GrammarFile) -> Definitions:
    document = file.document
    top = document.span(0, 0)
    check_word_count(document)
    data = _decode(document)
    spans = _spans_of_strings(document)
    _check_structure(data, spans, top)
    rule_names = dict.fromkeys(data["non_terminal"])
    for name in data["terminal"]:
        if name in rule_names:
            message = f"{escape(name)} is both a terminal and a non-terminal"
            raise grammar_error("duplicate", message, spans[name])
    # Courses often list ε among the terminals, though it stands for the empty string.
    terminal_names = [name for name in data["terminal"] if name and name not in arrow.EPSILONS]
    symbol_names = dict.fromkeys([*terminal_names, *rule_names])
    productions: list[ArrowProduction] = []
    levels = []
    for line in data["production"]:
        if level := arrow.parse_precedence(line, spans[line]):
            levels.append(level)
        else:
            productions += _parse_productions(line, spans[line], rule_names, symbol_names)
    start = _look_up(data["start_symbol"], rule_names, "a non-terminal", spans["start_symbol"])
    _check_rules_have_productions(start, productions, rule_names)
    terminals = [ArrowSymbol(name, spans[name]) for name in terminal_names]
    definitions = arrow.to_definitions(productions, top, terminals)
    definitions.precedence_levels = levels
    definitions.starts = [Name(start.name, start.span)]
    return definitions


def _parse_productions(
    line: str, span: Span, rule_names: Collection[str], symbol_names: Collection[str]
) -> list[ArrowProduction]:
    """A production for each alternative in one line of arrow text."""
    head = arrow.HEAD.match(line)
    if head is None:
        raise grammar_error("syntax", 'a production has the form "E -> E + T"', span)
    left = _look_up(arrow.strip_angles(head[1]), rule_names, "a non-terminal", span)
    productions = []
    for words in arrow.split_alternatives(line[head.end() :], rule_names, symbol_names):
        right = [
            _look_up(word.name, symbol_names, "a terminal or a non-terminal", span)
            for word in words
        ]
        productions.append(ArrowProduction(left, tuple(right), span))
    return productions


def _look_up(name: str, declared: Collection[str], description: str, span: Span) -> ArrowSymbol:
    """The declared symbol with this name. Its declaration may have angle brackets."""
    if name in declared:
        return ArrowSymbol(name, span)
    if f"<{name}>" in declared:
        return ArrowSymbol(f"<{name}>", span)
    message = f"{escape(name)} is not declared as {description}{did_you_mean(name, declared)}"
    raise grammar_error("undefined-symbol", message, span)


def _check_rules_have_productions(
    start: ArrowSymbol, productions: list[ArrowProduction], rule_names: Collection[str]
) -> None:
    defined = {production.left.name for production in productions}
    used = [symbol for production in productions for symbol in production.right]
    for symbol in (start, *used):
        if symbol.name in rule_names and symbol.name not in defined:
            message = f"the non-terminal {escape(symbol.name)} has no production"
            raise grammar_error("undefined-symbol", message, symbol.span)


def _spans_of_strings(document: Document) -> dict[str, Span]:
    """Where each string first appears. Python's decoder does not give the places of values."""
    spans: dict[str, Span] = {}
    for string in re.finditer(r'"(?:[^"\\]|\\.)*+"', document.text):
        spans.setdefault(json.loads(string[0]), document.span(*string.span()))
    return spans


def _decode(document: Document) -> Any:
    """Decodes the JSON, and explains the usual mistakes."""
    text = document.text
    refuse_undecodable(document, 0, len(text))
    try:
        # A blank takes the place of the byte-order mark, so that offsets stay the same.
        return json.loads(text.replace(BYTE_ORDER_MARK, " ", 1).removesuffix(CONTROL_Z))
    except json.JSONDecodeError as error:
        character = text[error.pos : error.pos + 1]
        if text.startswith(("//", "/*", "#"), error.pos):
            cause = "it allows no comments"
        elif character == "`":
            cause = "remove the Markdown fence around it"
        elif character in ("]", "}") and text[: error.pos].rstrip().endswith(","):
            cause = f'it allows no trailing comma before "{character}"'
        elif character.isascii():
            cause = error.msg.removesuffix(" at").lower()
        else:
            cause = describe_character(character)
        span = document.span(error.pos, error.pos + len(character))
        raise grammar_error("syntax", f"this is not JSON: {cause}", span) from None
    except (RecursionError, ValueError) as error:
        cause = "has too long a number" if isinstance(error, ValueError) else "nests too deep"
        message = f"this JSON {cause}; a grammar is an object of strings and lists of strings"
        raise grammar_error("limit", message, document.span(0, 0)) from None


def _check_structure(data: Any, spans: dict[str, Span], top: Span) -> None:
    """Checks that the four keys are there, and that their values have the right types."""
    for key in (*_LIST_KEYS, "start_symbol"):
        if not isinstance(data, dict) or key not in data:
            message = f'a grammar in JSON is an object with "{key}", which this lacks'
            raise grammar_error("syntax", message, top)
        values = data[key] if key in _LIST_KEYS else [data[key]]
        if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
            wanted = "a list of strings" if key in _LIST_KEYS else "a string"
            raise grammar_error("syntax", f'"{key}" must be {wanted}', spans[key])
