"""Makes a `CompiledLexer` from rules and options, for `Lexer` and for lrkit's plugins."""

from __future__ import annotations

import re
from collections.abc import Sequence

from lexkit.generator.cache import load_or_build_tables
from lexkit.rules import (
    SKIPPED_KIND,
    Context,
    Indentation,
    LintWarning,
    Rule,
    RuleError,
    yields_error_tokens,
)
from lexkit.scanner.compiled import CompiledLexer
from lexkit.scanner.splices import check_splice
from lexkit.scanner.tables import RESERVED_KINDS

_LINE_END = r"\r\n?|\n"
# The ways in which a rule's text may name a carriage return.
_CARRIAGE_RETURN = r"\r|\\r|\\x0[dD]|\\u000[dD]"


def compile_lexer(
    rules: Sequence[Rule],
    *,
    backend: str,
    indentation: Indentation | None,
    splice: str | None,
    use_cache: bool,
    unmatched_code: str = "unexpected-character",
    first_kinds: Sequence[str] = RESERVED_KINDS,
    contexts: Sequence[Context] = (),
    first_match: bool = False,
) -> tuple[CompiledLexer, tuple[LintWarning, ...]]:
    """The lexer, and the warnings about its rules. Most arguments are those of `Lexer`.

    Args:
        first_kinds: The kinds that get the first numbers, starting with the reserved two. A parser
            gives its terminals here, so that the number of a kind is that of its terminal.
        contexts: A parser's contexts, from 1 on.
        first_match: Whether to choose among rules as Lark does.

    Raises:
        RuleError: No lexer can be built from the rules.
    """
    check_splice(splice)
    mentions_carriage_return = any(re.search(_CARRIAGE_RETURN, rule.text) for rule in rules)
    declared_count = len(rules)
    # Tokens may have these kinds though no rule does.
    implicit_kinds = [SKIPPED_KIND]
    if indentation:
        implicit_kinds += [indentation.newline, indentation.indent, indentation.dedent]
        rules, contexts = with_line_ends(rules, contexts, indentation.newline)

    kinds = tuple(dict.fromkeys([*first_kinds, *(rule.kind for rule in rules), *implicit_kinds]))
    kind_numbers = {kind: number for number, kind in enumerate(kinds)}
    rules_by_kind: dict[int, tuple[Rule, ...]] = {}
    for index, rule in enumerate(rules):
        if rule.kind in RESERVED_KINDS:
            raise RuleError(f"the kind {rule.kind} is reserved", index)
        if not yields_error_tokens(rule):
            number = kind_numbers[rule.kind]
            rules_by_kind[number] = (*rules_by_kind.get(number, ()), rule)

    rule_kinds = [kind_numbers[rule.kind] for rule in rules]
    tables, warnings = load_or_build_tables(
        rules, rule_kinds, backend, contexts, first_match, use_cache
    )
    # A newline rule in Lark's style, which the user wrote, may share line ends with a skipped rule.
    if indentation and (declared_count < len(rules) or not indentation.in_newline):
        from lexkit.generator.lint import find_lost_indentation

        about_lines = list(find_lost_indentation(rules[:declared_count], indentation))
        # A warning about the added rule would name a rule that the user never wrote.
        others = [warning for warning in warnings if warning.rule < declared_count]
        if about_lines:  # That is the cause of any overlap with the rule for line ends.
            others = [warning for warning in others if warning.code != "skip-overlap"]
        warnings = (*others, *about_lines)

    compiled = CompiledLexer(
        tables=tables,
        rules=tuple(rules),
        kinds=kinds,
        rules_by_kind=rules_by_kind,
        indentation=indentation,
        splice=splice,
        unmatched_code=unmatched_code,
        mentions_carriage_return=mentions_carriage_return,
    )
    return compiled, warnings


def with_line_ends(
    rules: Sequence[Rule], contexts: Sequence[Context], newline: str
) -> tuple[Sequence[Rule], Sequence[Context]]:
    """The indenter must get line ends in every context, if only to drop them."""
    if all(rule.kind != newline for rule in rules):
        rules = [*rules, Rule(newline, _LINE_END)]
    return rules, [Context(kinds | {newline}, merged | {newline}) for kinds, merged in contexts]
