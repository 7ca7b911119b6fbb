"""Reads the textbook's arrow text: `left -> a b c`, in all the ways that people type it."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, cast

from attrs import frozen

from lrkit._copied.source import escape
from lrkit.diagnostics.errors import Diagnostic, grammar_error
from lrkit.diagnostics.spans import Span
from lrkit.formats.scanner import count_words, refuse_undecodable
from lrkit.grammar import ast
from lrkit.grammar.ast import Definitions, Name, Text

if TYPE_CHECKING:
    from lrkit.formats.loading import GrammarFile

# Textbooks number their productions: "(1)", "1." or "1)".
HEAD = re.compile(
    r"\s*(?:\(\d+\)\s*|\d+[.)]\s*)?(<[^<>]+>|\S+?)\s*(?:-{1,2}>|→|⟶|::=|－>|—>|–>|=>|⇒)"
)
_LEVEL = re.compile(r"\s*%(left|right|nonassoc|precedence)\s+(\S.*)")
_PLAIN = str.maketrans("’′‘´“”", "''''\"\"")  # what word processors make of primes and quotes
# Bounded, as each word of `a|b|c` is first tried with all that follows it.
_CHUNK = re.compile(r"\S{1,200}")
_WORD = re.compile(
    r"""(?P<angled><[^\W\d][^<>|]*>) | (?P<quoted>"[^"\s]+"|'[^'\s]+')(?![^\s|<])
      | (?P<bar>(?<!\|)[|｜](?![|=])) | \|+=? | [^\s|｜](?:(?!<[^\W\d][^<>\s]*>)[^\s|｜])*""",
    re.VERBOSE,
)
EMPTY = ("ε", "ϵ", "ɛ", "𝜀", "𝜖", "epsilon", "EPSILON", "Epsilon", "%empty", '""', "''")
_EMPTY_ALONE = ("λ", "Λ")  # among other symbols, these are terminals
_OPEN_CLASSES = {
    "id": r"[^\W\d]\w*",
    "num": r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?",
}


Word = tuple[str, int, int, bool]  # a name, its start and end, and whether it is in quotes


@frozen
class Symbol:
    name: str
    span: Span
    quoted: bool = False


@frozen
class Line:
    """One alternative."""

    left: Symbol
    right: tuple[Symbol, ...]
    span: Span


def read(file: GrammarFile) -> Definitions:
    document = file.document
    count_words(document)
    text = document.text.removesuffix("\x1a").translate(_PLAIN)
    rows: list[tuple[Symbol, int, int]] = []
    levels = []
    for line in re.finditer(r"[^\r\n\ufeff]+", text):
        stripped = line[0].strip()
        head = HEAD.match(text, *line.span())
        if not stripped or stripped.startswith("//") or (stripped[0] == "#" and not head):
            continue
        refuse_undecodable(document, *line.span())
        first = line.start() + line[0].index(stripped)
        dangling = rows and re.search(r"\s[|｜]\s*\Z", text[rows[-1][1] : rows[-1][2]])
        if declared := level(stripped, document.span(first, first + len(stripped))):
            levels.append(declared)
        elif stripped[0] in "|｜" and rows:
            rows.append((rows[-1][0], first + 1, line.end()))
        elif dangling and not head:
            left, start, end = rows.pop()
            rows += [(left, start, start + len(text[start:end].rstrip()) - 1), (left, *line.span())]
        elif head:
            rows.append(
                (Symbol(bare(head[1]), document.span(*head.span(1))), head.end(), line.end())
            )
        else:
            message = 'expected one symbol and an arrow, as in "E -> E + T"'
            raise grammar_error("syntax", message, document.span(first, first + len(stripped)))
    rules = {left.name for left, _, _ in rows}
    lines = []
    for left, start, end in rows:
        for words in alternatives(text[start:end], rules):
            right = [Symbol(n, document.span(start + a, start + b), q) for n, a, b, q in words]
            ends = (right[0].span.start, right[-1].span.end) if right else (left.span.start, end)
            lines.append(Line(left, tuple(right), document.span(*ends)))
    found = define(lines, document.span(0, 0))
    found.levels = levels
    found.warnings += _run_together(lines, rules)
    return found


def level(text: str, span: Span) -> ast.PrecedenceLevel | None:
    """A line such as `%left + -`, which is how a conflict report says to rank operators."""
    found = _LEVEL.match(text)
    if found is None:
        return None
    names = [re.sub(r"""^(["'])(.+)\1$""", r"\2", bare(word)) for word in found[2].split()]
    return ast.PrecedenceLevel(
        cast(ast.Associativity, found[1]), tuple(Name(n, span) for n in names)
    )


def _run_together(lines: list[Line], rules: Collection[str]) -> Iterator[Diagnostic]:
    """On a blackboard, `aSb` and `(E)` are three symbols. Here each would be one terminal."""
    suspects = {s.name: s for line in lines[::-1] for s in line.right if not s.quoted}
    for name, symbol in sorted(suspects.items(), key=lambda each: each[1].span.start):
        capitals, words = re.findall(r"[A-Z]'*", name), re.findall(r"\w+'*", name)
        letters = (len(name) < 6 and not name.istitle()) or len(name) == 2
        letters = letters and bool(capitals) and all(each in rules for each in capitals)
        if name not in rules and (letters or any(each in rules for each in words)):
            message = f"{escape(name)} is read as one terminal; put blanks between symbols"
            yield Diagnostic("warning", "run-together", message, symbol.span)


def bare(name: str) -> str:
    return name[1:-1].strip() if re.fullmatch(r"<[^<>]*\w[^<>]*>", name) else name


def alternatives(
    text: str, rules: Collection[str], declared: Collection[str] = ()
) -> Iterator[list[Word]]:
    """The words of each alternative."""

    def finished(words: list[Word]) -> list[Word]:
        lone = words[0][0] if len(words) == 1 and not words[0][3] else None
        return [] if lone in _EMPTY_ALONE and lone not in rules and lone not in declared else words

    words: list[Word] = []
    position = 0
    while chunk := _CHUNK.search(text, position):
        found = _WORD.match(text, chunk.start()) or chunk
        name = chunk[0]
        if (
            name in declared
            or name in rules
            or (found.lastgroup == "angled" and " " in found[0] and bare(found[0]) not in rules)
        ):
            found = chunk
        elif found.lastgroup == "bar":
            yield finished(words)
            words, name = [], ""
        else:
            name = found[0][1:-1] if found.lastgroup == "quoted" else bare(found[0])
            name = "" if found[0] in EMPTY else name
        if name:
            words.append((name, *found.span(), found.lastgroup == "quoted"))
        position = found.end()
    yield finished(words)


def define(lines: list[Line], top: Span, terminals: Collection[Symbol] = ()) -> Definitions:
    """A terminal matches its own spelling, and `id` and `num` match what their names say too."""
    found = Definitions(top, skips=[ast.Skip(Text(r"\s+", top, literal=False))])
    rules = {line.left.name for line in lines}
    declared: set[str] = set()

    def terminal(symbol: Symbol) -> Name | Text:
        own = Text(symbol.name, symbol.span)
        if symbol.name in rules:
            return own
        if symbol.name not in declared:
            declared.add(symbol.name)
            pattern = None if symbol.quoted else _OPEN_CLASSES.get(symbol.name.lower())
            forms = [own, Text(pattern, symbol.span, literal=False)] if pattern else [own]
            if symbol.name.lower() == "id" and pattern:
                forms = forms[1:]
            found.tokens += [ast.TokenDefinition(symbol.name, form, symbol.span) for form in forms]
        return Name(symbol.name, symbol.span)

    for symbol in terminals:
        terminal(symbol)
    seen = set()
    for line in lines:
        body = [
            Name(each.name, each.span) if each.name in rules and not each.quoted else terminal(each)
            for each in line.right
        ]
        alternative = ast.Alternative(ast.Sequence(tuple(body)), line.span)
        name = line.left.name
        found.rules.append(
            ast.RuleDefinition(name, (alternative,), line.left.span, extends=name in seen)
        )
        seen.add(name)
    return found
