"""Writes a typed AST as a Python module, for editors and type checkers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from treekit.typed.names import CHILDREN, Names
from treekit.vocabulary import Field, Vocabulary

_HEAD = '''"""The typed AST of a grammar. It is generated: change the grammar, not this file."""

from __future__ import annotations

from typing import Any, ClassVar, TypeAlias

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
    fields = dict(zip(vocabulary.kinds, vocabulary.schema, strict=True))
    blocks = [
        _HEAD.format(exported="".join(f'    "{name}",\n' for name in sorted(exported))).rstrip(),
        *("\n".join(_class(kind, fields[kind], names)) for kind in names.classes),
        "\n".join(
            f"{n}: TypeAlias = {_union(rule, vocabulary, names)}" for rule, n in unions.items()
        ),
        "\n".join(_visitor(names)),
        "\n".join(_builder(vocabulary, names)),
    ]
    return "\n\n\n".join(filter(None, blocks)) + "\n"


def _types(symbols: Iterable[str], names: Names) -> list[str]:
    plain = {"error": "ErrorNode | Token"}
    return list(dict.fromkeys(names.unions.get(s) or plain.get(s, "Token") for s in symbols))


def _class(kind: str, fields: tuple[Field, ...], names: Names) -> Iterator[str]:
    yield _DECORATOR
    yield f"class {names.classes[kind]}(AstNode):"
    yield f"    __kind__: ClassVar[str] = {kind!a}\n"
    if not fields:
        yield f"    {CHILDREN}: tuple[AstNode | Token, ...]"
    for (_, many, optional, held), name in zip(fields, names.attributes[kind], strict=False):
        inner = " | ".join(_types(held, names)) or "AstNode | Token"
        yield f"    {name}: " + (f"tuple[{inner}, ...]" if many else inner + " | None" * optional)


def _union(rule: str, vocabulary: Vocabulary, names: Names) -> str:
    """Spelt out, since rules may stand for one another in a circle."""
    rules, members = [rule], []
    for each in rules:
        kinds, symbols = vocabulary.unions[each]
        members += [names.classes[kind] for kind in kinds]
        members += _types((s for s in symbols if s not in vocabulary.unions), names)
        rules += [s for s in symbols if s in vocabulary.unions and s not in rules]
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
    yield f'    {{\n        "tokens": {plain["tokens"]!a},'
    for key in ("nodes", "rules"):
        yield f'        "{key}": {{'
        yield from (f"            {name!a}: {value!a}," for name, value in plain[key].items())
        yield "        },"
    yield f"    }},\n    [{', '.join(names.classes.values())}],\n)\n\n"
    yield "def build(tree: treekit.Tree | treekit.Node) -> Any:"
    yield '    """The typed AST of a tree of this grammar."""'
    yield "    return _AST.build(tree)"
