"""Warns that a keyword needs no blank beside it, so that `GOUP` is read as `go up`.

In most grammars, a pattern for names matches the two words as one, and so forbids that. To find out
whether it does, the words are joined and given to the lexer.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from lrkit._copied.source import quote
from lrkit.automaton.items import Items
from lrkit.diagnostics.errors import Diagnostic
from lrkit.grammar import analysis
from lrkit.grammar.model import Grammar, members
from lrkit.grammar.terminals import is_keyword
from lrkit.protocols import Lexer

_NAMES = ("x", "X")  # These are tried as samples of a pattern for names.


def touching_keyword_warnings(grammar: Grammar, items: Items, lexer: Lexer) -> list[Diagnostic]:
    """One warning at most, since one line mends them all."""
    keywords: dict[int, list[str]] = {}
    for terminal, arguments, _ in grammar.lexer_rules:
        word = arguments["text"] if arguments["literal"] else arguments["text"].partition("|")[0]
        # A single letter is more often a sign than a word.
        is_word = is_keyword(word) if arguments["literal"] else word.isidentifier()
        if terminal and is_word and len(word) > 1 and not arguments.get("skip"):
            keywords[terminal] = (
                [word.upper(), word.lower()] if arguments["ignore_case"] else [word]
            )
    if not keywords:
        return []
    # A scan starts in the main mode, and one of these takes it to another.
    openers = [
        rule.arguments["text"]
        for rule in grammar.lexer_rules
        if "push" in rule.arguments and rule.arguments["literal"]
    ]
    follow = analysis.follow(grammar, items.nullable, items.first)
    found = (
        warning
        for opener in dict.fromkeys(["", *openers])
        for warning in _try_pairs(grammar, lexer, opener, keywords, follow)
    )
    return list(islice(found, 1))


def _try_pairs(
    grammar: Grammar, lexer: Lexer, opener: str, keywords: dict[int, list[str]], follow: list[int]
) -> Iterator[Diagnostic]:
    def scan(text: str) -> list[int]:
        stream = lexer.open(opener + text, False)
        stream.read_all()
        return list(stream.kinds[bool(opener) : stream.count])

    names = {terminal: [name] for name in _NAMES for terminal in scan(name)[:1]}
    names = {
        terminal: samples
        for terminal, samples in names.items()
        if terminal < len(grammar.terminals) and grammar.terminals[terminal].text is None
    }
    words = names | keywords
    all_keywords = sum(1 << each for each, (word, *_) in keywords.items() if word[0].isalpha())
    for first, samples in words.items():
        # One keyword stands for all, or a large grammar would have millions of pairs.
        seconds = list(islice(members(follow[first] & all_keywords), 1))
        if first in keywords:
            seconds += [name for name in names if follow[first] >> name & 1]
        for second in seconds:
            for left, right in ((left, right) for left in samples for right in words[second]):
                is_one_word = (left[-1] + right[0]).isidentifier()
                if (
                    is_one_word
                    and scan(left + right)[:2] == [first, second] == scan(f"{left} {right}")[:2]
                ):
                    yield _warning(grammar, first, second, left + right, keywords)


def _warning(
    grammar: Grammar, first: int, second: int, text: str, keywords: dict[int, list[str]]
) -> Diagnostic:
    keyword = grammar.terminals[first if first in keywords else second]
    pair = f"{grammar.spellings[first]} and {grammar.spellings[second]}"
    message = f"{pair} can touch, so {quote(text)} is read as two words"
    advice = "add the line: %whole-words"
    if keyword.text is None:
        advice = rf"write the pattern of {keyword.spelling} as /\b(?:…)\b/"
    notes = (f"help: to forbid that, {advice}",)
    return Diagnostic("warning", "touching-keywords", message, keyword.span, notes=notes)
