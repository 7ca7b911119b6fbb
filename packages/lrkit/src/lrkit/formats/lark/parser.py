"""Reads the statements of one Lark file."""

from __future__ import annotations

import re
import sys

from lrkit.diagnostics.errors import did_you_mean
from lrkit.diagnostics.spans import Document
from lrkit.formats.lark.ast import (
    Definition,
    Group,
    Import,
    Literal,
    Node,
    Option,
    Reference,
    Repetition,
    is_terminal,
)
from lrkit.formats.scanner import Cursor, Word

MAX_COUNT = 1000  # in x~n

_WORDS = re.compile(
    r"""
      (?P<skip>      [ \t]+ | (?://|\#)[^\r\n]* | \\[ ]*(?:\r\n?|\n)
                   | [\r\n] (?:\s|(?://|\#)[^\r\n]*)*+ (?=\|) )
    | (?P<newline>   [\r\n] (?:\s|(?://|\#)[^\r\n]*)*+ )
    | (?P<name>      _?[a-z][_a-z0-9]* | _?[A-Z][_A-Z0-9]* )
    | (?P<string>    "(?:\\[^\r\n]|[^"\\\r\n])*+" i? )
    | (?P<pattern>   /(?:\\[\s\S]|[^/\\])++/ [imslux]* )
    | (?P<directive> %[a-z]+ )
    | (?P<number>    [+-]?[0-9]+ )
    | (?P<sign>      -> | \.\. | [:|()\[\]{},.~?!*+] )
    """,
    re.VERBOSE,
)
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)", re.DOTALL)
_EVALUATED = {"n": "\n", "t": "\t", "r": "\r", "f": "\f", '"': '"'}
_COUNTS: dict[str, tuple[int, int | None]] = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_DIRECTIVES = ("%ignore", "%import", "%declare", "%override", "%extend")


class Reader(Cursor):
    def __init__(self, document: Document) -> None:
        super().__init__(document, _WORDS)
        self.definitions: list[tuple[str, Definition]] = []  # each after its directive, or ""
        self.imports: list[Import] = []
        self.ignored: list[Group] = []
        while self.word.kind != "end":
            if not self.accept("newline"):
                self.statement()
                if self.word.kind != "end":
                    self.expect("newline", "the end of the line")

    def statement(self) -> None:
        word = self.accept("directive")
        directive = word.text if word else ""
        if word and directive not in _DIRECTIVES:
            hint = did_you_mean(directive, _DIRECTIVES)
            raise self.error(f"there is no directive {directive}{hint}", word)
        if directive == "%ignore":
            self.ignored.append(self.group())
        elif directive == "%import":
            self.import_names()
        elif directive == "%declare":
            while name := self.accept("name"):
                self.definitions.append(("", Definition(name.text, None, self.span(name))))
        else:
            self.definitions.append((directive, self.definition()))

    def import_names(self) -> None:
        first, relative = self.word, bool(self.accept("."))
        path = [self.expect("name", "a module").text]
        while self.accept("."):
            path.append(self.expect("name", "a name").text)
        if self.accept("("):
            names = [self.expect("name", "a name").text]
            while self.accept(","):
                names.append(self.expect("name", "a name").text)
            self.expect(")")
            renamed = {name: name for name in names}
        elif len(path) == 1:
            raise self.error(f"name what to import, as in %import {path[0]}.NAME", first)
        else:
            name = path.pop()
            renamed = {name: self.expect("name", "a name").text if self.accept("->") else name}
        self.imports.append(Import(tuple(path), relative, renamed, self.span_from(first)))

    def definition(self) -> Definition:
        marks = ""
        while mark := self.accept("?", "!"):
            marks += mark.text
        name = self.expect("name", "a rule, a terminal or a directive")
        parameters = []
        if self.accept("{"):
            parameters.append(self.expect("name", "a parameter").text)
            while self.accept(","):
                parameters.append(self.expect("name", "a parameter").text)
            self.expect("}")
        priority = self.number() if self.accept(".") else 0
        self.expect(":")
        body = self.group(with_aliases=not is_terminal(name.text))
        return Definition(name.text, body, self.span(name), marks, priority, tuple(parameters))

    def group(self, with_aliases: bool = False) -> Group:
        with self.nested():
            options = [self.option(with_aliases)]
            while self.accept("|"):
                options.append(self.option(with_aliases))
        return Group(tuple(options))

    def option(self, with_alias: bool) -> Option:
        first, items = self.word, []
        while self.word.kind in ("name", "string", "pattern", "(", "["):
            items.append(self.repetition(self.atom()))
        span = self.span_from(first)
        if self.word.kind == "->" and not with_alias:
            raise self.error("only a whole alternative of a rule can have an alias", self.word)
        alias = self.expect("name", "an alias").text if self.accept("->") else None
        return Option(tuple(items), span, alias)

    def repetition(self, body: Node) -> Node:
        if sign := self.accept(*_COUNTS):
            return Repetition(body, *_COUNTS[sign.text], sign.text)
        if not self.accept("~"):
            return body
        least = most = self.number()
        written = f"{{{least}}}"
        if self.accept(".."):
            most = self.number()
            written = f"{{{least},{most}}}"
        if not 0 <= least <= most <= MAX_COUNT:
            message = f"a count runs from low to high, up to the limit of {MAX_COUNT:,}"
            raise self.error(message, self.previous)
        return Repetition(body, least, most, written)

    def atom(self) -> Node:
        if opener := self.accept("(", "["):
            group = self.group()
            self.expect(")" if opener.text == "(" else "]")
            return group if opener.text == "(" else Repetition(group, 0, 1, "?")
        return self.value()

    def value(self) -> Node:
        if self.word.kind not in ("name", "string", "pattern"):
            raise self.unexpected("a name, a string or a pattern")
        word = self.advance()
        if word.kind == "string" and self.accept(".."):
            return self.character_range(word, self.expect("string", "a string"))
        if word.kind != "name":
            return self.literal(word)
        arguments = []
        if self.accept("{"):
            with self.nested():
                arguments.append(self.value())
                while self.accept(","):
                    arguments.append(self.value())
            self.expect("}")
        return Reference(word.text, self.span(word), tuple(arguments))

    def character_range(self, low: Word, high: Word) -> Literal:
        ends = [self.literal(word).text for word in (low, high)]
        if any(len(end) != 1 for end in ends):
            raise self.error("a range runs from one character to another", low)
        pattern = f"[{'-'.join(map(re.escape, ends))}]"
        return Literal(
            pattern, True, span=self.span_from(low), length=len(low.text + high.text) - 1
        )

    def literal(self, word: Word) -> Literal:
        body, _, flags = word.text[1:].rpartition(word.text[0])
        is_pattern = word.kind == "pattern"
        body = re.sub("\r\n?", "\n", body)
        if "\n" in body and "x" not in flags:
            opener = Word("pattern", "/", word.start, word.start + 1)
            raise self.error("this pattern is not closed on its line, and lacks the x flag", opener)

        def evaluate(escape: re.Match[str]) -> str:
            if len(escape[1]) > 1 and int(escape[1][1:], 16) <= sys.maxunicode:
                return chr(int(escape[1][1:], 16))
            # Lark drops a backslash before a quote, even one that is itself escaped.
            if escape[1] == "\\" and (not is_pattern or body.startswith('"', escape.end())):
                return "\\"
            return _EVALUATED.get(escape[1], escape[0])

        return Literal(_ESCAPE.sub(evaluate, body), is_pattern, frozenset(flags), self.span(word))
