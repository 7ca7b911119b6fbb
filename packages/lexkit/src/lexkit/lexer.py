"""The lexer that users hold."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from attrs import frozen

from lexkit import plugins
from lexkit.cache import assemble_once
from lexkit.program import RESERVED_KINDS, Program
from lexkit.rules import Indentation, Rule, RuleError
from lexkit.source import Source, read
from lexkit.stream import Stream
from lexkit.tokens import Token, Tokens
from lexkit.trivia import with_trivia
from lexkit.view import check_splice

Rules = Iterable["Rule | Rules"]
Listing = Callable[[Token], Iterable[tuple[str, object]]]


class RuleWarning(UserWarning):
    """A rule that will not work as meant, such as one that can never match."""


@frozen(init=False, eq=False, repr=False)
class Lexer:
    """Turns text into tokens. It holds no state, so threads may share it.

    Args:
        rules: Rules, lists of rules, and strings, each of which stands for a literal.
        backend: The matching engine: `"dfa"`, `"regex"` or a plugin's.
        indentation: Adds NEWLINE, INDENT and DEDENT tokens.
        splice: A pattern for text to drop before scanning, even from the middle of a token.
        unmatched_code: The error code for characters that start no token.
        listing: Gives the `< text , code >` pairs of a token for `lexkit scan --format pairs`.
        cache: Whether to keep the DFA in the user's cache folder. `LEXKIT_NO_CACHE=1` forbids it.

    Raises:
        RuleError: A pattern is invalid or matches the empty string.
    """

    rules: tuple[Rule, ...]
    kinds: tuple[str, ...]
    backend: str
    indentation: Indentation | None
    splice: str | None
    unmatched_code: str
    listing: Listing | None
    _program: Program
    _findings: tuple[tuple[int, str, str], ...]
    _rules_of: Mapping[int, tuple[Rule, ...]]
    _knows_cr: bool

    def __init__(
        self,
        rules: Iterable[Rule | str | Rules],
        *,
        backend: str = "dfa",
        indentation: Indentation | None = None,
        splice: str | None = None,
        unmatched_code: str = "unexpected-character",
        listing: Listing | None = None,
        cache: bool = True,
    ) -> None:
        flat = _flatten(rules)
        self._build(flat, backend, indentation, splice, unmatched_code, listing, cache=cache)
        for _, _, message in self._findings:
            warnings.warn(message, RuleWarning, stacklevel=2)

    def _build(
        self,
        rules: Sequence[Rule],
        backend: str,
        indentation: Indentation | None = None,
        splice: str | None = None,
        unmatched_code: str = "unexpected-character",
        listing: Listing | None = None,
        *,
        kinds: Sequence[str] = RESERVED_KINDS,
        contexts: Sequence[Collection[str]] = (),
        first_match: bool = False,
        cache: bool = True,
    ) -> None:
        check_splice(splice)
        knows_cr = any(re.search(r"\r|\\r|\\x0[dD]|\\u000[dD]", rule.text) for rule in rules)
        declared = len(rules)
        added = ["SKIPPED"]
        if indentation:
            added += [indentation.newline, indentation.indent, indentation.dedent]
            contexts = [{*context, indentation.newline} for context in contexts]
            if all(rule.kind != indentation.newline for rule in rules):
                rules = [*rules, Rule(indentation.newline, r"\r\n?|\n")]
        names = tuple(dict.fromkeys([*kinds, *(rule.kind for rule in rules), *added]))
        numbers = {name: number for number, name in enumerate(names)}
        rules_of: dict[int, tuple[Rule, ...]] = {}
        for index, rule in enumerate(rules):
            if rule.kind in RESERVED_KINDS:
                raise RuleError(f"the kind {rule.kind} is reserved", index)
            if rule.error is None or rule.keep or rule.skip:
                rules_of[numbers[rule.kind]] = (*rules_of.get(numbers[rule.kind], ()), rule)
        numbered = [numbers[rule.kind] for rule in rules]
        built, findings = assemble_once(rules, numbered, backend, contexts, first_match, cache)
        if indentation and (declared < len(rules) or not indentation.in_newline):
            from lexkit.checks import find_lost_line_ends

            findings = (*(f for f in findings if f[0] < declared), *find_lost_line_ends(rules))
        self.__attrs_init__(
            tuple(rules),
            names,
            backend,
            indentation,
            splice,
            unmatched_code,
            listing,
            built,
            findings,
            rules_of,
            knows_cr,
        )

    def tokenize(
        self,
        source: Source,
        *,
        trivia: bool = False,
        name: str | None = None,
        encoding: str | None = None,
    ) -> Tokens:
        """Scans all of a text. A lexical error does not stop it: see `Tokens.errors`.

        Args:
            source: The text, or a file's bytes, or a `pathlib.Path`.
            trivia: Include skipped tokens, so that the tokens' texts add up to the whole text.
            name: What errors call the source.
            encoding: For bytes with no byte-order mark that are not UTF-8.
        """
        text, name = read(source, name, encoding)
        from_file = not isinstance(source, str)
        stream = Stream(self, text, from_file)
        stream.read_all()
        problems = stream._problems(for_parser=False)
        if trivia:
            full = Stream(self, text, from_file, keep_trivia=True)
            full.read_all()
            filler = self.kinds.index("SKIPPED")
            newline = self.kinds.index(self.indentation.newline) if self.indentation else -1
            columns = with_trivia(stream, full, len(text), filler, newline)
        else:
            columns, count = (stream.kinds, *stream.spans()), stream.count - 1
            del stream  # unpins the arrays, so that they can shrink in place
            for column in columns:
                del column[count:]
        return Tokens(self, text, name, columns, problems)

    def to_dot(self) -> str:
        """The state diagram of the DFA, in Graphviz's DOT language."""
        from lexkit.diagram import to_dot

        return to_dot(self)

    def to_pygments(self, types: Mapping[str, Any] | None = None) -> type[Any]:
        """A subclass of `pygments.lexer.Lexer` that scans with this lexer. It needs Pygments.

        Args:
            types: For a kind, its token type in Pygments, or that type's name: `"Number.Float"`.
                Blanks, comments, errors and literals need no entry.

        Raises:
            ValueError: There is no such kind or type.
        """
        from lexkit.highlighting import adapt

        return adapt(self, types or {})

    def __repr__(self) -> str:
        return f"<Lexer of {len(self.rules)} rules, backend {self.backend!r}>"

    def _convert(self, kind: int, source: str, start: int, end: int) -> Any:
        text = source[start:end]
        if self.splice:
            text = re.sub(self.splice, "", text)
        rules = self._rules_of.get(kind, ())
        if len(rules) > 1 and any(rule.value != rules[0].value for rule in rules):
            # Columns do not say which rule of a kind matched, so the rules are asked again: in
            # place, for the sake of lookaround, and then without what the scanner did not see.
            ranked = sorted(rules, key=lambda rule: (-rule.priority, not rule.literal))
            plain = text.replace("\r\n", "\n").replace("\r", "\n")
            places = [(source, start, end), (text, 0, len(text)), (plain, 0, len(plain))]
            winners = (rule for place in places for rule in ranked if self._spells(rule, *place))
            rules = tuple(islice(winners, 1))
        return rules[0].value(text) if rules and rules[0].value else text

    @staticmethod
    def _spells(rule: Rule, text: str, start: int = 0, end: int | None = None) -> bool:
        from lexkit.regex_backend import compile_pattern

        found = compile_pattern(rule.text, rule.literal, rule.ignore_case).match(text, start)
        return found is not None and found.end() == (len(text) if end is None else end)

    def _ends_with_line(self, mode: int) -> bool:
        """Whether a line end leaves the mode, so that the end of the text may stand in for it."""
        names = {self._program.modes[mode], "*"}
        return any(r.pop and names & {*r.modes} and self._spells(r, "\n") for r in self.rules)

    def _without_comments(self, kind: int, text: str) -> str:
        for rule in self._rules_of.get(kind, ()):
            if rule.comments:
                import regex

                text = regex.sub(rule.comments, lambda found: " " * len(found[0]), text)
        return text

    def _kind_opened_by(self, character: str) -> str | None:
        from lexkit.checks import tree_of
        from lexkit.dfa.expression import first_characters

        for rule in self.rules:
            ranges = () if rule.literal or rule.skip else first_characters(tree_of(rule))
            if any(low <= ord(character) < high <= low + 2 for low, high in ranges):
                return rule.kind
        return None


def _flatten(items: Iterable[Rule | str | Rules]) -> list[Rule]:
    if isinstance(items, Mapping | str):
        raise TypeError(
            f"expected a list such as [Rule(kind, pattern)], not a {type(items).__name__}"
        )
    rules = []
    pending = [Rule(item, item, literal=True) if isinstance(item, str) else item for item in items]
    pending.reverse()
    while pending:
        item = pending.pop()
        if isinstance(item, Rule):
            rules.append(item)
        elif isinstance(item, Iterable) and not isinstance(item, str):
            pending += reversed(list(item))
        else:  # a string inside a list is more likely half of a (kind, pattern) than a literal
            raise TypeError(f"expected a rule, such as Rule(kind, pattern), not {item!r}")
    return rules


def load(language: str, *, backend: str = "dfa") -> Lexer:
    """A ready lexer: `"c"`, `"c-course"` or a plugin's."""
    lexer = plugins.load("lexkit.languages", language)(backend=backend)
    if not isinstance(lexer, Lexer):
        raise plugins.broken("lexkit.languages", language, "it returned no Lexer")
    return lexer
