"""Reads the textbook's JSON form: lists of symbols, and productions in arrow text."""

from __future__ import annotations

import json
import re
from typing import TYPE_CHECKING, Any

from lrkit._copied.source import describe_character, escape
from lrkit.diagnostics.errors import did_you_mean, grammar_error
from lrkit.diagnostics.spans import Document, Span
from lrkit.formats import arrow
from lrkit.formats.arrow import Line, Symbol
from lrkit.formats.scanner import count_words, refuse_undecodable
from lrkit.grammar.ast import Definitions, Name

if TYPE_CHECKING:
    from lrkit.formats.loading import GrammarFile

_LISTS = ("terminal", "non_terminal", "production")


def read(file: GrammarFile) -> Definitions:
    document, top = file.document, file.document.span(0, 0)
    count_words(document)
    data = _decode(document)
    places: dict[str, Span] = {}
    for found in re.finditer(r'"(?:[^"\\]|\\.)*+"', document.text):
        places.setdefault(json.loads(found[0]), document.span(*found.span()))
    _check_form(data, places, top)
    terminals, rules = data["terminal"], dict.fromkeys(data["non_terminal"])
    for name in terminals:
        if name in rules:
            message = f"{escape(name)} is both a terminal and a non-terminal"
            raise grammar_error("duplicate", message, places[name])

    def declared(name: str, among: Any, what: str, span: Span) -> Symbol:
        name = f"<{name}>" if name not in among and f"<{name}>" in among else name
        if name not in among:
            message = f"{escape(name)} is not declared as {what}{did_you_mean(name, among)}"
            raise grammar_error("undefined-symbol", message, span)
        return Symbol(name, span)

    # Courses often list ε among the terminals, though it stands for nothing.
    terminals = [name for name in terminals if name and name not in arrow.EMPTY]
    symbols, lines, levels = dict.fromkeys([*terminals, *rules]), [], []
    for production in data["production"]:
        span, head = places[production], arrow.HEAD.match(production)
        if level := arrow.level(production, span):
            levels.append(level)
            continue
        if head is None:
            raise grammar_error("syntax", 'a production has the form "E -> E + T"', span)
        left = declared(arrow.bare(head[1]), rules, "a non-terminal", span)
        for words in arrow.alternatives(production[head.end() :], rules, symbols):
            right = [declared(w[0], symbols, "a terminal or a non-terminal", span) for w in words]
            lines.append(Line(left, tuple(right), span))
    start = declared(data["start_symbol"], rules, "a non-terminal", places["start_symbol"])
    defined = {line.left.name for line in lines}
    for symbol in (start, *(symbol for line in lines for symbol in line.right)):
        if symbol.name in rules and symbol.name not in defined:
            message = f"the non-terminal {escape(symbol.name)} has no production"
            raise grammar_error("undefined-symbol", message, symbol.span)
    definitions = arrow.define(lines, top, [Symbol(name, places[name]) for name in terminals])
    definitions.levels = levels
    definitions.starts = [Name(start.name, start.span)]
    return definitions


def _decode(document: Document) -> Any:
    refuse_undecodable(document, 0, len(document.text))
    try:
        return json.loads(document.text.replace("\ufeff", " ", 1).removesuffix("\x1a"))
    except json.JSONDecodeError as error:
        odd = document.text[error.pos : error.pos + 1]
        cause = error.msg.removesuffix(" at").lower() if odd.isascii() else describe_character(odd)
        if document.text.startswith(("//", "/*", "#"), error.pos):
            cause = "it allows no comments"
        elif odd == "`":
            cause = "remove the Markdown fence around it"
        elif odd in ("]", "}") and document.text[: error.pos].rstrip().endswith(","):
            cause = f'it allows no trailing comma before "{odd}"'
        span = document.span(error.pos, error.pos + len(odd))
        raise grammar_error("syntax", f"this is not JSON: {cause}", span) from None
    except (RecursionError, ValueError) as error:
        cause = "has too long a number" if isinstance(error, ValueError) else "nests too deep"
        message = f"this JSON {cause}; a grammar is an object of strings and lists of strings"
        raise grammar_error("limit", message, document.span(0, 0)) from None


def _check_form(data: Any, places: dict[str, Span], top: Span) -> None:
    for key in (*_LISTS, "start_symbol"):
        if not isinstance(data, dict) or key not in data:
            message = f'a grammar in JSON is an object with "{key}", which this lacks'
            raise grammar_error("syntax", message, top)
        value = data[key] if key in _LISTS else [data[key]]
        if not isinstance(value, list) or not all(isinstance(each, str) for each in value):
            wanted = "a list of strings" if key in _LISTS else "a string"
            raise grammar_error("syntax", f'"{key}" must be {wanted}', places[key])
