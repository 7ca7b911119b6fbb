"""What the page can start from: the menu of examples, or the files on the command line."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TypedDict

import lrkit
from lrkit import plugins, source
from lrkit.terminal import source_of


class Example(TypedDict):
    title: str
    grammar: str
    grammarName: str  # its extension tells the format
    input: str
    inputName: str
    method: str


_EXPRESSION = """\
E -> E + T
E -> E - T
E -> T
T -> T * F
T -> T / F
T -> F
F -> ( E )
F -> num
"""
_DANGLING_ELSE = """\
# To which "if" does an "else" belong?
%skip /\\s+/

stmt: "if" NAME "then" stmt
    | "if" NAME "then" stmt "else" stmt
    | NAME
    ;

NAME = /[a-z]+/ ;
"""
_NOT_LALR = """\
# lalr merges the two states that follow "n".
# Choose ielr or lr1, and the conflicts go.
%skip /\\s+/

s: "<" row ">" | "<" col "]"
 | "[" col ">" | "[" row "]" ;
row: "n" ;
col: "n" ;
"""
_MINIC = "int twice(int n)\n{\n    return n * 2;\n}\n"
_SYSY = 'const int n = 3;\n\nint main() {\n    printf("%d\\n", n * n);\n    return 0;\n}\n'
_C = """\
#include <stdio.h>

typedef struct { int x, y; } point;

int main(void) {
    point p = { .x = 1, .y = 2 };
    printf("%d\\n", p.x * p.y);
    return 0;
}
"""


def _example(title: str, grammar: str, name: str, text: str, method: str = "ielr") -> Example:
    return Example(
        title=title,
        grammar=grammar,
        grammarName=name,
        input=text,
        inputName="input.txt",
        method=method,
    )


def _language(title: str, name: str, text: str) -> Example:
    path = Path(plugins.load("lrkit.languages", name))
    return _example(title, path.read_text("utf-8"), path.name, text)


def menu() -> list[Example]:
    return [
        _example("Expression", _EXPRESSION, "expression.txt", "num + num - num", "lr1"),
        _language("mini-C", "minic", _MINIC),
        _language("SysY", "sysy", _SYSY),
        _language("C", "c", _C),
        _language("JSON", "json", '{"name": "lrkit", "tags": ["LR", 1, true]}\n'),
        _example("Dangling else", _DANGLING_ELSE, "else.lr", "if a then if b then x else y"),
        _example("LR(1) but not LALR", _NOT_LALR, "not-lalr.lr", "[ n >", "lalr"),
    ]


def _as_edited(text: str) -> str:
    """A browser's editor knows only one kind of line end."""
    return re.sub(r"\r\n?", "\n", text)


def from_command_line(grammar: str, file: str | None, method: str, encoding: str | None) -> Example:
    known = grammar in plugins.names("lrkit.languages")
    path = Path(plugins.load("lrkit.languages", grammar) if known else grammar)
    text, name = source.read(path, None, None if known else encoding)[0], path.name
    if re.search(r"^[ \t]*%import\s+(?!(common|unicode)\b)", text, re.MULTILINE):
        # The page can import nothing, so it gets the grammar with its imports written in.
        try:
            text = lrkit.load(path, allow_conflicts=True, encoding=encoding).to_lr()
            name = f"{path.stem}-whole.lr"
        except lrkit.GrammarError as error:
            first = error.diagnostics[0]
            raise lrkit.SourceError(
                first.message, first.span.file, first.line, first.column
            ) from None
    example = _example(path.name, _as_edited(text), name, "", method)
    if file is not None:
        example["input"] = _as_edited(source.read(*source_of(file), encoding)[0])
        example["inputName"] = "input.txt" if file == "-" else Path(file).name
    return example
