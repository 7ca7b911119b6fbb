"""Parses the directives of an `.lr` file, such as `%start` and `%left`. Each ends with its line."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from lrkit.diagnostics.codes import WARNING_CODES
from lrkit.diagnostics.errors import Diagnostic, did_you_mean
from lrkit.formats.loading import GrammarFile
from lrkit.formats.lr.parser import SYMBOL_KINDS, LrFileParser
from lrkit.formats.scanner import Lexeme
from lrkit.grammar.ast import (
    Definitions,
    Indentation,
    Name,
    PrecedenceLevel,
    Skip,
    TerminalSetting,
    Text,
    TokenDefinition,
)

VERSION = 1  # The version of the format.

_MAX_REPAIR_COST = 100
_MAX_TAB_SIZE = 64


class LrDirectiveParser:
    """Parses directives from the lexemes of a file's parser, and adds them to its definitions.

    Attributes:
        imported: The grammars that `%import` has read, in order. The caller merges them.
        handlers: For each directive, the method that parses its arguments. The method is given the
            directive's own lexeme, which has been consumed.
    """

    def __init__(self, parser: LrFileParser, file: GrammarFile) -> None:
        self.parser = parser
        self.file = file
        self.definitions = parser.definitions
        self.imported: list[Definitions] = []
        self.handlers: dict[str, Callable[[Lexeme], None]] = {
            "%version": self._parse_version,
            "%start": self._parse_start,
            "%skip": self._parse_skip,
            "%token": self._parse_token,
            "%import": self._parse_import,
            "%indent": self._parse_indent,
            **dict.fromkeys(("%left", "%right", "%nonassoc", "%precedence"), self._parse_level),
            **dict.fromkeys(("%expect", "%expect-rr"), self._parse_number_option),
            **dict.fromkeys(("%lexer", "%method", "%feedback"), self._parse_plugin_option),
            "%silence": self._parse_silence,
            **dict.fromkeys(("%contextual", "%first-match", "%whole-words"), self._set_flag),
            **dict.fromkeys(("%settle", "%keep-unreachable-states"), self._set_flag),
            **dict.fromkeys(("%display", "%alias", "%code"), self._parse_text_settings),
            **dict.fromkeys(("%insert", "%delete"), self._parse_cost_settings),
        }

    def parse_directive(self) -> None:
        parser = self.parser
        directive = parser.advance()
        if directive.text not in self.handlers:
            hint = did_you_mean(directive.text, self.handlers)
            raise parser.error(f"there is no directive {directive.text}{hint}", directive)
        self.handlers[directive.text](directive)
        if not parser.on_new_line():
            if parser.current.kind == ";":
                raise parser.error('a directive ends with its line, not with ";"', parser.current)
            raise parser.unexpected("the end of the line")

    def _require_argument(self, directive: Lexeme, wanted: str) -> None:
        if self.parser.on_new_line():
            raise self.parser.error(f"{directive.text} needs {wanted} on its line", directive)

    def _parse_symbols(self, directive: Lexeme, wanted: str = "a token") -> Iterator[Name | Text]:
        """One or more symbols on the directive's line."""
        self._require_argument(directive, wanted)
        yield self.parser.parse_symbol()
        while not self.parser.on_new_line() and self.parser.current.kind in SYMBOL_KINDS:
            yield self.parser.parse_symbol()

    def _parse_names(self, directive: Lexeme) -> Iterator[Name]:
        for symbol in self._parse_symbols(directive, "a name"):
            if isinstance(symbol, Text):
                raise self.parser.error(f"{directive.text} takes names", self.parser.previous)
            yield symbol

    def _parse_version(self, directive: Lexeme) -> None:
        version = self.parser.parse_number()
        if version != VERSION:
            message = f"this lrkit reads version {VERSION} of the format, not {version}; upgrade it"
            raise self.parser.error(message, directive, "version")

    def _parse_start(self, directive: Lexeme) -> None:
        self.definitions.starts += self._parse_names(directive)

    def _parse_skip(self, directive: Lexeme) -> None:
        symbols = list(self._parse_symbols(directive, "a pattern"))
        options = self.parser.parse_token_options(one_line=True)
        self.definitions.skips += [Skip(symbol, options) for symbol in symbols]

    def _parse_token(self, directive: Lexeme) -> None:
        for symbol in self._parse_symbols(directive):
            if isinstance(symbol, Name):
                self.definitions.tokens.append(TokenDefinition(symbol.name, None, symbol.span))
            else:
                self.definitions.tokens.append(TokenDefinition("", symbol, symbol.span))

    def _parse_silence(self, directive: Lexeme) -> None:
        """A code in quotes is not checked, since a lexer plugin may have codes of its own."""
        parser = self.parser
        self._require_argument(directive, "the code of a warning")
        while not parser.on_new_line() and parser.current.kind in ("code", "name", "literal"):
            lexeme = parser.current
            code = parser.parse_string() if lexeme.kind == "literal" else parser.advance().text
            if lexeme.kind != "literal" and code not in WARNING_CODES:
                hint = did_you_mean(code, WARNING_CODES)
                raise parser.error(f"no warning has the code {code}{hint}", lexeme)
            self.definitions.silenced.append(Name(code, parser.span(lexeme)))

    def _parse_level(self, directive: Lexeme) -> None:
        associativity: Any = directive.text.removeprefix("%")
        symbols = tuple(self._parse_symbols(directive))
        self.definitions.precedence_levels.append(PrecedenceLevel(associativity, symbols))

    def _set_option(self, directive: Lexeme, value: object) -> None:
        """Sets the field of GrammarOptions that has the directive's name."""
        field = directive.text.removeprefix("%").replace("-", "_")
        setattr(self.definitions.options, field, value)

    def _parse_number_option(self, directive: Lexeme) -> None:
        self._require_argument(directive, "a number")
        self._set_option(directive, self.parser.parse_number())

    def _parse_plugin_option(self, directive: Lexeme) -> None:
        self._require_argument(directive, "a name")
        symbol = self.parser.parse_symbol()
        self._set_option(directive, symbol.name if isinstance(symbol, Name) else symbol.text)

    def _set_flag(self, directive: Lexeme) -> None:
        self._set_option(directive, True)

    def _parse_text_settings(self, directive: Lexeme) -> None:
        """Parses pairs, as in `%display NAME "a name" NUMBER "a number"`."""
        key: Any = directive.text.removeprefix("%")
        arguments = iter(list(self._parse_symbols(directive)))
        for symbol in arguments:
            value = next(arguments, None)
            if not isinstance(value, Text) or not value.is_literal:
                message = f'{directive.text} takes pairs of a token and a "text"'
                raise self.parser.error(message, directive)
            self.definitions.settings.append(TerminalSetting(key, symbol, value.text))

    def _parse_cost_settings(self, directive: Lexeme) -> None:
        """Parses a cost and its tokens, as in `%insert 5 NAME NUMBER`. `never` is stored as 0."""
        parser = self.parser
        key: Any = directive.text.removeprefix("%")
        self._require_argument(directive, "a cost")
        if parser.current.text == "never":
            parser.advance()
            cost = 0
        else:
            cost = parser.parse_number()
            if not 1 <= cost <= _MAX_REPAIR_COST:
                raise parser.error(f"a cost is 1 to {_MAX_REPAIR_COST}, or never", parser.previous)
        for symbol in self._parse_symbols(directive):
            self.definitions.settings.append(TerminalSetting(key, symbol, cost))

    def _parse_indent(self, directive: Lexeme) -> None:
        parser = self.parser
        names = list(self._parse_names(directive))
        if len(names) != 3:
            raise parser.error("%indent names three tokens: NEWLINE INDENT DEDENT", directive)
        newline, indent, dedent = (name.name for name in names)
        indentation = Indentation(newline, indent, dedent, None, parser.span(directive))
        while not parser.on_new_line() and (option := parser.accept("directive")):
            if option.text == "%brackets":
                is_empty = parser.on_new_line() or parser.current.kind == "directive"
                brackets = () if is_empty else tuple(self._parse_symbols(option))
                if len(brackets) % 2:
                    raise parser.error("%brackets takes pairs of an opener and a closer", option)
                indentation = indentation._replace(brackets=brackets)
            elif option.text == "%tab-size":
                indentation = indentation._replace(tab_size=self._parse_tab_size())
            elif option.text == "%in-newline":
                indentation = indentation._replace(in_newline=True)
            else:
                raise parser.error("%indent takes %brackets, %tab-size and %in-newline", option)
        self.definitions.indentation = indentation

    def _parse_tab_size(self) -> int:
        written = self.parser.parse_number()
        tab_size = min(max(written, 1), _MAX_TAB_SIZE)
        if tab_size != written:
            message = f"a tab size is from 1 to {_MAX_TAB_SIZE}, so this counts as {tab_size}"
            span = self.parser.span(self.parser.previous)
            self.definitions.warnings.append(Diagnostic("warning", "unsupported", message, span))
        return tab_size

    def _parse_import(self, directive: Lexeme) -> None:
        self._require_argument(directive, "a path in quotes")
        place = self.parser.span(self.parser.current)
        if imported := self.file.import_grammar(self.parser.parse_string(), place):
            self.imported.append(imported)
