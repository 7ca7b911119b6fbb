"""The page's menu of examples."""

from __future__ import annotations

from importlib.metadata import entry_points
from pathlib import Path
from typing import TypedDict


class Example(TypedDict):
    """What the page puts in its editors. The keys are spelt as its scripts expect them."""

    title: str
    grammar: str
    grammarName: str  # A file name, whose extension may tell the format.
    input: str
    inputName: str
    method: str


_EXPRESSION_GRAMMAR = """\
E -> E + T
E -> E - T
E -> T
T -> T * F
T -> T / F
T -> F
F -> ( E )
F -> num
"""
_DANGLING_ELSE_GRAMMAR = """\
# To which "if" does an "else" belong?
%skip /\\s+/

stmt: "if" NAME "then" stmt
    | "if" NAME "then" stmt "else" stmt
    | NAME
    ;

NAME = /[a-z]+/ ;
"""
_NOT_LALR_GRAMMAR = """\
# lalr merges the two states after "id".
# Choose ielr or lr1, and the conflicts go.
%skip /\\s+/
%whole-words

s: "get" key "?" | "get" name "!"
 | "set" key "!" | "set" name "?"
 ;
key: "id" ;
name: "id" ;
"""
_MINIC_INPUT = "int twice(int n)\n{\n    return n * 2;\n}\n"
_SYSY_INPUT = 'const int n = 3;\n\nint main() {\n    printf("%d\\n", n * n);\n    return 0;\n}\n'
_C_INPUT = """\
#include <stdio.h>

typedef struct { int x, y; } point;

int main(void) {
    point p = { .x = 1, .y = 2 };
    printf("%d\\n", p.x * p.y);
    return 0;
}
"""


def _example(title: str, grammar: str, name: str, input_text: str, method: str = "ielr") -> Example:
    return Example(
        title=title,
        grammar=grammar,
        grammarName=name,
        input=input_text,
        inputName="input.txt",
        method=method,
    )


def _ready_language(title: str, name: str, input_text: str) -> Example:
    path = Path(entry_points(group="lrkit.languages")[name].load())
    return _example(title, path.read_text("utf-8"), path.name, input_text)


def menu() -> list[Example]:
    """A first visit starts with the first of these."""
    return [
        _example("Expression", _EXPRESSION_GRAMMAR, "expression.txt", "num + num - num", "lr1"),
        _ready_language("mini-C", "minic", _MINIC_INPUT),
        _ready_language("SysY", "sysy", _SYSY_INPUT),
        _ready_language("C", "c", _C_INPUT),
        _ready_language("JSON", "json", '{"name": "lrkit", "tags": ["LR", 1, true]}\n'),
        _example(
            "Dangling else", _DANGLING_ELSE_GRAMMAR, "else.lr", "if a then if b then x else y"
        ),
        _example("LR(1) but not LALR", _NOT_LALR_GRAMMAR, "not-lalr.lr", "set id ?", "lalr"),
    ]
