"""Works out the tokens of a yacc file: which spellings mean the same one, and what text each matches.

A token may be written as a name (`LE`), a character (`'+'`) or a string (`"<="`). After
`%token LE "<="`, the string is an alias, which is another spelling of the name. A yacc file has no
lexer, so the text of each token is guessed from these spellings.
"""

from __future__ import annotations

from attrs import Factory, define, evolve

from lrkit.diagnostics.spans import Span
from lrkit.grammar.ast import (
    Definitions,
    Name,
    TerminalSetting,
    Text,
    TokenDefinition,
)
from lrkit.grammar.terminals import END_NAME, RECOVERY_TOKEN


@define
class YaccTokenTable:
    """What is known about the tokens of one file.

    Attributes:
        renamed: lrkit's name for each token that stands for the end of input or for `error`.
        token_by_alias: The token that each alias stands for, by the alias's spelling.
        alias_by_token: The text of each token's alias.
        descriptions: The aliases such as "number", which describe a token and are not its text.
        characters: The text of each character that the file uses.
        literal_strings: The spelling of each string that was taken for a literal, by its text.
        declared: The tokens in the order of their first appearance, as an ordered set.
    """

    renamed: dict[str, str] = Factory(lambda: {"YYEOF": END_NAME, "YYerror": RECOVERY_TOKEN})
    token_by_alias: dict[str, Name | Text] = Factory(dict)
    alias_by_token: dict[Name | Text, str] = Factory(dict)
    descriptions: set[str] = Factory(set)
    characters: set[str] = Factory(set)
    literal_strings: dict[str, str] = Factory(dict)
    declared: dict[Name | Text, None] = Factory(dict)

    @property
    def needs_second_pass(self) -> bool:
        """Whether a string was taken for a literal, and later proved to be an alias or a character."""
        return any(
            spelling in self.token_by_alias or text in self.characters
            for text, spelling in self.literal_strings.items()
        )

    def for_second_pass(self) -> YaccTokenTable:
        """A table with no tokens yet, which knows all the aliases and characters from the start."""
        return evolve(self, literal_strings={}, declared={})

    def declare(self, symbol: Name | Text) -> Name | Text:
        self.declared.setdefault(symbol)
        return symbol

    def is_reserved(self, name: str) -> bool:
        """Whether Bison predefines this token, or it is another name for the end of input."""
        return name in self.renamed or name in (RECOVERY_TOKEN, "YYUNDEF")

    def make_end_of_input(self, token: Name) -> Name:
        self.renamed[token.name] = END_NAME
        return Name(END_NAME, token.span)

    def add_alias(self, token: Name | Text, spelling: str, alias: str, may_describe: bool) -> None:
        """A token has one alias, and an alias has one token. The first declaration wins."""
        if token not in self.alias_by_token and spelling not in self.token_by_alias:
            self.token_by_alias[spelling] = token
            self.alias_by_token[token] = alias
            if may_describe and alias[:1].isalpha():
                self.descriptions.add(alias)

    def symbol_for_name(self, name: str, span: Span) -> Name | Text:
        symbol = Name(self.renamed.get(name, name), span)
        # Bison predefines the token YYUNDEF.
        return self.declare(symbol) if name == "YYUNDEF" else symbol

    def symbol_for_character(self, text: str, span: Span) -> Name | Text:
        self.characters.add(text)
        # A character's code is its token number, and number 0 is the end of input.
        return Name(END_NAME, span) if text == "\0" else self.declare(Text(text, span))

    def symbol_for_string(self, spelling: str, text: str, span: Span) -> Name | Text:
        if spelling in self.token_by_alias:
            token = self.token_by_alias[spelling]
            return self.declare(
                Name(token.name, span) if isinstance(token, Name) else Text(token.text, span)
            )
        # "+" and '+' are different tokens, and only one of them can match that text. So the string
        # becomes a named token with no text. So does "\x2b" after "+", since Bison tells strings
        # apart by their spelling. And so does "", since no token may match the empty string.
        is_taken = text in self.characters or self.literal_strings.get(text, spelling) != spelling
        if is_taken or not text:
            return self.declare(Name(spelling, span))
        self.literal_strings[text] = spelling
        return self.declare(Text(text, span))

    def add_tokens_to(self, definitions: Definitions) -> None:
        """Defines every token.

        An alias such as "<=" becomes the token's text, which an importer may replace with a pattern.
        An alias that cannot be the text becomes the token's name in messages.
        """
        taken_texts = {symbol.text for symbol in self.declared if isinstance(symbol, Text)}
        for symbol in self.declared:
            if isinstance(symbol, Text):
                definitions.tokens.append(TokenDefinition("", symbol, symbol.span))
            elif symbol.name != END_NAME:
                alias = self.alias_by_token.get(symbol, "")
                # Some grammars write "'while'", so that Bison's messages show the quotes.
                has_inner_quotes = len(alias) > 2 and alias[0] == alias[-1] == "'"
                unquoted = alias[1:-1] if has_inner_quotes else alias
                is_one_word = alias.split() == [alias]
                text = None
                if is_one_word and unquoted not in taken_texts and alias not in self.descriptions:
                    text = Text(unquoted, symbol.span)
                    taken_texts.add(unquoted)
                elif alias:
                    definitions.settings.append(TerminalSetting("display", symbol, alias))
                definitions.tokens.append(TokenDefinition(symbol.name, text, symbol.span))
