"""A grammar format: EBNF as Wirth wrote it, such as `sum = number {"+" number}.`"""

from functools import cache

import lexkit
import lrkit
from lrkit.formats.loading import GrammarFile

SIGNS = {"=": ":", ".": ";", "|": "|", "(": "(", ")": ")", "[": "(", "]": ")?", "{": "(", "}": ")*"}
CLOSERS = {"(": ")", "[": "]", "{": "}"}
PREDEFINED = {"ident": r"/[A-Za-z]\w*/", "number": r"/\d+/"}


@cache
def lexer(backend: str = "dfa") -> lexkit.Lexer:
    """The tokens of the notation. This is also a language for `lexkit scan`."""
    rules = [
        lexkit.Rule("NAME", r"[A-Za-z]\w*"),
        lexkit.Rule("STRING", r'"(?:[^"\r\n]|"")+"'),
        *lexkit.literals(*SIGNS),
        lexkit.skip(r"\s+"),
    ]
    return lexkit.Lexer(rules, backend=backend)


def read(file: GrammarFile) -> str:
    """The grammar as `.lr`. Each line stays where it was, so lrkit's messages have the right one."""
    tokens = lexer().tokenize(file.text, trivia=True)
    for error in tokens.errors:
        raise lrkit.SourceError(error.message, file.name, error.line, error.column)
    awaited: list[str] = []
    for token in tokens:
        if token.kind in CLOSERS:
            awaited.append(CLOSERS[token.kind])
        elif token.kind in CLOSERS.values() and not (awaited and awaited.pop() == token.kind):
            message = f"this {token.text} has no partner"
            raise lrkit.SourceError(message, file.name, token.line, token.column)
    names = {token.text for token in tokens if token.kind == "NAME"}
    used = [f"{name} = {pattern} ;" for name, pattern in PREDEFINED.items() if name in names]
    return "\n".join(["".join(map(_translate, tokens)), r"%skip /\s+/", *used])


def _translate(token: lexkit.Token) -> str:
    if token.kind == "STRING":  # a quote is doubled in it, and a backslash means nothing
        return '"' + token.text[1:-1].replace("\\", "\\\\").replace('""', '\\"') + '"'
    return SIGNS.get(token.kind, token.text)
