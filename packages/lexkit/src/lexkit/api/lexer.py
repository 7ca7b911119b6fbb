"""The `Lexer` class, and `load`, which finds a ready lexer by name."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from attrs import frozen

from lexkit._copied import arguments, plugins
from lexkit._copied.source import Source, read
from lexkit.api.tokens import Token, Tokens
from lexkit.generator.compiler import compile_lexer
from lexkit.rules import SKIPPED_KIND, Indentation, Rule
from lexkit.scanner.compiled import CompiledLexer
from lexkit.scanner.stream_kernel import LoadedLexer
from lexkit.scanner.trivia import with_trivia

Rules = Iterable["Rule | Rules"]
# Gives the text and the code of each line that `lexkit scan --format pairs` prints for a token.
Listing = Callable[[Token], Iterable[tuple[str, object]]]

# The fix for a warning, by its code. lrkit gives its own, in the notation of a grammar.
_ADVICE = {
    "skip-overlap": "skip less, or give the token a higher priority, or a mode that skips nothing",
    "comment-overlap": "make the block comment a rule of its own, with a higher priority",
    "greedy-token": r"make the loop lazy, as in .*? or narrow, as in [^\n]*",
    "lost-line-end": "end the comment before the line end",
}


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
    _loaded: LoadedLexer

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
        backend = arguments.text(backend, "backend")
        if indentation is not None:
            arguments.instance(indentation, "indentation", Indentation)
        arguments.function(listing, "listing")
        compiled, lint_warnings = compile_lexer(
            _flatten(rules),
            backend=backend,
            indentation=indentation,
            splice=arguments.optional_text(splice, "splice"),
            unmatched_code=arguments.text(unmatched_code, "unmatched_code"),
            use_cache=cache,
        )
        _set_fields(self, compiled, backend, listing)
        for warning in lint_warnings:
            advice = f"; {_ADVICE[warning.code]}" if warning.code in _ADVICE else ""
            warnings.warn(warning.message + advice, RuleWarning, stacklevel=2)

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
        stream = self._loaded.open(text, from_file, needs_arrays=True)
        stream.read_all()
        problems = stream.problems(for_parser=False)
        if trivia:
            full = self._loaded.open(text, from_file, keep_trivia=True)
            full.read_all()
            skipped_kind = self.kinds.index(SKIPPED_KIND)
            newline_kind = self.kinds.index(self.indentation.newline) if self.indentation else -1
            columns = with_trivia(stream, full, len(text), skipped_kind, newline_kind)
        else:
            columns = stream.take_columns()  # The end of input is left out.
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
        from lexkit.export.pygments import make_pygments_lexer

        types = {} if types is None else types
        arguments.instance(types, "types", Mapping)
        types = {arguments.text(kind, "each key of types"): each for kind, each in types.items()}
        return make_pygments_lexer(self._compiled, partial(self.tokenize, trivia=True), types)

    def __repr__(self) -> str:
        return f"<Lexer of {len(self.rules)} rules, backend {self.backend!r}>"


def from_compiled(compiled: CompiledLexer, backend: str) -> Lexer:
    """The `Lexer` for one that is built already, such as that of a grammar."""
    lexer = Lexer.__new__(Lexer)
    _set_fields(lexer, compiled, backend, listing=None)
    return lexer


def _set_fields(
    lexer: Lexer, compiled: CompiledLexer, backend: str, listing: Listing | None
) -> None:
    lexer.__attrs_init__(
        rules=compiled.rules,
        kinds=compiled.kinds,
        backend=backend,
        indentation=compiled.indentation,
        splice=compiled.splice,
        unmatched_code=compiled.unmatched_code,
        listing=listing,
        compiled=compiled,
        loaded=LoadedLexer(compiled),
    )


def _flatten(items: Iterable[Rule | str | Rules]) -> list[Rule]:
    """The rules in nested lists, in order. A string in the outermost list stands for a literal."""
    if isinstance(items, Mapping | str) or not isinstance(items, Iterable):
        given = type(items).__name__
        raise TypeError(f"rules must be a list such as [Rule(kind, pattern)], not a {given}")
    rules = []
    pending = [Rule(item, item, literal=True) if isinstance(item, str) else item for item in items]
    pending.reverse()
    while pending:
        item = pending.pop()
        if isinstance(item, Rule):
            rules.append(item)
        elif isinstance(item, Iterable) and not isinstance(item, str):
            pending += reversed(list(item))
        else:
            # A string in an inner list is more likely half of a (kind, pattern) than a literal.
            raise TypeError(f"each item of rules must be a Rule(kind, pattern), not {item!r}")
    return rules


def load(language: str, *, backend: str = "dfa") -> Lexer:
    """A ready lexer: `"c"`, `"c-course"` or a plugin's."""
    language = arguments.text(language, "language")
    backend = arguments.text(backend, "backend")
    lexer = plugins.load("lexkit.languages", language)(backend=backend)
    if not isinstance(lexer, Lexer):
        raise plugins.broken_plugin_error("lexkit.languages", language, "it returned no Lexer")
    return lexer
