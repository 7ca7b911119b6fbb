"""Writes productions and declarations in the format of the author's own grammar file."""

from __future__ import annotations

from attrs import frozen

from lrkit.conflicts.precedence_guess import Declaration
from lrkit.grammar.ast import Text, spell
from lrkit.grammar.model import Grammar


@frozen
class Notation:
    """A grammar, and the name of the format that it was read from."""

    grammar: Grammar
    format: str

    @property
    def is_textbook(self) -> bool:
        """Whether the format writes productions as `E -> E + T`."""
        return self.format in ("arrow", "json")

    def production(self, production: int, dot: int | None = None) -> str:
        """The text of a production; or of an item, if `dot` is given."""
        if self.is_textbook:
            return self.grammar.format_textbook_production(production, dot)
        return self.grammar.format_production(production, dot)

    def declaration(self, declaration: Declaration) -> str:
        terminals = map(self._terminal, declaration.terminals)
        return " ".join([f"%{declaration.associativity}", *terminals])

    def _terminal(self, terminal: int) -> str:
        # To yacc, '+' and "+" are different tokens, so the author's single quotes must be kept.
        name, spelling, span, *_ = self.grammar.terminals[terminal]
        written = span.text
        if self.format == "yacc" and written.startswith("'") and written.isprintable():
            return written
        if self.format == "lark" and spelling != name:
            # The line goes into a converted grammar, where the range "a".."z" is the pattern /[a-z]/.
            for rule in self.grammar.lexer_rules:
                if rule.terminal == terminal:
                    text, literal, ignore_case = map(
                        rule.arguments.__getitem__, ("text", "literal", "ignore_case")
                    )
                    return spell(Text(text, span, literal, ignore_case))
            return name
        return self.grammar.spellings[terminal]

    @property
    def how_to_add(self) -> str:
        """The words that tell the author where to put new declarations."""
        if self.format == "json":
            return 'add this to "production"'
        if self.format in ("lr", "yacc", "arrow"):
            return "add this"
        return "make a .lr file with `lrkit convert`, and add this"
