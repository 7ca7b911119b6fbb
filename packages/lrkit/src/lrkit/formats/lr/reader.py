"""The `lr` format's entry point. Where reading fails on a habit of another format, it says so."""

from __future__ import annotations

import re

from attrs import evolve

from lrkit.diagnostics.errors import GrammarError
from lrkit.formats.loading import GrammarFile
from lrkit.formats.lr.directives import Directives
from lrkit.formats.lr.parser import Reader
from lrkit.grammar.ast import Definitions

_ENDS_A_DEFINITION = re.compile(r"(?m);[ \t]*(?:#.*)?\r?$")
_RULE_HEAD = re.compile(r"(?m)^\??\w+:")
# What people bring from other formats, by the text at which reading stops.
_HABITS = {
    ("//", "/*"): "a comment starts with #",
    ("[",): "an option is (…)?, and a set of characters is /[…]/",
    ("{",): "a repetition is (…)*, and a template name<a, b>; for an action, add -> Kind and pass "
    "actions= to parse",
    ("~", ".."): "counts and ranges belong in a /pattern/",
    ("!",): "every token is kept, unless it has the label _",
    tuple(f".{digit}" for digit in range(10)): "a priority is written %priority N",
    ("common",): "%import takes a path; define a token as NAME = /pattern/ ;",
    ("%ignore",): "write %skip",
}


def read(file: GrammarFile) -> Definitions:
    try:
        return _read(file)
    except GrammarError as error:
        fault = error.diagnostics[0]
        own = fault.code == "syntax" and fault.span.file == file.name
        if own and (advice := _translate_habit(file.text, fault.span.start)):
            raise GrammarError([evolve(fault, notes=(f"help: {advice}",))]) from None
        raise


def _translate_habit(text: str, stop: int) -> str | None:
    for signs, advice in _HABITS.items():
        if text.startswith(signs, stop):
            return advice
    if not _ENDS_A_DEFINITION.search(text) and len(_RULE_HEAD.findall(text)) > 1:
        return 'for a Lark grammar, name the file *.lark or pass format="lark"'
    return None


def _read(file: GrammarFile) -> Definitions:
    reader = Reader(file.document)
    directives = Directives(reader, file)
    while reader.word.kind != "end":
        if reader.word.kind == "directive":
            directives.read_one()
        else:
            reader.definition()
    return directives.finish()
