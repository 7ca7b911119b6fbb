"""Warns of a token that a rule needs where the lexer is in a mode that lacks it.

The lexer's modes form a stack, so the rules are run over stacks instead of texts. For each rule and
each stack that it can start with, we find the stacks that it can end with, until nothing changes.
In `t: "{{" N ("|" N)* "}}"`, where "{{" pushes the mode `c`, the "|" is reached with the stack (c,).
If it is defined only for the main mode, the rule can go no further there.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

from lrkit.diagnostics.errors import Diagnostic
from lrkit.grammar.analysis import deriving_only
from lrkit.grammar.model import Grammar, Production

MAX_DEPTH = 3  # Only so many modes at the top of a stack are kept.
MAX_STEPS = 200_000  # After so many, the search ends with no warnings.

_MAIN = "main"
_FORGOTTEN = "*"  # At the bottom of a stack, it stands for any modes.

# The modes that have been pushed, innermost last. The main mode lies below them all.
_Stack = tuple[str, ...]


def mode_warnings(grammar: Grammar) -> Iterator[Diagnostic]:
    if not any("push" in rule.arguments for rule in grammar.lexer_rules):
        return
    search = _ModeSearch(grammar)
    if not search.run():
        return
    for key, (production, terminal, stacks) in search.blocked.items():
        if key in search.passed:
            # A rule may serve several modes, each with tokens of its own. But an unnamed token
            # cannot have been given a mode, so that was probably forgotten.
            stacks = search.cut_short.get(key, set())
        if stacks:
            yield _warning(grammar, production, terminal, stacks)


def bracket_warnings(grammar: Grammar) -> Iterator[Diagnostic]:
    """Brackets are like a mode too: under `%indent`, no line break or indent comes between them."""
    if not grammar.indentation:
        return
    layout = set(grammar.indentation_terminals)
    on_one_line = deriving_only(grammar, set(range(len(grammar.terminals))) - layout)
    reported = set()
    for production in grammar.productions:
        right = production.right
        for opener, closer in grammar.indentation["brackets"]:
            start = right.index(opener) if opener in right else len(right)
            inside = right[start : right.index(closer, start)] if closer in right[start:] else ()
            if not on_one_line.issuperset(inside) and production.span not in reported:
                reported.add(production.span)
                pair = f"{grammar.spellings[opener]} and {grammar.spellings[closer]}"
                message = f"this needs a line break between {pair}, where line breaks are ignored"
                notes = ("help: on the line of %indent, name only the other pairs after %brackets",)
                yield Diagnostic("warning", "inactive-token", message, production.span, notes=notes)


def _warning(
    grammar: Grammar, production: Production, terminal: int, stacks: set[_Stack]
) -> Diagnostic:
    spelling = grammar.spellings[terminal]
    active = sorted({_top(stack) for stack in stacks})
    own = [
        mode
        for rule in grammar.lexer_rules
        if rule.terminal == terminal
        for mode in rule.arguments.get("modes", (_MAIN,))
    ]
    modes = ", ".join(dict.fromkeys([*own, *active]))
    advice = f"help: to match it there too, give it the option: %in {modes}"
    span = production.span
    if _is_unnamed(grammar, terminal):
        advice = f"help: to match it there too, give it a name: NAME = {spelling} %in {modes} ;"
        first_use = grammar.terminals[terminal].span
        if first_use.file == span.file and span.start <= first_use.start < span.end:
            span = first_use
    message = f"{spelling} is needed where only the mode {' or '.join(active)} is active"
    return Diagnostic("warning", "inactive-token", message, span, notes=(advice,))


def _is_unnamed(grammar: Grammar, terminal: int) -> bool:
    return grammar.terminals[terminal].spelling[0] in '"/'


def _top(stack: _Stack) -> str:
    return stack[-1] if stack else _MAIN


class _ModeSearch:
    """Finds the stacks with which each token of each alternative is reached.

    A *use* is an alternative's place and a token in it. The tokens that are defined as one literal
    count as one, since that literal stands for any of them.

    Attributes:
        forms: For each terminal, the arguments of its lexer rules. The trivia is under None.
        exits: For a rule and a stack that it starts with, the stacks that it can end with.
        users: For each such pair, the pairs that must be visited again if its exits grow.
        passed: The uses that some stack gets past.
        blocked: For each use that stops some stacks: a production, the terminal and those stacks.
        cut_short: For a use of an unnamed token, the stacks that it stops in the middle of a rule.
    """

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.forms: dict[int | None, list[Mapping[str, Any]]] = {}
        for terminal, arguments, _ in grammar.lexer_rules:
            self.forms.setdefault(None if arguments.get("skip") else terminal, []).append(arguments)
        self.modes = {_MAIN, *(rule.arguments.get("push", _MAIN) for rule in grammar.lexer_rules)}
        self.exits: dict[tuple[int, _Stack], set[_Stack]] = {}
        self.users: dict[tuple[int, _Stack], dict[tuple[int, _Stack], None]] = {}
        self.pending: dict[tuple[int, _Stack], None] = {}
        self.passed: set[Hashable] = set()
        self.blocked: dict[Hashable, tuple[Production, int, set[_Stack]]] = {}
        self.cut_short: dict[Hashable, set[_Stack]] = {}
        self.after_token: dict[tuple[int, _Stack], set[_Stack]] = {}
        self.steps = 0

    def run(self) -> bool:
        """Says whether the search ended within its limit."""
        grammar = self.grammar
        for production in grammar.productions[: len(grammar.starts)]:
            self._enter((production.left, ()))
        while self.pending and self.steps < MAX_STEPS:
            entry, _ = self.pending.popitem()
            rule, _ = entry
            for number in grammar.productions_of[rule]:
                stacks = self._run_production(grammar.productions[number], entry)
                if not stacks <= self.exits[entry]:
                    self.exits[entry] |= stacks
                    self.pending |= self.users[entry]
        return not self.pending

    def _enter(self, entry: tuple[int, _Stack]) -> None:
        if entry not in self.exits:
            self.exits[entry] = set()
            self.users[entry] = {}
            self.pending[entry] = None

    def _run_production(self, production: Production, entry: tuple[int, _Stack]) -> set[_Stack]:
        stacks = {entry[1]}
        for position, symbol in enumerate(production.right):
            self.steps += len(stacks)
            after: set[_Stack] = set()
            for stack in sorted(stacks):
                if symbol < len(self.grammar.terminals):
                    after |= self._pass_token(production, position, stack)
                else:
                    self._enter((symbol, stack))
                    self.users[symbol, stack][entry] = None
                    after |= self.exits[symbol, stack]
            stacks = after
        return stacks

    def _pass_token(self, production: Production, position: int, stack: _Stack) -> set[_Stack]:
        grammar = self.grammar
        terminal = production.right[position]
        if terminal not in self.forms:
            return {stack}
        if (terminal, stack) not in self.after_token:
            before = [stack]
            for each in before:  # Trivia may change the mode too, so the list grows.
                before += self._scan(None, each).difference(before)
            self.after_token[terminal, stack] = set().union(
                *(self._scan(terminal, s) for s in before)
            )
        span = production.span
        use = (span.file, span.start, grammar.terminals[terminal].text or terminal)
        if self.after_token[terminal, stack]:
            self.passed.add(use)
        else:
            self.blocked.setdefault(use, (production, terminal, set()))[2].add(stack)
            has_begun = position or grammar.rule(production.left).owner
            if has_begun and _is_unnamed(grammar, terminal) and _FORGOTTEN not in stack:
                self.cut_short.setdefault(use, set()).add(stack)
        return self.after_token[terminal, stack]

    def _scan(self, terminal: int | None, stack: _Stack) -> set[_Stack]:
        """The stacks after a token, or after trivia. There are none if the mode lacks it."""
        results: set[_Stack] = set()
        for form in self.forms.get(terminal, ()):
            if {"*", _top(stack)}.isdisjoint(form.get("modes", (_MAIN,))):
                continue
            after = stack[:-1] if form.get("pop") else stack
            if "push" in form:
                after = (*after, form["push"])
                if len(after) > MAX_DEPTH:
                    after = (_FORGOTTEN, *after[1 - MAX_DEPTH :])
            if after == (_FORGOTTEN,):
                results |= {(_FORGOTTEN, mode) for mode in self.modes}
            else:
                results.add(after)
        return results
