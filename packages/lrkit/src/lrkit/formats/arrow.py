"""Reads the textbook's arrow text, in all the ways that people type it.

    E -> E + T | T
    T -> ( E ) | id

Nothing is declared: a symbol is a rule if it is a left side somewhere, and a terminal otherwise. So the
left sides are collected first, and the right sides are split into symbols afterwards. The JSON format
writes its productions in the same way, and uses the functions here. See docs/textbook.md.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, NamedTuple, cast

from attrs import frozen

from lrkit._copied.source import escape
from lrkit.diagnostics.errors import Diagnostic, grammar_error
from lrkit.diagnostics.spans import Document, Span
from lrkit.formats.scanner import CONTROL_Z, check_word_count, refuse_undecodable
from lrkit.grammar.ast import (
    Alternative,
    Associativity,
    Definitions,
    Name,
    PrecedenceLevel,
    RuleDefinition,
    Sequence,
    Skip,
    Text,
    TokenDefinition,
)

if TYPE_CHECKING:
    from lrkit.formats.loading import GrammarFile

# A left side (group 1) and its arrow. Textbooks may number a production: "(1)", "1." or "1)".
HEAD = re.compile(
    r"\s*(?:\(\d+\)\s*|\d+[.)]\s*)?(<[^<>]+>|\S+?)\s*(?:-{1,2}>|→|⟶|::=|－>|—>|–>|=>|⇒)"
)
_PRECEDENCE_LINE = re.compile(r"\s*%(left|right|nonassoc|precedence)\s+(\S.*)")
# Undoes what word processors make of primes and quotes.
_STRAIGHTEN_QUOTES = str.maketrans("’′‘´“”", "''''\"\"")
# The text up to the next blank. Its length is bounded, because each word of `a|b|c` is first tried
# together with all that follows it, which would take quadratic time.
_CHUNK = re.compile(r"\S{1,200}")
# One word of a right side: a <name>, a quoted terminal, a bar between alternatives, an operator such
# as `||` or `|=`, or any other text up to a blank, a bar or a <name>.
_WORD = re.compile(
    r"""(?P<angled><[^\W\d][^<>|]*>) | (?P<quoted>"[^"\s]+"|'[^'\s]+')(?![^\s|<])
      | (?P<bar>(?<!\|)[|｜](?![|=])) | \|+=? | [^\s|｜](?:(?!<[^\W\d][^<>\s]*>)[^\s|｜])*""",
    re.VERBOSE,
)
# The ways to write the empty string.
EPSILONS = ("ε", "ϵ", "ɛ", "𝜀", "𝜖", "epsilon", "EPSILON", "Epsilon", "%empty", '""', "''")
# These mean the empty string only when they stand alone. Among other symbols they are terminals.
_LAMBDAS = ("λ", "Λ")
# Textbooks use these terminals for any identifier and any number.
_CONVENTIONAL_PATTERNS = {
    "id": r"[^\W\d]\w*",
    "num": r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?",
}


@frozen
class ArrowSymbol:
    """A symbol, without its quotes or angle brackets. One that was `quoted` is always a terminal."""

    name: str
    span: Span
    quoted: bool = False


@frozen
class ArrowProduction:
    """A left side and one of its alternatives."""

    left: ArrowSymbol
    right: tuple[ArrowSymbol, ...]
    span: Span


class ArrowWord(NamedTuple):
    """A symbol that has no span yet. `start` and `end` are offsets in the right side that was split."""

    name: str
    start: int
    end: int
    quoted: bool


class _RightSide(NamedTuple):
    """The part of one line that holds alternatives for `left`, as offsets in the file."""

    left: ArrowSymbol
    start: int
    end: int


def read(file: GrammarFile) -> Definitions:
    document = file.document
    check_word_count(document)
    text = document.text.removesuffix(CONTROL_Z).translate(_STRAIGHTEN_QUOTES)
    right_sides, levels = _read_lines(text, document)
    rule_names = {right_side.left.name for right_side in right_sides}
    productions = []
    for left, start, end in right_sides:
        for words in split_alternatives(text[start:end], rule_names):
            right = tuple(
                ArrowSymbol(w.name, document.span(start + w.start, start + w.end), w.quoted)
                for w in words
            )
            if right:
                span = document.span(right[0].span.start, right[-1].span.end)
            else:
                span = document.span(left.span.start, end)
            productions.append(ArrowProduction(left, right, span))
    definitions = to_definitions(productions, document.span(0, 0))
    definitions.precedence_levels = levels
    definitions.warnings += _run_together_warnings(productions, rule_names)
    return definitions


def _read_lines(text: str, document: Document) -> tuple[list[_RightSide], list[PrecedenceLevel]]:
    """Sorts the lines into right sides and precedence declarations, and passes over comments."""
    right_sides: list[_RightSide] = []
    levels = []
    for line in re.finditer(r"[^\r\n\ufeff]+", text):
        content = line[0].strip()
        head = HEAD.match(text, *line.span())
        if not content or content.startswith("//") or (content[0] == "#" and not head):
            continue
        refuse_undecodable(document, *line.span())
        start = line.start() + line[0].index(content)
        span = document.span(start, start + len(content))
        previous = right_sides[-1] if right_sides else None
        if level := parse_precedence(content, span):
            levels.append(level)
        elif previous and content[0] in "|｜":
            right_sides.append(_RightSide(previous.left, start + 1, line.end()))
        elif head:
            left = ArrowSymbol(strip_angles(head[1]), document.span(*head.span(1)))
            right_sides.append(_RightSide(left, head.end(), line.end()))
        elif previous and (
            bar := re.search(r"\s([|｜])\s*\Z", text[previous.start : previous.end])
        ):
            # The bar that ends the previous line leads to this one, and not to an empty alternative.
            right_sides[-1] = previous._replace(end=previous.start + bar.start(1))
            right_sides.append(_RightSide(previous.left, *line.span()))
        else:
            message = 'expected one symbol and an arrow, as in "E -> E + T"'
            raise grammar_error("syntax", message, span)
    return right_sides, levels


def parse_precedence(line: str, span: Span) -> PrecedenceLevel | None:
    """Reads a line such as `%left + -`, or gives None. Conflict reports advise adding such lines."""
    match = _PRECEDENCE_LINE.match(line)
    if match is None:
        return None
    associativity, words = match.groups()
    names = [re.sub(r"""^(["'])(.+)\1$""", r"\2", strip_angles(word)) for word in words.split()]
    symbols = tuple(Name(name, span) for name in names)
    return PrecedenceLevel(cast(Associativity, associativity), symbols)


def strip_angles(name: str) -> str:
    """`expr` for `<expr>`. An operator such as `<=>` is left as it is."""
    return name[1:-1].strip() if re.fullmatch(r"<[^<>]*\w[^<>]*>", name) else name


def split_alternatives(
    text: str, rule_names: Collection[str], declared: Collection[str] = ()
) -> Iterator[list[ArrowWord]]:
    """The words of each alternative in a right side.

    A rule's name or a `declared` symbol is taken whole, even if it looks like notation.
    """

    def without_lone_lambda(words: list[ArrowWord]) -> list[ArrowWord]:
        if len(words) == 1 and not words[0].quoted:
            name = words[0].name
            if name in _LAMBDAS and name not in rule_names and name not in declared:
                return []
        return words

    words: list[ArrowWord] = []
    position = 0
    while chunk := _CHUNK.search(text, position):
        match = _WORD.match(text, chunk.start()) or chunk
        # `<two words>` is one symbol only if it is a rule. Otherwise it may be `a <b c> d`.
        is_false_name = (
            match.lastgroup == "angled"
            and " " in match[0]
            and strip_angles(match[0]) not in rule_names
        )
        name = chunk[0]
        if name in declared or name in rule_names or is_false_name:
            match = chunk
        elif match.lastgroup == "bar":
            yield without_lone_lambda(words)
            words = []
            name = ""
        elif match[0] in EPSILONS:
            name = ""
        elif match.lastgroup == "quoted":
            name = match[0][1:-1]
        else:
            name = strip_angles(match[0])
        if name:
            words.append(ArrowWord(name, *match.span(), match.lastgroup == "quoted"))
        position = match.end()
    yield without_lone_lambda(words)


def to_definitions(
    productions: list[ArrowProduction], top: Span, terminals: Collection[ArrowSymbol] = ()
) -> Definitions:
    """The rules for these productions, and a token for each terminal. Blanks are skipped.

    The declared `terminals` are numbered first, and the others in the order of their use.
    """
    definitions = Definitions(top)
    definitions.skips.append(Skip(Text(r"\s+", top, is_literal=False)))
    rule_names = {production.left.name for production in productions}
    token_names: set[str] = set()

    def define_terminal(symbol: ArrowSymbol) -> Name | Text:
        if symbol.name in rule_names:
            return Text(symbol.name, symbol.span)  # A rule has the name, so it stays unnamed.
        if symbol.name not in token_names:
            token_names.add(symbol.name)
            for form in _token_forms(symbol):
                definitions.tokens.append(TokenDefinition(symbol.name, form, symbol.span))
        return Name(symbol.name, symbol.span)

    for symbol in terminals:
        define_terminal(symbol)
    defined_rules = set()
    for production in productions:
        items: list[Name | Text] = []
        for symbol in production.right:
            is_rule = symbol.name in rule_names and not symbol.quoted
            items.append(Name(symbol.name, symbol.span) if is_rule else define_terminal(symbol))
        # Each production is a definition of its own, so that the productions keep their order.
        left = production.left
        alternatives = (Alternative(Sequence(tuple(items)), production.span),)
        extends = left.name in defined_rules
        definitions.rules.append(
            RuleDefinition(left.name, alternatives, left.span, extends=extends)
        )
        defined_rules.add(left.name)
    return definitions


def _token_forms(terminal: ArrowSymbol) -> list[Text]:
    """A terminal matches its own spelling. `id` also matches any identifier, and `num` any number."""
    literal = Text(terminal.name, terminal.span)
    name = terminal.name.lower()
    if terminal.quoted or name not in _CONVENTIONAL_PATTERNS:
        return [literal]
    pattern = Text(_CONVENTIONAL_PATTERNS[name], terminal.span, is_literal=False)
    # The pattern for identifiers already matches the text "id".
    return [pattern] if name == "id" else [literal, pattern]


def _run_together_warnings(
    productions: list[ArrowProduction], rule_names: Collection[str]
) -> Iterator[Diagnostic]:
    """On a blackboard, `aSb` and `(E)` are three symbols. Here each is read as one terminal."""
    first_uses: dict[str, ArrowSymbol] = {}
    for production in reversed(productions):
        first_uses |= {symbol.name: symbol for symbol in production.right if not symbol.quoted}
    for symbol in sorted(first_uses.values(), key=lambda symbol: symbol.span.start):
        if symbol.name not in rule_names and _seems_to_contain_rule(symbol.name, rule_names):
            message = f"{escape(symbol.name)} is read as one terminal; put blanks between symbols"
            yield Diagnostic("warning", "run-together", message, symbol.span)


def _seems_to_contain_rule(name: str, rule_names: Collection[str]) -> bool:
    if any(word in rule_names for word in re.findall(r"\w+'*", name)):
        return True
    # A long name, or a capitalised one such as `Else`, is more likely a word than a row of symbols.
    may_be_single_letters = len(name) == 2 or (len(name) < 6 and not name.istitle())
    capitals = re.findall(r"[A-Z]'*", name)
    if not may_be_single_letters or not capitals:
        return False
    return all(capital in rule_names for capital in capitals)
