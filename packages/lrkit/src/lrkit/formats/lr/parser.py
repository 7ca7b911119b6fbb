"""Reads the `.lr` format: its rules and tokens. docs/grammar.md is the reference."""

from __future__ import annotations

import re
import sys
from typing import Any

from lrkit.diagnostics.errors import did_you_mean
from lrkit.diagnostics.spans import Document
from lrkit.formats.scanner import Cursor, Word
from lrkit.grammar import ast
from lrkit.grammar.ast import Alternative, Definitions, Expression, Name, Shape, Text

_WORDS = re.compile(
    r"""
      (?P<skip>      [ \t\f\r\n]+ | \#[^\r\n]* )
    | (?P<name>      [^\W\d]\w* | `[^`\r\n]+` )
    | (?P<literal>   (?: "(?:[^"\\\r\n]|\\[^\r\n])*+" | '(?:[^'\\\r\n]|\\[^\r\n])*+' ) (?:i\b)? )
    | (?P<pattern>   / (?!/) (?: [^/\\\[\r\n] | \\[^\r\n] | \[ \^?\]? (?:[^\]\\\r\n]|\\[^\r\n])*+ \] )*+
                     (?: \[ (?:[^/\\\r\n]|\\[^\r\n])*+ )?  # a set left open, for the lexer to report
                     / (?:[imsx]+\b)? )
    | (?P<directive> %[A-Za-z][\w-]* )
    | (?P<sign>      -> | [:;|()?*+<>,=] )
    | (?P<number>    -?[0-9]+ )
    """,
    re.VERBOSE,
)
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)")
_SIMPLE_ESCAPES = dict(zip("nrtfv0ab\\\"'", "\n\r\t\f\v\0\a\b\\\"'", strict=True))
_TOKEN_OPTIONS = ("%priority", "%in", "%push", "%pop", "%line-start", "%error", "%code")


class Reader(Cursor):
    def __init__(self, document: Document) -> None:
        super().__init__(document, _WORDS)
        self.found = Definitions(document.span(0, 0))

    def name(self, wanted: str = "a name") -> Name:
        word = self.expect("name", wanted)
        name = _ESCAPE.sub(lambda found: self._unescape(found, word), word.text.strip("`"))
        return Name(name, self.span(word))

    def text(self) -> Text:
        if self.word.kind not in ("literal", "pattern"):
            raise self.unexpected('a "literal" or a /pattern/')
        word = self.advance()
        body, _, flags = word.text[1:].rpartition(word.text[0])
        if word.kind == "literal":
            body = _ESCAPE.sub(lambda found: self._unescape(found, word), body)
        elif inline := flags.replace("i", ""):
            body = f"(?{inline}){body}"
        return Text(body, self.span(word), word.kind == "literal", "i" in flags)

    def _unescape(self, found: re.Match[str], word: Word) -> str:
        if found[1] in _SIMPLE_ESCAPES:
            return _SIMPLE_ESCAPES[found[1]]
        if len(found[1]) > 1 and int(found[1][1:], 16) <= sys.maxunicode:
            return chr(int(found[1][1:], 16))
        at = word.start + 1
        place = Word("escape", found[0], at + found.start(), at + found.end())
        raise self.error(
            "unknown escape; a literal is not a pattern, and \\\\ is a backslash", place
        )

    def string(self) -> str:
        if self.word.kind != "literal":
            raise self.unexpected("a text in quotes")
        return self.text().text

    def symbol(self) -> Name | Text:
        if self.word.kind not in ("name", "literal", "pattern"):
            raise self.unexpected("a token")
        return self.name() if self.word.kind == "name" else self.text()

    def definition(self) -> None:
        mark = self.accept("?", "+")
        name = self.name("a rule, a token or a directive")
        if not mark and self.accept("="):
            self.token(name)
        else:
            self.rule(name, mark.kind if mark else "")
        if not self.accept(";"):
            if self.on_new_line():
                end = self.previous.end
                raise self.error(
                    f'the definition of {name.name} needs a ";"', Word("", "", end, end)
                )
            raise self.unexpected('";"')

    def token(self, name: Name) -> None:
        if self.word.kind == "name":
            message = f'a token is a "literal" or a /pattern/; for a rule, write {name.name}: …'
            raise self.error(message, self.word)
        while True:
            text = self.text()
            definition = ast.TokenDefinition(name.name, text, name.span, self.token_options())
            self.found.tokens.append(definition)
            if self.word.kind in ("literal", "pattern", "?", "*", "+") and not self.on_new_line():
                raise self.error(
                    "a token has no parts; write all of it as one /pattern/", self.word
                )
            if not self.accept("|"):
                return

    def token_options(self, one_line: bool = False) -> dict[str, Any]:
        options: dict[str, Any] = {}
        while self.word.kind == "directive" and not (one_line and self.on_new_line()):
            if self.word.text not in _TOKEN_OPTIONS and self.on_new_line():
                break
            word = self.advance()
            match word.text:
                case "%priority":
                    options["priority"] = self.number()
                case "%in":
                    options["modes"] = [self._mode()]
                    while self.accept(","):
                        options["modes"].append(self._mode())
                case "%push":
                    options["push"] = self.name("a mode").name
                case "%pop" | "%line-start":
                    options[word.text[1:].replace("-", "_")] = True
                case "%error" | "%code":
                    options[word.text[1:]] = self.string()
                case _:
                    hint = did_you_mean(word.text, _TOKEN_OPTIONS)
                    raise self.error(f"a token has no option {word.text}{hint}", word)
        return options

    def _mode(self) -> str:
        return "*" if self.accept("*") else self.name("a mode").name

    def rule(self, name: Name, mark: str) -> None:
        parameters = []
        if mark != "+" and self.accept("<"):
            parameters.append(self.name().name)
            while self.accept(","):
                parameters.append(self.name().name)
            self.expect(">")
        priority = self.number() if self.word.text == "%priority" and self.advance() else 0
        self.expect(":", '":" for a rule or "=" for a token')
        alternatives = [self.alternative()]
        while self.accept("|"):
            alternatives.append(self.alternative())
        spliced = name.name.startswith("_") or parameters
        shape = Shape.COLLAPSE if mark == "?" else Shape.SPLICE if spliced else Shape.NODE
        self.found.rules.append(
            ast.RuleDefinition(
                name.name,
                tuple(alternatives),
                name.span,
                shape,
                tuple(parameters),
                priority,
                mark == "+",
            )
        )

    def alternative(self) -> Alternative:
        first = self.word
        body = self.sequence()
        span = self.span_from(first)
        alias = self.name("a kind of node").name if self.accept("->") else None
        if alias and self.word.text == "%prec":
            body = ast.Sequence((body, self.sequence()))
        return Alternative(body, span, alias)

    def choice(self) -> Expression:
        with self.nested():
            options = [self.sequence()]
            while self.accept("|"):
                options.append(self.sequence())
        return ast.choice(options)

    def sequence(self) -> Expression:
        items: list[Expression] = []
        while True:
            if self.word.text == "%empty":
                self.advance()
            elif self.word.text == "%prec":
                self.advance()
                items.append(ast.Prec(self.symbol()))
            elif self.word.kind in ("name", "literal", "pattern", "(") and not self._at_next_rule():
                items.append(self.item())
            else:
                return ast.sequence(items)

    def _at_next_rule(self) -> bool:
        """Whether a `;` was forgotten, which is best reported where it belongs."""
        if self.word.kind != "name" or not self.on_new_line():
            return False
        following = self.peek()
        in_margin = self.document.text[self.word.start - 1] in "\r\n"
        return following.kind == ":" or (following.kind == "=" and in_margin)

    def item(self) -> Expression:
        label = None
        if self.word.kind == "name" and self.peek().kind == "=":
            label = self.name().name
            self.advance()
        body = self.atom()
        if sign := self.accept("?", "*", "+"):
            body = body if sign.kind == "?" else ast.Repeat(body)
            body = body if sign.kind == "+" else ast.optional(body)
        return ast.Labelled(label, body) if label else body

    def atom(self) -> Expression:
        if self.accept("("):
            body = self.choice()
            self.expect(")")
            return body
        symbol = self.symbol()
        if isinstance(symbol, Text) or not self.accept("<"):
            return symbol
        arguments = [self.choice()]
        while self.accept(","):
            arguments.append(self.choice())
        self.expect(">")
        return Name(symbol.name, symbol.span, tuple(arguments))
