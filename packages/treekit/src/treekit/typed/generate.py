"""Writes a typed AST as a Python module, for editors and type checkers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from treekit.core.schema import Field, Vocabulary
from treekit.typed.names import CHILDREN, Names

_HEAD = '''"""The typed AST of a grammar. It is generated: change the grammar, not this file."""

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


def generate(vocabulary: Vocabulary, names: Names) -> str:
    unions = {rule: name for rule, name in names.unions.items() if name != names.classes.get(rule)}
    exported = [*names.classes.values(), *unions.values(), "ErrorNode", "Token", "Visitor", "build"]
    listed = "".join(f'    "{name}",\n' for name in sorted(exported))
    fields = vocabulary.nodes
    blocks = [
        _HEAD.format(aliases=", TypeAlias" * bool(unions), exported=listed).rstrip(),
        *("\n".join(_class(kind, fields[kind], names)) for kind in names.classes),
        "\n".join(
            f"{n}: TypeAlias = {_union(rule, vocabulary, names)}" for rule, n in unions.items()
        ),
        "\n".join(_visitor(names)),
        "\n".join(_builder(vocabulary, names)),
    ]
    return "\n\n\n".join(filter(None, blocks)) + "\n"


def _types(symbols: Iterable[str], names: Names) -> list[str]:
    found = (
        names.unions.get(s) or ("ErrorNode | Token" if s == "error" else "Token") for s in symbols
    )
    return list(dict.fromkeys(name for each in found for name in each.split(" | ")))


def _literal(value: object) -> str:
    """Strings, truth values and tuples of them, as Python with double quotes."""
    if isinstance(value, tuple):
        return f"({', '.join(map(_literal, value))}{',' * (len(value) == 1)})"
    if isinstance(value, str) and '"' not in value:
        return f'"{ascii(value)[1:-1]}"'
    return ascii(value)


def _class(kind: str, fields: tuple[Field, ...], names: Names) -> Iterator[str]:
    yield _DECORATOR
    yield f"class {names.classes[kind]}(AstNode):"
    yield f"    __kind__: ClassVar[str] = {_literal(kind)}\n"
    if not fields:
        yield f"    {CHILDREN}: tuple[AstNode | Token, ...]"
    for (_, many, optional, held), name in zip(fields, names.attributes[kind], strict=False):
        inner = " | ".join(_types(held, names)) or "AstNode | Token"
        yield f"    {name}: " + (f"tuple[{inner}, ...]" if many else inner + " | None" * optional)


def _union(rule: str, vocabulary: Vocabulary, names: Names) -> str:
    """Spelt out in classes, since rules may stand for one another in a circle."""
    kinds, tokens = vocabulary.members(rule)
    members = [*(names.classes[kind] for kind in kinds), *_types(tokens, names)]
    return " | ".join(dict.fromkeys(members)) or "AstNode"


def _visitor(names: Names) -> Iterator[str]:
    yield "class Visitor(treekit.Visitor):"
    yield '    """Override the methods that you need."""'
    for name in names.classes.values():
        for verb in ("enter", "leave"):
            yield f"\n    def {verb}_{name}(self, node: {name}) -> object:"
            yield f"        return self.{verb}(node)"


def _builder(vocabulary: Vocabulary, names: Names) -> Iterator[str]:
    plain = vocabulary.describe()
    yield "_AST = treekit.Ast("
    yield "    {"
    yield from (f'        "{key}": {_literal(plain[key])},' for key in ("tokens", "literals"))
    for key in ("nodes", "rules"):
        yield f'        "{key}": {{'
        yield from (f"            {_literal(k)}: {_literal(v)}," for k, v in plain[key].items())
        yield "        },"
    yield f"    }},\n    [{', '.join(names.classes.values())}],\n)\n\n"
    yield "def build(tree: treekit.Tree | treekit.Node) -> Any:"
    yield '    """The typed AST of a tree of this grammar."""'
    yield "    return _AST.build(tree)"
