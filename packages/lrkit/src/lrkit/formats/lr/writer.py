"""Writes any grammar as `.lr`, such that reading it back builds the same table."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from attrs import asdict

from lrkit.formats.lr.directives import VERSION
from lrkit.grammar import ast
from lrkit.grammar.ast import Definitions, Expression, RuleDefinition, Shape, Text, spell


def write(definitions: Definitions) -> str:
    sections = [_directives(definitions), _tokens(definitions), *map(_rule, definitions.rules)]
    return "\n\n".join(filter(None, map("\n".join, sections))) + "\n"


def _name(name: str) -> str:
    if re.fullmatch(r"[^\W\d]\w*", name):
        return name
    return "`" + spell(Text(name, ast.NOWHERE))[1:-1].replace("`", "\\x60") + "`"


def _string(text: str) -> str:
    return spell(Text(text, ast.NOWHERE))


def _directives(found: Definitions) -> Iterator[str]:
    yield f"%version {VERSION}"
    if found.starts:
        yield f"%start {' '.join(map(_expression, found.starts))}"
    for key, value in asdict(found.options).items():
        if value is not None and value is not False:
            shown = "" if value is True else f" {_name(value) if isinstance(value, str) else value}"
            yield f"%{key.replace('_', '-')}{shown}"
    if layout := found.indentation:
        line = f"%indent {' '.join(map(_name, (layout.newline, layout.indent, layout.dedent)))}"
        line += f" %tab-size {layout.tab_size}" + " %in-newline" * layout.in_newline
        brackets = layout.brackets
        yield (
            line if brackets is None else " ".join([line, "%brackets", *map(_expression, brackets)])
        )
    for skip in found.skips:
        yield f"%skip {_expression(skip.what)}{_options(skip.options)}"
    for level in found.levels:
        yield f"%{level.associativity} {' '.join(map(_expression, level.symbols))}"
    for setting in found.settings:
        if isinstance(setting.value, str):
            yield f"%{setting.key} {_expression(setting.symbol)} {_string(setting.value)}"
        else:
            yield f"%{setting.key} {setting.value or 'never'} {_expression(setting.symbol)}"


def _tokens(found: Definitions) -> Iterator[str]:
    for declared, tokens in groupby(found.tokens, lambda token: not (token.name and token.text)):
        if declared:
            words = [spell(each.text) if each.text else _name(each.name) for each in tokens]
            yield from (f"%token {' '.join(words[i : i + 6])}" for i in range(0, len(words), 6))
        else:
            for name, forms in groupby(tokens, lambda token: token.name):
                shown = [spell(each.text) + _options(each.options) for each in forms if each.text]
                yield f"{_name(name)} = {' | '.join(shown)} ;"


def _options(options: dict[str, Any]) -> str:
    words = []
    for key, value in options.items():
        if key == "modes":
            words.append(
                f" %in {', '.join(mode if mode == '*' else _name(mode) for mode in value)}"
            )
        elif value is True:
            words.append(f" %{key.replace('_', '-')}")
        else:
            show = _name if key == "push" else _string if isinstance(value, str) else repr
            words.append(f" %{key} {show(value)}")
    return "".join(words)


def _rule(rule: RuleDefinition) -> Iterator[str]:
    # In other formats a leading underscore need not mean that the rule is spliced. A "?" stops
    # that, and an alias on each alternative stops the "?".
    kept = rule.name if rule.shape is Shape.NODE and rule.name.startswith("_") else None
    collapses = kept or rule.shape is Shape.COLLAPSE
    head = ("+" if rule.extends else "?" if collapses else "") + _name(rule.name)
    head += f"<{', '.join(map(_name, rule.parameters))}>" if rule.parameters else ""
    head += f" %priority {rule.priority}" if rule.priority else ""
    bodies = [
        _expression(each.body) + (f" -> {_name(alias)}" if (alias := each.alias or kept) else "")
        for each in rule.alternatives
    ]
    if len(bodies) == 1:
        yield f"{head}: {bodies[0]} ;"
    else:
        yield head
        yield from (f"    {'|' if number else ':'} {body}" for number, body in enumerate(bodies))
        yield "    ;"


def _expression(node: Expression, tight: bool = False) -> str:
    """`tight` asks for an atom, to which `?`, `*`, `+` or a label can be put."""
    match node:
        case ast.Name(name, _, arguments):
            return _name(name) + (
                f"<{', '.join(map(_expression, arguments))}>" if arguments else ""
            )
        case Text():
            return spell(node)
        case ast.Prec(symbol):
            text = f"%prec {_expression(symbol)}"
        case ast.Labelled(label, body):
            inner = _expression(body, isinstance(body, ast.Sequence | ast.Labelled | ast.Prec))
            text = f"{_name(label)}={inner}"
        case ast.Repeat(body):
            text = f"{_expression(body, True)}+"
        case ast.Choice((ast.Repeat(body), ast.Sequence(()))):
            text = f"{_expression(body, True)}*"
        case ast.Choice((body, ast.Sequence(()))):
            text = f"{_expression(body, True)}?"
        case ast.Choice(options):
            return f"({' | '.join(map(_expression, options))})"
        case ast.Sequence(items):
            text = " ".join(_expression(i, isinstance(i, ast.Sequence)) for i in items) or "%empty"
    return f"({text})" if tight else text
