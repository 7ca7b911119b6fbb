"""The tokens of a yacc file: which spellings mean the same one, and what text each stands for."""

from __future__ import annotations

from attrs import Factory, define, evolve

from lrkit.diagnostics.spans import Span
from lrkit.grammar.ast import Definitions, Name, TerminalSetting, Text, TokenDefinition, spell
from lrkit.grammar.terminals import END_NAME, RECOVERY_TOKEN


@define
class Tokens:
    renamed: dict[str, str] = Factory(lambda: {"YYEOF": END_NAME, "YYerror": RECOVERY_TOKEN})
    aliases: dict[str, Name | Text] = Factory(dict)
    alias_of: dict[Name | Text, str] = Factory(dict)
    descriptions: set[str] = Factory(set)  # aliases such as "number", which are not a token's text
    characters: set[str] = Factory(set)
    strings: set[str] = Factory(set)  # those that were taken for literals
    in_order: dict[Name | Text, None] = Factory(dict)

    @property
    def misread(self) -> bool:
        """Whether a string turned out to be something else than it seemed where it stood."""
        return not self.strings.isdisjoint({*self.aliases, *self.characters})

    def anew(self) -> Tokens:
        """For a second reading, with what the first has learnt."""
        return evolve(self, strings=set(), in_order={})

    def declare(self, symbol: Name | Text) -> Name | Text:
        self.in_order.setdefault(symbol)
        return symbol

    def end_input_with(self, token: Name) -> Name:
        self.renamed[token.name] = END_NAME
        return Name(END_NAME, token.span)

    def alias(self, token: Name | Text, alias: str, describes: bool) -> None:
        """A token has one alias, and an alias one token: the first stands."""
        if token not in self.alias_of and alias not in self.aliases:
            self.aliases[alias], self.alias_of[token] = token, alias
            if describes and alias[:1].isalpha():
                self.descriptions.add(alias)

    def named(self, name: str, span: Span) -> Name | Text:
        symbol = Name(self.renamed.get(name, name), span)
        return self.declare(symbol) if name == "YYUNDEF" else symbol

    def character(self, text: str, span: Span) -> Name | Text:
        self.characters.add(text)
        return Name(END_NAME, span) if text == "\0" else self.declare(Text(text, span))

    def string(self, text: str, span: Span) -> Name | Text:
        if text in self.aliases:
            return self.declare(evolve(self.aliases[text], span=span))
        if not text or text in self.characters:  # "+" is not '+', and only one can have that text
            return self.declare(Name(spell(Text(text, span)), span))
        self.strings.add(text)
        return self.declare(Text(text, span))

    def define(self, found: Definitions) -> None:
        """An alias such as "<=" is also the token's text, until an importer gives it a pattern."""
        taken = {symbol.text for symbol in self.in_order if isinstance(symbol, Text)}
        for symbol in self.in_order:
            if isinstance(symbol, Text):
                found.tokens.append(TokenDefinition("", symbol, symbol.span))
            elif symbol.name != END_NAME:
                alias = self.alias_of.get(symbol, "")
                inner = alias[1:-1] if len(alias) > 2 and alias[0] == alias[-1] == "'" else alias
                text = None
                if alias.split() == [alias] and not (inner in taken or alias in self.descriptions):
                    text = Text(inner, symbol.span)
                    taken.add(inner)
                elif alias:
                    found.settings.append(TerminalSetting("display", symbol, alias))
                found.tokens.append(TokenDefinition(symbol.name, text, symbol.span))
