"""Writes the classes of a typed AST as a Python module, for editors and type checkers.

The module has a class for each kind, a union for each rule, a `Visitor` and a function `build`.
Users keep such modules, so whatever they use of treekit has to go on working.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from treekit.core.schema import Field, Schema
from treekit.typed.names import CHILDREN, AstNames

_HEADER = '''"""The typed AST of a grammar. It is generated: change the grammar, not this file."""

# ruff: noqa: E501, E741, E742
from __future__ import annotations

from typing import Any, ClassVar{aliases}

import attrs
import treekit
from treekit import AstNode, ErrorNode, Token

__all__ = [
{exported}]
'''
_DECORATOR = "@attrs.frozen(eq=False, repr=False, getstate_setstate=False)"


def generate_module(schema: Schema, names: AstNames) -> str:
    # A rule that only makes its own kind needs no union beside that class.
    unions = {rule: name for rule, name in names.unions.items() if name != names.classes.get(rule)}
    exported = [*names.classes.values(), *unions.values(), "ErrorNode", "Token", "Visitor", "build"]
    header = _HEADER.format(
        aliases=", TypeAlias" if unions else "",
        exported="".join(f'    "{name}",\n' for name in sorted(exported)),
    )
    fields = schema.fields_by_kind()
    blocks = [header.rstrip()]
    for kind in names.classes:
        blocks.append("\n".join(_class_lines(kind, fields[kind], names)))
    if unions:
        blocks.append("\n".join(_union_lines(unions, schema, names)))
    blocks.append("\n".join(_visitor_lines(names)))
    blocks.append("\n".join(_build_function_lines(schema, names)))
    return "\n\n\n".join(blocks) + "\n"


def _type_names(symbols: Iterable[str], names: AstNames) -> list[str]:
    """The types of the values that these rules and tokens give, without repeats."""
    types = []
    for symbol in symbols:
        if symbol in names.unions:
            types.append(names.unions[symbol])
        elif symbol == "error":
            types += ["ErrorNode", "Token"]
        else:
            types.append("Token")
    return list(dict.fromkeys(types))


def _python_literal(value: object) -> str:
    """A string, a bool or a tuple of them as Python source, with double quotes where possible."""
    if isinstance(value, tuple):
        items = ", ".join(map(_python_literal, value))
        return f"({items},)" if len(value) == 1 else f"({items})"
    if isinstance(value, str) and '"' not in value:
        return f'"{ascii(value)[1:-1]}"'
    return ascii(value)


def _class_lines(kind: str, fields: list[Field], names: AstNames) -> Iterator[str]:
    yield _DECORATOR
    yield f"class {names.classes[kind]}(AstNode):"
    yield f"    __kind__: ClassVar[str] = {_python_literal(kind)}\n"
    if not fields:
        yield f"    {CHILDREN}: tuple[AstNode | Token, ...]"
        return
    for field, attribute in zip(fields, names.attributes[kind], strict=True):
        annotation = " | ".join(_type_names(field.symbols, names)) or "AstNode | Token"
        if field.is_list:
            annotation = f"tuple[{annotation}, ...]"
        elif field.is_optional:
            annotation += " | None"
        yield f"    {attribute}: {annotation}"


def _union_lines(unions: dict[str, str], schema: Schema, names: AstNames) -> Iterator[str]:
    """A union lists classes and never other unions, since rules may give one another in a circle."""
    for rule, name in unions.items():
        kinds, tokens = schema.kinds_of_rule(rule)
        members = [names.classes[kind] for kind in kinds] + _type_names(tokens, names)
        union = " | ".join(dict.fromkeys(members)) or "AstNode"
        yield f"{name}: TypeAlias = {union}"


def _visitor_lines(names: AstNames) -> Iterator[str]:
    yield "class Visitor(treekit.Visitor):"
    yield '    """Override the methods that you need."""'
    for name in names.classes.values():
        for verb in ("enter", "leave"):
            yield f"\n    def {verb}_{name}(self, node: {name}) -> object:"
            yield f"        return self.{verb}(node)"


def _build_function_lines(schema: Schema, names: AstNames) -> Iterator[str]:
    """`build`, and the `Ast` that it uses. The schema is written out, so no grammar is needed."""
    description = schema.describe()
    yield "_AST = treekit.Ast("
    yield "    {"
    for key in ("tokens", "literals"):
        yield f'        "{key}": {_python_literal(description[key])},'
    for key in ("nodes", "rules"):
        yield f'        "{key}": {{'
        for name, value in description[key].items():
            yield f"            {_python_literal(name)}: {_python_literal(value)},"
        yield "        },"
    yield "    },"
    yield f"    [{', '.join(names.classes.values())}],"
    yield ")\n\n"
    yield "def build(tree: treekit.Tree | treekit.Node) -> Any:"
    yield '    """The typed AST of a tree of this grammar."""'
    yield "    return _AST.build(tree)"
