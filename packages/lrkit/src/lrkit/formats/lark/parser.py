"""Parses the statements of one Lark file, by recursive descent. Imports are not followed here."""

from __future__ import annotations

import re
import sys
from typing import NamedTuple

from lrkit.diagnostics.errors import did_you_mean
from lrkit.diagnostics.spans import Document
from lrkit.formats.lark.ast import (
    Group,
    LarkAlternative,
    LarkDefinition,
    LarkExpression,
    LarkIgnore,
    LarkImport,
    LarkText,
    Reference,
    Repetition,
    is_terminal,
)
from lrkit.formats.scanner import GrammarScanner, Lexeme, lexeme_pattern

MAX_COUNT = 1000  # The greatest count in `x~n` or `x~n..m`.

# A line end finishes a statement, unless a backslash comes before it or a "|" comes after it.
_LEXEMES = lexeme_pattern(
    r"""[ \t]+ | (?://|\#)[^\r\n]* | \\[ ]*(?:\r\n?|\n)
      | [\r\n] (?:\s|(?://|\#)[^\r\n]*)*+ (?=\|)""",
    r"""
      (?P<newline>   [\r\n] (?:\s|(?://|\#)[^\r\n]*)*+ )
    | (?P<name>      _?[a-z][_a-z0-9]* | _?[A-Z][_A-Z0-9]* )
    | (?P<string>    "(?:\\[^\r\n]|[^"\\\r\n])*+" i? )
    | (?P<pattern>   /(?:\\[\s\S]|[^/\\])++/ [imslux]* )
    | (?P<directive> %[a-z]+ )
    | (?P<number>    [+-]?[0-9]+ )
    | (?P<sign>      -> | \.\. | [:|()\[\]{},.~?!*+] )
    """,
)
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)", re.DOTALL)
# Lark decodes these even in a pattern. An escape that it does not know keeps its backslash.
_SIMPLE_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "f": "\f", '"': '"'}
# The least and the greatest count of each operator.
_OPERATOR_COUNTS: dict[str, tuple[int, int | None]] = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_ITEM_STARTS = {"name", "string", "pattern", "(", "["}
_DIRECTIVES = ("%ignore", "%import", "%declare", "%override", "%extend")


class DefinitionStatement(NamedTuple):
    """A definition, and how it relates to an earlier one of the same name."""

    directive: str  # "%override", "%extend", or empty if the name must be new.
    definition: LarkDefinition


class LarkFileParser(GrammarScanner):
    """`parse_file` fills three lists, each in the order of the text.

    Attributes:
        statements: The definitions and the declarations.
        imports: The `%import` statements.
        ignored: The `%ignore` statements.
    """

    def __init__(self, document: Document) -> None:
        super().__init__(document, _LEXEMES)
        self.statements: list[DefinitionStatement] = []
        self.imports: list[LarkImport] = []
        self.ignored: list[LarkIgnore] = []

    def parse_file(self) -> None:
        while self.current.kind != "end":
            if not self.accept("newline"):
                self._parse_statement()
                if self.current.kind != "end":
                    self.expect("newline", "the end of the line")

    def _parse_statement(self) -> None:
        lexeme = self.accept("directive")
        directive = lexeme.text if lexeme else ""
        if lexeme and directive not in _DIRECTIVES:
            hint = did_you_mean(directive, _DIRECTIVES)
            raise self.error(f"there is no directive {directive}{hint}", lexeme)
        if directive == "%ignore":
            first = self.current
            self.ignored.append(LarkIgnore(self._parse_group(), self.span_from(first)))
        elif directive == "%import":
            self.imports.append(self._parse_import())
        elif directive == "%declare":
            while name := self.accept("name"):
                declaration = LarkDefinition(name.text, None, self.span(name))
                self.statements.append(DefinitionStatement("", declaration))
        else:
            self.statements.append(DefinitionStatement(directive, self._parse_definition()))

    def _parse_names(self, wanted: str) -> list[Lexeme]:
        """names: name ("," name)*"""
        names = [self.expect("name", wanted)]
        while self.accept(","):
            names.append(self.expect("name", wanted))
        return names

    def _parse_import(self) -> LarkImport:
        """Parses `module.NAME`, `module.NAME -> OTHER` or `module (A, B)`."""
        first = self.current
        is_relative = bool(self.accept("."))
        path = [self.expect("name", "a module").text]
        while self.accept("."):
            path.append(self.expect("name", "a name").text)
        if self.accept("("):
            name_spans = {name.text: self.span(name) for name in self._parse_names("a name")}
            local_names = {name: name for name in name_spans}
            self.expect(")")
        elif len(path) == 1:
            raise self.error(f"name what to import, as in %import {path[0]}.NAME", first)
        else:
            name = path.pop()
            name_spans = {name: self.span_from(first)}
            local_names = {name: self.expect("name", "a name").text if self.accept("->") else name}
        return LarkImport(tuple(path), is_relative, local_names, name_spans, self.span_from(first))

    def _parse_definition(self) -> LarkDefinition:
        """definition: ("?" | "!")* name ("{" names "}")? ("." number)? ":" group"""
        modifiers = ""
        while modifier := self.accept("?", "!"):
            modifiers += modifier.text
        name = self.expect("name", "a rule, a terminal or a directive")
        parameters: tuple[str, ...] = ()
        if self.accept("{"):
            parameters = tuple(name.text for name in self._parse_names("a parameter"))
            self.expect("}")
        priority = self.parse_priority() if self.accept(".") else 0
        self.expect(":")
        body = self._parse_group(allow_aliases=not is_terminal(name.text))
        return LarkDefinition(name.text, body, self.span(name), modifiers, priority, parameters)

    def _parse_group(self, allow_aliases: bool = False) -> Group:
        """group: alternative ("|" alternative)*"""
        self.enter()
        alternatives = [self._parse_alternative(allow_aliases)]
        while self.accept("|"):
            alternatives.append(self._parse_alternative(allow_aliases))
        self.leave()
        return Group(tuple(alternatives))

    def _parse_alternative(self, allow_alias: bool) -> LarkAlternative:
        """alternative: item* ("->" name)?"""
        first = self.current
        items = []
        while self.current.kind in _ITEM_STARTS:
            items.append(self._parse_item())
        span = self.span_from(first)
        if self.current.kind != "->":
            return LarkAlternative(tuple(items), span)
        if not allow_alias:
            raise self.error("only a whole alternative of a rule can have an alias", self.current)
        self.advance()
        return LarkAlternative(tuple(items), span, self.expect("name", "an alias").text)

    def _parse_item(self) -> LarkExpression:
        """item: (brackets | symbol) ("?" | "*" | "+" | "~" number (".." number)?)?"""
        body = self._parse_brackets() if self.current.kind in ("(", "[") else self._parse_symbol()
        if self.current.kind in _OPERATOR_COUNTS:
            operator = self.advance().text
            return Repetition(body, *_OPERATOR_COUNTS[operator], operator)
        if self.current.kind != "~":
            return body
        self.advance()
        min_count = max_count = self.parse_number()
        quantifier = f"{{{min_count}}}"
        if self.accept(".."):
            max_count = self.parse_number()
            quantifier = f"{{{min_count},{max_count}}}"
        if not 0 <= min_count <= max_count <= MAX_COUNT:
            message = f"a count runs from low to high, up to the limit of {MAX_COUNT:,}"
            raise self.error(message, self.previous)
        return Repetition(body, min_count, max_count, quantifier)

    def _parse_brackets(self) -> LarkExpression:
        """brackets: "(" group ")" | "[" group "]" """
        is_optional = self.advance().kind == "["
        group = self._parse_group()
        self.expect("]" if is_optional else ")")
        return Repetition(group, 0, 1, "?") if is_optional else group

    def _parse_symbol(self) -> LarkExpression:
        """symbol: string (".." string)? | pattern | name ("{" symbol ("," symbol)* "}")?"""
        if self.current.kind not in ("name", "string", "pattern"):
            raise self.unexpected("a name, a string or a pattern")
        lexeme = self.advance()
        if lexeme.kind == "string" and self.accept(".."):
            return self._decode_range(lexeme, self.expect("string", "a string"))
        if lexeme.kind != "name":
            return self._decode_text(lexeme)
        if self.current.kind != "{":
            return Reference(lexeme.text, self.span(lexeme))
        self.advance()
        self.enter()
        arguments = [self._parse_symbol()]
        while self.accept(","):
            arguments.append(self._parse_symbol())
        self.leave()
        self.expect("}")
        return Reference(lexeme.text, self.span(lexeme), tuple(arguments))

    def _decode_range(self, low: Lexeme, high: Lexeme) -> LarkText:
        """The pattern `[a-z]` for the range `"a".."z"`."""
        ends = [self._decode_text(lexeme).text for lexeme in (low, high)]
        if any(len(end) != 1 for end in ends):
            raise self.error("a range runs from one character to another", low)
        pattern = f"[{'-'.join(map(re.escape, ends))}]"
        # Lark's pattern has the two ends as they were written, without their quotes.
        lark_length = len(f"[{low.text[1:-1]}-{high.text[1:-1]}]")
        return LarkText(pattern, is_pattern=True, span=self.span_from(low), lark_length=lark_length)

    def _decode_text(self, lexeme: Lexeme) -> LarkText:
        """The string or the pattern that a lexeme stands for."""
        delimiter = lexeme.text[0]
        body, _, flags = lexeme.text[1:].rpartition(delimiter)
        is_pattern = lexeme.kind == "pattern"
        body = body.replace("\r\n", "\n").replace("\r", "\n")
        if "\n" in body and "x" not in flags:
            opener = Lexeme("pattern", "/", lexeme.start, lexeme.start + 1)
            raise self.error("this pattern is not closed on its line, and lacks the x flag", opener)

        def unescape(escape: re.Match[str]) -> str:
            code = escape[1]
            if len(code) > 1 and int(code[1:], 16) <= sys.maxunicode:
                return chr(int(code[1:], 16))
            # A pattern keeps its `\\`, except before a quote. Lark drops a backslash that stands
            # before a quote, even one that is itself escaped.
            if code == "\\" and (not is_pattern or body.startswith('"', escape.end())):
                return "\\"
            return _SIMPLE_ESCAPES.get(code, escape[0])

        text = _ESCAPE.sub(unescape, body) if "\\" in body else body
        span = self.span(lexeme)
        # A pattern with flags is put in brackets whenever it is joined with other parts.
        bare_bar = span if is_pattern and not flags and _has_bare_bar(text) else None
        return LarkText(text, is_pattern, frozenset(flags), span, bare_bar=bare_bar)


def _has_bare_bar(pattern: str) -> bool:
    """Whether a regular expression has a "|" outside all its groups and sets."""
    if "|" not in pattern:
        return False
    depth = 0
    for piece in re.findall(r"(?s)\\.|\[\^?\]?(?:[^\]\\]|\\.)*+\]?|\(\?#[^)]*\)?|[()|]", pattern):
        if piece == "|" and depth == 0:
            return True
        depth += {"(": 1, ")": -1}.get(piece, 0)
    return False
