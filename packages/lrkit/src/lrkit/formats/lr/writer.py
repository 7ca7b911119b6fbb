"""Writes a grammar of any format as `.lr` text, which builds the same table when it is read back."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

from lrkit.diagnostics.codes import WARNING_CODES
from lrkit.formats.lr.directives import VERSION
from lrkit.grammar.ast import (
    Choice,
    Definitions,
    Expression,
    Indentation,
    Labelled,
    Name,
    Prec,
    Repeat,
    RuleDefinition,
    Sequence,
    Shape,
    Text,
    TokenDefinition,
    spell,
    spell_literal,
)

_TOKENS_PER_LINE = 6  # In a `%token` directive.


def write(definitions: Definitions) -> str:
    """The directives, the tokens and then each rule, with blank lines between them."""
    sections = [_directive_lines(definitions), _token_lines(definitions.tokens)]
    sections += map(_rule_lines, definitions.rules)
    texts = ["\n".join(lines) for lines in sections]
    return "\n\n".join(text for text in texts if text) + "\n"


def _format_name(name: str) -> str:
    """The name, in backquotes unless it is a plain word."""
    if re.fullmatch(r"[^\W\d]\w*", name):
        return name
    escaped = spell_literal(name)[1:-1].replace("`", "\\x60")
    return f"`{escaped}`"


def _directive_lines(definitions: Definitions) -> Iterator[str]:
    yield f"%version {VERSION}"
    if definitions.starts:
        yield f"%start {' '.join(map(_format_expression, definitions.starts))}"
    for field, value in vars(definitions.options).items():
        directive = "%" + field.replace("_", "-")
        if value is True:
            yield directive
        elif isinstance(value, str):
            yield f"{directive} {_format_name(value)}"
        elif value is not None and value is not False:
            yield f"{directive} {value}"
    for code in dict.fromkeys(each.name for each in definitions.silenced):
        yield f"%silence {code if code in WARNING_CODES else spell_literal(code)}"
    if definitions.indentation:
        yield _format_indentation(definitions.indentation)
    for skip in definitions.skips:
        yield f"%skip {_format_expression(skip.symbol)}{_format_token_options(skip.options)}"
    for level in definitions.precedence_levels:
        yield f"%{level.associativity} {' '.join(map(_format_expression, level.symbols))}"
    for setting in definitions.settings:
        symbol = _format_expression(setting.symbol)
        if isinstance(setting.value, str):
            yield f"%{setting.key} {symbol} {spell_literal(setting.value)}"
        else:
            yield f"%{setting.key} {setting.value or 'never'} {symbol}"


def _format_indentation(indentation: Indentation) -> str:
    names = (indentation.newline, indentation.indent, indentation.dedent)
    words = ["%indent", *map(_format_name, names), f"%tab-size {indentation.tab_size}"]
    if indentation.in_newline:
        words.append("%in-newline")
    if indentation.brackets is not None:
        words += ["%brackets", *map(_format_expression, indentation.brackets)]
    return " ".join(words)


def _token_lines(tokens: list[TokenDefinition]) -> Iterator[str]:
    """Only neighbours share a line, because the order of the tokens must be kept."""
    for has_name_and_text, run in groupby(tokens, lambda token: bool(token.name and token.text)):
        if has_name_and_text:
            for name, same_name in groupby(run, lambda token: token.name):
                forms = [
                    spell(token.text) + _format_token_options(token.options)
                    for token in same_name
                    if token.text
                ]
                yield f"{_format_name(name)} = {' | '.join(forms)} ;"
        else:
            words = [spell(token.text) if token.text else _format_name(token.name) for token in run]
            for start in range(0, len(words), _TOKENS_PER_LINE):
                yield f"%token {' '.join(words[start : start + _TOKENS_PER_LINE])}"


def _format_token_options(options: Mapping[str, Any]) -> str:
    """The options of a lexer rule, each with a blank before it."""
    pieces = []
    for key, value in options.items():
        if key == "modes":
            modes = [mode if mode == "*" else _format_name(mode) for mode in value]
            pieces.append(f" %in {', '.join(modes)}")
        elif value is True:
            pieces.append(f" %{key.replace('_', '-')}")
        elif key == "push":
            pieces.append(f" %push {_format_name(value)}")
        elif isinstance(value, str):
            pieces.append(f" %{key} {spell_literal(value)}")
        else:
            pieces.append(f" %{key} {value}")
    return "".join(pieces)


def _rule_lines(rule: RuleDefinition) -> Iterator[str]:
    # In other formats, a rule called `_name` may make a node, but `.lr` would splice it. So it is
    # written as `?_name`, which is not spliced, and an alias on each alternative keeps it from collapsing.
    needs_alias = rule.shape is Shape.NODE and rule.name.startswith("_")
    head = _format_name(rule.name)
    if rule.extends:
        head = "+" + head
    elif needs_alias or rule.shape is Shape.COLLAPSE:
        head = "?" + head
    if rule.parameters:
        head += f"<{', '.join(map(_format_name, rule.parameters))}>"
    if rule.priority:
        head += f" %priority {rule.priority}"
    bodies = []
    for alternative in rule.alternatives:
        body = _format_expression(alternative.body)
        alias = alternative.alias or (rule.name if needs_alias else None)
        bodies.append(f"{body} -> {_format_name(alias)}" if alias else body)
    if len(bodies) == 1:
        yield f"{head}: {bodies[0]} ;"
    else:
        yield head
        for index, body in enumerate(bodies):
            yield f"    {':' if index == 0 else '|'} {body}"
        yield "    ;"


def _format_expression(node: Expression, as_atom: bool = False) -> str:
    """`as_atom` adds brackets if needed, so that a label or `?`, `*` or `+` applies to all of it.

    Unlike `grammar.ast.show`, this keeps the labels and quotes unusual names, so it can be read back.
    """
    match node:
        case Name(name, _, ()):
            return _format_name(name)
        case Name(name, _, arguments):
            return f"{_format_name(name)}<{', '.join(map(_format_expression, arguments))}>"
        case Text():
            return spell(node)
        case Prec(symbol):
            text = f"%prec {_format_expression(symbol)}"
        case Labelled(label, body):
            needs_brackets = isinstance(body, Sequence | Labelled | Prec)
            text = f"{_format_name(label)}={_format_expression(body, needs_brackets)}"
        case Repeat(body):
            text = f"{_format_expression(body, as_atom=True)}+"
        case Choice((Repeat(body), Sequence(()))):
            text = f"{_format_expression(body, as_atom=True)}*"
        case Choice((body, Sequence(()))):
            text = f"{_format_expression(body, as_atom=True)}?"
        case Choice(branches):
            return f"({' | '.join(map(_format_expression, branches))})"
        case Sequence(items):
            words = [_format_expression(item, isinstance(item, Sequence)) for item in items]
            text = " ".join(words) or "%empty"
    return f"({text})" if as_atom else text
