"""Parses the rules and the tokens of an `.lr` file, by recursive descent.

Each method that parses a construct shows its syntax. docs/grammar.md is the reference.
"""

from __future__ import annotations

import re
import sys
from typing import Any

from lrkit.diagnostics.errors import did_you_mean
from lrkit.diagnostics.spans import Document
from lrkit.formats.scanner import GrammarScanner, Lexeme, lexeme_pattern
from lrkit.grammar.ast import (
    Alternative,
    Definitions,
    Expression,
    Labelled,
    Name,
    Prec,
    Repeat,
    RuleDefinition,
    Sequence,
    Shape,
    Text,
    TokenDefinition,
    choice_of,
    optional,
    sequence_of,
)

# In a pattern, a slash inside a set such as `[/*]` does not end the pattern.
_LEXEMES = lexeme_pattern(
    r"[ \t\f\r\n]+ | \#[^\r\n]*",
    r"""
      (?P<code>      [a-z]++ (?:-[a-z]+)+ )  # Only %silence takes one.
    | (?P<name>      [^\W\d]\w* | `[^`\r\n]+` )
    | (?P<literal>   (?: "(?:[^"\\\r\n]|\\[^\r\n])*+" | '(?:[^'\\\r\n]|\\[^\r\n])*+' ) (?:i\b)? )
    | (?P<pattern>   / (?!/) (?: [^/\\\[\r\n] | \\[^\r\n]
                               | \[ \^?\]? (?: \[:\^?\w+:\] | [^\]\\\r\n] | \\[^\r\n] )*+ \] )*+
                     (?: \[ (?:[^/\\\r\n]|\\[^\r\n])*+ )?  # The lexer will report a set left open.
                     / (?:[imsx]+\b)? )
    | (?P<directive> %[A-Za-z][\w-]* )
    | (?P<sign>      -> | [:;|()?*+<>,=] )
    | (?P<number>    -?[0-9]+ )
    """,
)
SYMBOL_KINDS = ("name", "literal", "pattern")

_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)")
_SIMPLE_ESCAPES = dict(zip("nrtfv0ab\\\"'", "\n\r\t\f\v\0\a\b\\\"'", strict=True))
_TOKEN_OPTIONS = ("%priority", "%in", "%push", "%pop", "%line-start", "%error", "%code")


class LrFileParser(GrammarScanner):
    """Adds each rule and token that it parses to `definitions`."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, _LEXEMES)
        self.definitions = Definitions(document.span(0, 0))

    def parse_name(self, wanted: str = "a name") -> Name:
        """A plain name, or one in backquotes, which may have escapes."""
        lexeme = self.expect("name", wanted)
        name = _ESCAPE.sub(lambda escape: self._unescape(escape, lexeme), lexeme.text.strip("`"))
        return Name(name, self.span(lexeme))

    def _parse_text(self) -> Text:
        """A literal or a pattern, with its flags."""
        if self.current.kind not in ("literal", "pattern"):
            raise self.unexpected('a "literal" or a /pattern/')
        lexeme = self.advance()
        delimiter = lexeme.text[0]
        body, _, flags = lexeme.text[1:].rpartition(delimiter)
        is_literal = lexeme.kind == "literal"
        if is_literal:
            body = _ESCAPE.sub(lambda escape: self._unescape(escape, lexeme), body)
        elif inline_flags := flags.replace("i", ""):
            body = f"(?{inline_flags}){body}"
        return Text(body, self.span(lexeme), is_literal, ignore_case="i" in flags)

    def _unescape(self, escape: re.Match[str], lexeme: Lexeme) -> str:
        """The character for an escape that was found between the lexeme's quotes."""
        code = escape[1]
        if code in _SIMPLE_ESCAPES:
            return _SIMPLE_ESCAPES[code]
        if len(code) > 1 and int(code[1:], 16) <= sys.maxunicode:
            return chr(int(code[1:], 16))
        body_start = lexeme.start + 1
        place = Lexeme("escape", escape[0], body_start + escape.start(), body_start + escape.end())
        message = "unknown escape; a literal is not a pattern, and \\\\ is a backslash"
        raise self.error(message, place)

    def parse_string(self) -> str:
        """A text in quotes that is not a token, such as a path or a message."""
        if self.current.kind != "literal":
            raise self.unexpected("a text in quotes")
        return self._parse_text().text

    def parse_symbol(self) -> Name | Text:
        """symbol: name | literal | pattern"""
        if self.current.kind not in SYMBOL_KINDS:
            raise self.unexpected("a token")
        return self.parse_name() if self.current.kind == "name" else self._parse_text()

    def parse_definition(self) -> None:
        """definition: name "=" token ";" | ("?" | "+")? name rule ";" """
        prefix = self.accept("?", "+")
        name = self.parse_name("a rule, a token or a directive")
        if not prefix and self.accept("="):
            self._parse_token(name)
        else:
            self._parse_rule(name, prefix.kind if prefix else "")
        if not self.accept(";"):
            if self.on_new_line():
                line_end = Lexeme("", "", self.previous.end, self.previous.end)
                raise self.error(f'the definition of {name.name} needs a ";"', line_end)
            raise self.unexpected('";"')

    def _parse_token(self, name: Name) -> None:
        """token: text option* ("|" text option*)*"""
        if self.current.kind == "name":
            message = f'a token is a "literal" or a /pattern/; for a rule, write {name.name}: …'
            raise self.error(message, self.current)
        while True:
            text = self._parse_text()
            options = self.parse_token_options()
            self.definitions.tokens.append(TokenDefinition(name.name, text, name.span, options))
            if (
                self.current.kind in ("literal", "pattern", "?", "*", "+")
                and not self.on_new_line()
            ):
                message = "a token has no parts; write all of it as one /pattern/"
                raise self.error(message, self.current)
            if not self.accept("|"):
                return

    def parse_token_options(self, one_line: bool = False) -> dict[str, Any]:
        """The options of a lexer rule. With `one_line`, they stop at the end of the line."""
        options: dict[str, Any] = {}
        while self.current.kind == "directive" and not (one_line and self.on_new_line()):
            if self.current.text not in _TOKEN_OPTIONS and self.on_new_line():
                break  # This is the next directive, so the caller will report a missing ";".
            option = self.advance()
            match option.text:
                case "%priority":
                    options["priority"] = self.parse_priority()
                case "%in":
                    options["modes"] = [self._parse_mode()]
                    while self.accept(","):
                        options["modes"].append(self._parse_mode())
                case "%push":
                    options["push"] = self.parse_name("a mode").name
                case "%pop":
                    options["pop"] = True
                case "%line-start":
                    options["line_start"] = True
                case "%error":
                    options["error"] = self.parse_string()
                case "%code":
                    options["code"] = self.parse_string()
                case _:
                    hint = did_you_mean(option.text, _TOKEN_OPTIONS)
                    raise self.error(f"a token has no option {option.text}{hint}", option)
        return options

    def _parse_mode(self) -> str:
        return "*" if self.accept("*") else self.parse_name("a mode").name

    def _parse_rule(self, name: Name, prefix: str) -> None:
        """rule: ("<" name ("," name)* ">")? ("%priority" number)? ":" alternative ("|" alternative)*

        `prefix` is the "?" or the "+" before the rule's name, or is empty.
        """
        extends = prefix == "+"
        parameters = []
        if not extends and self.accept("<"):
            parameters.append(self.parse_name().name)
            while self.accept(","):
                parameters.append(self.parse_name().name)
            self.expect(">")
        priority = 0
        if self.current.text == "%priority":
            self.advance()
            priority = self.parse_priority()
        self.expect(":", '":" for a rule or "=" for a token')
        alternatives = [self._parse_alternative()]
        while self.accept("|"):
            alternatives.append(self._parse_alternative())
        if prefix == "?":
            shape = Shape.COLLAPSE
        elif name.name.startswith("_") or parameters:
            shape = Shape.SPLICE
        else:
            shape = Shape.NODE
        rule = RuleDefinition(
            name.name, tuple(alternatives), name.span, shape, tuple(parameters), priority, extends
        )
        self.definitions.rules.append(rule)

    def _parse_alternative(self) -> Alternative:
        """alternative: sequence ("->" name)?"""
        first = self.current
        body = self._parse_sequence()
        span = self.span_from(first)
        alias = self.parse_name("a kind of node").name if self.accept("->") else None
        if alias and self.current.text == "%prec":  # It may also stand after the alias.
            body = Sequence((body, self._parse_sequence()))
        return Alternative(body, span, alias)

    def _parse_choice(self) -> Expression:
        """choice: sequence ("|" sequence)*"""
        self.enter()
        branches = [self._parse_sequence()]
        while self.accept("|"):
            branches.append(self._parse_sequence())
        self.leave()
        return choice_of(branches)

    def _parse_sequence(self) -> Expression:
        """sequence: (item | "%empty" | "%prec" symbol)*"""
        items: list[Expression] = []
        while True:
            kind = self.current.kind
            if self.current.text == "%empty":
                self.advance()
            elif self.current.text == "%prec":
                self.advance()
                items.append(Prec(self.parse_symbol()))
            elif (kind in SYMBOL_KINDS or kind == "(") and not self._at_next_definition():
                items.append(self._parse_item())
            else:
                return sequence_of(items)

    def _at_next_definition(self) -> bool:
        """Whether a definition starts here. A forgotten ";" is then reported where it belongs."""
        if self.current.kind != "name" or not self.on_new_line():
            return False
        following = self.peek()
        # `name=` may also be a label, so it is taken for a token only in the first column.
        in_first_column = self.document.text[self.current.start - 1] in "\r\n"
        return following.kind == ":" or (following.kind == "=" and in_first_column)

    def _parse_item(self) -> Expression:
        """item: (name "=")? atom ("?" | "*" | "+")?"""
        label = None
        if self.current.kind == "name" and self.peek().kind == "=":
            label = self.parse_name().name
            self.advance()
        body = self._parse_atom()
        if operator := self.accept("?", "*", "+"):
            if operator.kind == "?":
                body = optional(body)
            elif operator.kind == "*":
                body = optional(Repeat(body))
            else:
                body = Repeat(body)
        return Labelled(label, body) if label else body

    def _parse_atom(self) -> Expression:
        """atom: "(" choice ")" | name "<" choice ("," choice)* ">" | symbol"""
        if self.accept("("):
            body = self._parse_choice()
            self.expect(")")
            return body
        symbol = self.parse_symbol()
        if isinstance(symbol, Text) or not self.accept("<"):
            return symbol
        arguments = [self._parse_choice()]
        while self.accept(","):
            arguments.append(self._parse_choice())
        self.expect(">")
        return Name(symbol.name, symbol.span, tuple(arguments))
