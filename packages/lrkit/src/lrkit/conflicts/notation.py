"""Writes rules and declarations as the format of the author's own file has them."""

from __future__ import annotations

from attrs import frozen

from lrkit.conflicts.causes import Declaration
from lrkit.grammar.model import Grammar


@frozen
class Notation:
    grammar: Grammar
    format: str

    @property
    def textbook(self) -> bool:
        return self.format in ("arrow", "json")

    def rule(self, production: int, dot: int | None = None) -> str:
        return (self.grammar.textbook if self.textbook else self.grammar.show)(production, dot)

    def declaration(self, line: Declaration) -> str:
        return " ".join([f"%{line.associativity}", *map(self._terminal, line.terminals)])

    def _terminal(self, terminal: int) -> str:
        # To yacc, '+' and "+" are different tokens.
        span, spelling = self.grammar.terminals[terminal].span, self.grammar.spellings[terminal]
        written = span._text[span.start : span.end]
        if self.format == "yacc" and written.startswith("'") and written.isprintable():
            return written
        return spelling

    @property
    def how_to_add(self) -> str:
        if self.format == "json":
            return 'add this to "production"'
        if self.format in ("lr", "yacc", "arrow"):
            return "add this"
        return "make a .lr file with `lrkit convert`, and add this"
