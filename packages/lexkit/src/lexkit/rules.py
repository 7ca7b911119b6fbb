"""How a lexer is declared: rules, the short ways to write them, and the faults that they can have."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypedDict, Unpack

from attrs import field, frozen, validators

MAX_TAB_SIZE = 64
MAIN_MODE = "main"  # Scanning starts in this mode.
EVERY_MODE = "*"  # A rule with this among its modes applies in all of them.
SKIPPED_KIND = "SKIPPED"  # The kind of trivia that has no kind of its own.


def _to_names(names: str | Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


def _to_pairs(pairs: Mapping[str, str] | Iterable[Iterable[str]]) -> tuple[tuple[str, str], ...]:
    items = pairs.items() if isinstance(pairs, Mapping) else pairs
    return tuple((opener, closer) for opener, closer in items)


def _check_error(_rule: Any, _attribute: Any, error: Any) -> None:
    if not (isinstance(error, str | None) or callable(error)):
        raise TypeError(f"'error' must be a message or a function, not {error!r}")


def _check_text(_rule: Any, _attribute: Any, text: Any) -> None:
    if not isinstance(text, str):
        advice = ""
        if isinstance(text, list | tuple):
            advice = "; to pass several, unpack them with *"
        elif hasattr(text, "pattern"):
            advice = "; pass its .pattern"
        raise TypeError(f"a rule's kind and text must each be a str, not {text!r}{advice}")


def _check_whole_word(rule: Rule, _attribute: Any, whole_word: bool) -> None:
    if whole_word and not rule.literal:
        raise ValueError(r"'whole_word' is for a literal; in a pattern, write \b")


_text_or_none = validators.optional(validators.instance_of(str))


@frozen
class Rule:
    """One way to match a token. Several rules may share a kind.

    Attributes:
        kind: The name that its tokens carry.
        text: A pattern in the syntax of `regex`, or the exact text if `literal` is true.
        literal: Whether `text` stands for itself.
        ignore_case: Whether letters match in either case.
        priority: A higher priority beats any match of a lower one, however long.
        skip: Whether its tokens are trivia, such as blanks and comments.
        value: Turns a token's text into its `.value`, when that is asked for.
        modes: The lexer modes in which it applies. `"*"` means all of them.
        push: A mode to enter after the token.
        pop: Whether to leave the current mode after the token. With `push` too, that mode
            takes its place.
        line_start: Whether it applies only to the first token of a line.
        error: Makes each match a lexical error. This is the message, or a function that makes it
            from the text. With `keep`, the function may return None to let a match pass.
        code: That error's code.
        keep: Whether such an error still yields a token of `kind`, so that parsing can go on.
        comments: A pattern for comments inside its tokens. Bytes that are not UTF-8 are no error
            there.
        whole_word: For a literal, whether it matches only where it is not part of a longer word.
    """

    kind: str = field(validator=_check_text)
    text: str = field(validator=_check_text)
    literal: bool = field(default=False, kw_only=True, converter=bool)
    ignore_case: bool = field(default=False, kw_only=True, converter=bool)
    priority: int = field(default=0, kw_only=True, validator=validators.instance_of(int))
    skip: bool = field(default=False, kw_only=True, converter=bool)
    value: Callable[[str], Any] | None = field(default=None, kw_only=True)
    modes: tuple[str, ...] = field(default=(MAIN_MODE,), kw_only=True, converter=_to_names)
    push: str | None = field(default=None, kw_only=True, validator=_text_or_none)
    pop: bool = field(default=False, kw_only=True, converter=bool)
    line_start: bool = field(default=False, kw_only=True, converter=bool)
    error: str | Callable[[str], str | None] | None = field(
        default=None, kw_only=True, validator=_check_error
    )
    code: str | None = field(default=None, kw_only=True, validator=_text_or_none)
    keep: bool = field(default=False, kw_only=True, converter=bool)
    comments: str | None = field(default=None, kw_only=True, validator=_text_or_none)
    whole_word: bool = field(
        default=False, kw_only=True, converter=bool, validator=_check_whole_word
    )


@frozen
class Indentation:
    """Turns the layout of lines into tokens.

    Attributes:
        newline: The kind that ends a logical line. If no rule has this kind, a rule for line ends
            is added.
        indent: The kind that opens a deeper block.
        dedent: The kind that closes one.
        brackets: Pairs of kinds between which line ends and indentation mean nothing.
        tab_size: A tab advances to the next multiple of this.
        in_newline: Whether the newline rule also matches the next line's indentation, as in Lark.
    """

    newline: str = "NEWLINE"
    indent: str = "INDENT"
    dedent: str = "DEDENT"
    brackets: tuple[tuple[str, str], ...] = field(
        default=(("(", ")"), ("[", "]"), ("{", "}")), kw_only=True, converter=_to_pairs
    )
    tab_size: int = field(
        default=8,
        kw_only=True,
        validator=[validators.instance_of(int), validators.ge(1), validators.le(MAX_TAB_SIZE)],
    )
    in_newline: bool = field(default=False, kw_only=True, converter=bool)


class Context(NamedTuple):
    """The tokens that a parser can take in some of its states.

    Attributes:
        kinds: Their kinds.
        merged_kinds: The kinds that an LALR parser would take there, which include those.
    """

    kinds: frozenset[str]
    merged_kinds: frozenset[str]


class RuleError(ValueError):
    """A rule that no lexer can be built from.

    Attributes:
        rule: Its index among the rules, or None if no single rule is at fault.
        offset: Where in its pattern the fault is, if that is known.
    """

    def __init__(self, message: str, rule: int | None = None, offset: int | None = None) -> None:
        super().__init__(message)
        self.rule = rule
        self.offset = offset


class LintWarning(NamedTuple):
    """A rule that will not work as meant. lrkit reads this as a plain tuple.

    Attributes:
        rule: Its index among the rules.
        code: The sort of fault, such as `"shadowed-token"`.
        message: The fault, in words.
    """

    rule: int
    code: str
    message: str


def yields_error_tokens(rule: Rule) -> bool:
    """Whether the rule's matches become `$error` tokens, in place of tokens of its kind."""
    return rule.error is not None and not (rule.keep or rule.skip)


class _Options(TypedDict, total=False):
    """The options of `Rule` that `literals` and `skip` pass on."""

    ignore_case: bool
    priority: int
    value: Callable[[str], Any] | None
    modes: str | Iterable[str]
    push: str | None
    pop: bool
    line_start: bool
    whole_word: bool


def literals(*texts: str, **options: Unpack[_Options]) -> list[Rule]:
    """A rule for each text, with the text as its kind: punctuation and keywords.

    A keyword needs no more than this. It beats a pattern that matches the same text, and loses to
    a longer match, so `if` is a keyword and `iffy` a name.
    """
    return [Rule(text, text, literal=True, **options) for text in texts]


def skip(pattern: str, kind: str = "SKIPPED", **options: Unpack[_Options]) -> Rule:
    """A rule for text between tokens, such as blanks and comments."""
    return Rule(kind, pattern, skip=True, **options)
