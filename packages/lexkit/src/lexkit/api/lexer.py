"""The lexer that users hold."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from attrs import frozen

from lexkit._copied import plugins
from lexkit._copied.source import Source, read
from lexkit.api.tokens import Token, Tokens
from lexkit.generator.cache import assemble_once
from lexkit.rules import Indentation, Rule, RuleError
from lexkit.scanner.compiled import CompiledLexer
from lexkit.scanner.splices import check_splice
from lexkit.scanner.stream import Stream
from lexkit.scanner.tables import RESERVED_KINDS
from lexkit.scanner.trivia import with_trivia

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
    _compiled: CompiledLexer
    _findings: tuple[tuple[int, str, str], ...]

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
            from lexkit.generator.lint import find_lost_line_ends

            findings = (*(f for f in findings if f[0] < declared), *find_lost_line_ends(rules))
        compiled = CompiledLexer(
            tables=built,
            rules=tuple(rules),
            kinds=names,
            rules_by_kind=rules_of,
            indentation=indentation,
            splice=splice,
            unmatched_code=unmatched_code,
            mentions_carriage_return=knows_cr,
        )
        self.__attrs_init__(
            tuple(rules),
            names,
            backend,
            indentation,
            splice,
            unmatched_code,
            listing,
            compiled,
            findings,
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
        stream = Stream(self._compiled, text, from_file)
        stream.read_all()
        problems = stream._problems(for_parser=False)
        if trivia:
            full = Stream(self._compiled, text, from_file, keep_trivia=True)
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
        from lexkit.export.dot import to_dot

        return to_dot(self.rules)

    def to_pygments(self, types: Mapping[str, Any] | None = None) -> type[Any]:
        """A subclass of `pygments.lexer.Lexer` that scans with this lexer. It needs Pygments.

        Args:
            types: For a kind, its token type in Pygments, or that type's name: `"Number.Float"`.
                Blanks, comments, errors and literals need no entry.

        Raises:
            ValueError: There is no such kind or type.
        """
        from lexkit.export.pygments import adapt

        return adapt(self._compiled, partial(self.tokenize, trivia=True), types or {})

    def __repr__(self) -> str:
        return f"<Lexer of {len(self.rules)} rules, backend {self.backend!r}>"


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
