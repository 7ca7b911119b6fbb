"""Reads the `.lr` format: its directives, each of which ends with its line."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from attrs import asdict, evolve

from lrkit.diagnostics.errors import did_you_mean
from lrkit.formats.loading import GrammarFile
from lrkit.formats.lr.parser import Reader
from lrkit.formats.scanner import Word
from lrkit.grammar import ast
from lrkit.grammar.ast import Definitions, GrammarOptions, Name, Text

VERSION = 1


class Directives:
    def __init__(self, reader: Reader, file: GrammarFile) -> None:
        self.reader, self.file, self.found = reader, file, reader.found
        self.imported: list[Definitions] = []
        self.handlers: dict[str, Callable[[Word], None]] = {
            "%version": self.version,
            "%start": self.start,
            "%skip": self.skip,
            "%token": self.token,
            "%import": self.import_file,
            "%indent": self.indent,
            **dict.fromkeys(("%left", "%right", "%nonassoc", "%precedence"), self.level),
            **dict.fromkeys(("%expect", "%expect-rr"), self.number_option),
            **dict.fromkeys(("%lexer", "%method", "%feedback"), self.plugin_option),
            **dict.fromkeys(("%contextual", "%first-match", "%settle"), self.flag),
            "%keep-unreachable-states": self.flag,
            **dict.fromkeys(("%display", "%alias", "%code"), self.text_setting),
            **dict.fromkeys(("%insert", "%delete"), self.cost_setting),
        }

    def read_one(self) -> None:
        reader = self.reader
        word = reader.advance()
        if word.text not in self.handlers:
            hint = did_you_mean(word.text, self.handlers)
            raise reader.error(f"there is no directive {word.text}{hint}", word)
        self.handlers[word.text](word)
        if not reader.on_new_line():
            if reader.word.kind == ";":
                raise reader.error('a directive ends with its line, not with ";"', reader.word)
            raise reader.unexpected("the end of the line")

    def need(self, word: Word, what: str) -> None:
        if self.reader.on_new_line():
            raise self.reader.error(f"{word.text} needs {what} on its line", word)

    def symbols(self, word: Word, what: str = "a token") -> Iterator[Name | Text]:
        self.need(word, what)
        yield self.reader.symbol()
        while not self.reader.on_new_line() and self.reader.word.kind in (
            "name",
            "literal",
            "pattern",
        ):
            yield self.reader.symbol()

    def names(self, word: Word) -> Iterator[Name]:
        for symbol in self.symbols(word, "a name"):
            if isinstance(symbol, Text):
                raise self.reader.error(f"{word.text} takes names", self.reader.previous)
            yield symbol

    def version(self, word: Word) -> None:
        if (version := self.reader.number()) != VERSION:
            message = f"this lrkit reads version {VERSION} of the format, not {version}; upgrade it"
            raise self.reader.error(message, word, "version")

    def start(self, word: Word) -> None:
        self.found.starts += self.names(word)

    def skip(self, word: Word) -> None:
        symbols = list(self.symbols(word, "a pattern"))
        options = self.reader.token_options(one_line=True)
        self.found.skips += [ast.Skip(symbol, options) for symbol in symbols]

    def token(self, word: Word) -> None:
        for each in self.symbols(word):
            name, text = (each.name, None) if isinstance(each, Name) else ("", each)
            self.found.tokens.append(ast.TokenDefinition(name, text, each.span))

    def level(self, word: Word) -> None:
        associativity: Any = word.text[1:]
        self.found.levels.append(ast.PrecedenceLevel(associativity, tuple(self.symbols(word))))

    def set_option(self, word: Word, value: object) -> None:
        setattr(self.found.options, word.text[1:].replace("-", "_"), value)

    def number_option(self, word: Word) -> None:
        self.need(word, "a number")
        self.set_option(word, self.reader.number())

    def plugin_option(self, word: Word) -> None:
        self.need(word, "a name")
        symbol = self.reader.symbol()
        self.set_option(word, symbol.name if isinstance(symbol, Name) else symbol.text)

    def flag(self, word: Word) -> None:
        self.set_option(word, True)

    def text_setting(self, word: Word) -> None:
        key: Any = word.text[1:]
        symbols = list(self.symbols(word))
        for symbol, value in zip(symbols[::2], [*symbols[1::2], None], strict=False):
            if not isinstance(value, Text) or not value.literal:
                raise self.reader.error(f'{word.text} takes pairs of a token and a "text"', word)
            self.found.settings.append(ast.TerminalSetting(key, symbol, value.text))

    def cost_setting(self, word: Word) -> None:
        key: Any = word.text[1:]
        self.need(word, "a cost")
        if self.reader.word.text == "never":
            self.reader.advance()
            cost = 0
        elif not 0 < (cost := self.reader.number()) <= 100:
            raise self.reader.error("a cost is 1 to 100, or never", self.reader.previous)
        self.found.settings += [
            ast.TerminalSetting(key, symbol, cost) for symbol in self.symbols(word)
        ]

    def indent(self, word: Word) -> None:
        reader = self.reader
        names = list(self.names(word))
        if len(names) != 3:
            raise reader.error("%indent names three tokens: NEWLINE INDENT DEDENT", word)
        newline, indent, dedent = (name.name for name in names)
        layout = ast.Indentation(newline, indent, dedent, None, reader.span(word))
        while not reader.on_new_line() and (option := reader.accept("directive")):
            if option.text == "%brackets":
                empty = reader.on_new_line() or reader.word.kind == "directive"
                brackets = () if empty else tuple(self.symbols(option))
                if len(brackets) % 2:
                    raise reader.error("%brackets takes pairs of an opener and a closer", option)
                layout = evolve(layout, brackets=brackets)
            elif option.text == "%tab-size":
                layout = evolve(layout, tab_size=min(max(reader.number(), 1), 64))
            elif option.text == "%in-newline":
                layout = evolve(layout, in_newline=True)
            else:
                raise reader.error("%indent takes %brackets, %tab-size and %in-newline", option)
        self.found.indentation = layout

    def import_file(self, word: Word) -> None:
        self.need(word, "a path in quotes")
        place = self.reader.span(self.reader.word)
        if imported := self.file.import_grammar(self.reader.string(), place):
            self.imported.append(imported)

    def finish(self) -> Definitions:
        own = self.found
        if not own.starts and (
            first := next((r for r in own.rules if not (r.parameters or r.extends)), None)
        ):
            own.starts = [Name(first.name, first.span)]
        for imported in reversed(self.imported):
            _merge(own, imported)
        return own


def _merge(own: Definitions, imported: Definitions) -> None:
    """Puts an imported grammar ahead of the importer, whose definitions replace its namesakes."""
    rules = {rule.name for rule in own.rules if not rule.extends}
    tokens = {token.name for token in own.tokens} - {""}
    own.rules[:0] = [rule for rule in imported.rules if rule.name not in rules]
    # A replaced token keeps its place in the order, and its aliases, through a bare declaration.
    own.tokens[:0] = [
        evolve(token, text=None, options={}) if token.name in tokens else token
        for token in imported.tokens
    ]
    own.starts = own.starts or imported.starts
    own.skips[:0] = imported.skips
    own.levels[:0] = imported.levels
    own.settings[:0] = imported.settings
    own.warnings[:0] = imported.warnings
    own.indentation = own.indentation or imported.indentation
    defaults = asdict(GrammarOptions())
    for name, value in asdict(imported.options).items():
        if getattr(own.options, name) is defaults[name]:
            setattr(own.options, name, value)
