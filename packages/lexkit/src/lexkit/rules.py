"""How a lexer is declared: rules, the short ways to write them, and the faults that they can have."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypedDict, Unpack

from attrs import field, frozen, validators

from lexkit._copied import arguments

MAX_TAB_SIZE = 64
MAIN_MODE = "main"  # Scanning starts in this mode.
EVERY_MODE = "*"  # A rule with this among its modes applies in all of them.
SKIPPED_KIND = "SKIPPED"  # The kind of trivia that has no kind of its own.


def _to_modes(modes: str | Iterable[str]) -> tuple[str, ...]:
    return arguments.texts(modes, "modes")


def _to_tab_size(size: int) -> int:
    return arguments.integer(size, "tab_size")


def _to_pairs(pairs: Mapping[str, str] | Iterable[Iterable[str]]) -> tuple[tuple[str, str], ...]:
    items = pairs.items() if isinstance(pairs, Mapping) else arguments.items(pairs, "brackets")
    name = "each pair of brackets"
    return tuple(
        (arguments.text(opener, name), arguments.text(closer, name))
        for opener, closer in (arguments.items(pair, name) for pair in items)
    )


def _to_error(error: Any, name: str) -> Any:
    if isinstance(error, str):
        return arguments.text(error, name)
    if not (error is None or callable(error)):
        raise TypeError(f"'error' must be a message or a function, not {error!r}")
    return error


def _to_text(text: Any, name: str) -> str:
    if not isinstance(text, str):
        advice = ""
        if isinstance(text, list | tuple):
            advice = "; to pass several, unpack them with *"
        elif hasattr(text, "pattern"):
            advice = "; pass its .pattern"
        raise TypeError(f"{name} must be a str, not {text!r}{advice}")
    return arguments.text(text, name)


_RULE_CHECKS: arguments.Checks = {
    _to_text: ("kind", "text"),
    arguments.optional_text: ("push", "code", "comments"),
    arguments.integer: ("priority",),
    arguments.function: ("value",),
    _to_error: ("error",),
}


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

    kind: str
    text: str
    literal: bool = field(default=False, kw_only=True, converter=bool)
    ignore_case: bool = field(default=False, kw_only=True, converter=bool)
    priority: int = field(default=0, kw_only=True)
    skip: bool = field(default=False, kw_only=True, converter=bool)
    value: Callable[[str], Any] | None = field(default=None, kw_only=True)
    modes: tuple[str, ...] = field(default=(MAIN_MODE,), kw_only=True, converter=_to_modes)
    push: str | None = field(default=None, kw_only=True)
    pop: bool = field(default=False, kw_only=True, converter=bool)
    line_start: bool = field(default=False, kw_only=True, converter=bool)
    error: str | Callable[[str], str | None] | None = field(default=None, kw_only=True)
    code: str | None = field(default=None, kw_only=True)
    keep: bool = field(default=False, kw_only=True, converter=bool)
    comments: str | None = field(default=None, kw_only=True)
    whole_word: bool = field(default=False, kw_only=True, converter=bool)

    def __attrs_post_init__(self) -> None:
        arguments.check_fields(self, _RULE_CHECKS)
        if self.whole_word and not self.literal:
            raise ValueError(r"whole_word is for a literal; in a pattern, write \b")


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
        converter=_to_tab_size,
        validator=[validators.ge(1), validators.le(MAX_TAB_SIZE)],
    )
    in_newline: bool = field(default=False, kw_only=True, converter=bool)

    def __attrs_post_init__(self) -> None:
        arguments.check_fields(self, {arguments.text: ("newline", "indent", "dedent")})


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
        super().__init__(arguments.text(message, "message"))
        self.rule = None if rule is None else arguments.integer(rule, "rule")
        self.offset = None if offset is None else arguments.integer(offset, "offset")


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
    texts = tuple([_to_text(text, "each of texts") for text in texts])
    return [Rule(text, text, literal=True, **options) for text in texts]


def skip(pattern: str, kind: str = "SKIPPED", **options: Unpack[_Options]) -> Rule:
    """A rule for text between tokens, such as blanks and comments."""
    return Rule(kind, _to_text(pattern, "pattern"), skip=True, **options)
