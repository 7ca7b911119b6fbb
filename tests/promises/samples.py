"""Grammars that between them use each kind of table that a saved parser can hold."""

from typing import NamedTuple

import lrkit


class Sample(NamedTuple):
    grammar: str  # its text, or the name of a ready language
    options: dict
    right: str
    wrong: str

    def load(self):
        if self.grammar.isalpha():
            return lrkit.load(self.grammar)
        return lrkit.loads(self.grammar, **self.options)


SAMPLES = {
    "json": Sample("json", {}, '{"a": [1, null]}', '{"a" [1,, @]'),
    "c": Sample("c", {}, "typedef int t; /* é */ t f(t *x) { return (t)*x; }", "int f( { 1 }"),
    "contextual": Sample(
        '%contextual\n%skip " "\ns: KEY "=" VALUE ;\nKEY = /[a-z]+/ ;\nVALUE = /[a-z0-9=]+/ ;',
        {},
        "a = b=1",
        "a b",
    ),
    "indentation": Sample(
        '%indent NL IN OUT\n%skip " "\nblock: line+ ;\nline: /[a-z]+/ NL (IN block OUT)? ;',
        {},
        "a\n  b\n    c\nd\n",
        "a\n    b\n  c\n",
    ),
    "lark": Sample(
        '%import common.INT\n%ignore " "\nstart: "[" [item ("," item)*] "]"\n?item: INT | start\n',
        {"format": "lark"},
        "[1, [2], []]",
        "[1 2",
    ),
    "yacc": Sample(
        "%left '*'\n%%\nlines: | lines e ';' | lines error ';' ;\ne: e '+' e | e '*' e | 'n' ;",
        {"format": "yacc"},
        "n+n*n+n;n;",
        "n+;n;",
    ),
    "arrow": Sample("E -> E + T | T\nT -> ( E ) | id", {"format": "arrow"}, "id + (id)", "id id"),
    "options": Sample(
        's: e ";" ; e: e "+" e | "n" ;',
        {"method": "slr", "lexer": "regex", "start": "e", "allow_conflicts": True},
        "n+n+n",
        "n;",
    ),
}
