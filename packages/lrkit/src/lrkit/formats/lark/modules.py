"""Gathers a Lark file's definitions, with its imports, overrides and extensions applied."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from attrs import evolve, frozen

from lrkit.diagnostics.errors import did_you_mean, grammar_error
from lrkit.formats.lark import ast as lark_ast
from lrkit.formats.lark import library
from lrkit.formats.lark.ast import Definition, Group, Import, Literal, Node, Option, Reference
from lrkit.formats.lark.parser import Reader

if TYPE_CHECKING:
    from lrkit.formats.loading import GrammarFile


@frozen
class Module:
    definitions: dict[str, Definition]
    ignored: list[Group]


def load_module(file: GrammarFile) -> Module:
    reader = Reader(file.document)
    wanted: dict[tuple[str, ...], Import] = {}
    for each in reader.imports:
        wanted.setdefault(each.module, each).names.update(each.names)
    definitions: dict[str, Definition] = {}
    imported_definitions = [d for each in wanted.values() for d in _import(file, each)]
    overridden = {new.name for directive, new in reader.definitions if directive == "%override"}
    imported = [("", each) for each in _keep_parts(imported_definitions, overridden)]
    for directive, new in (*imported, *reader.definitions):
        old = definitions.get(new.name)
        if old and not directive:
            raise grammar_error("duplicate", f"{new.name} is defined twice", new.span)
        if directive and not old:
            message = (
                f"there is no {new.name} to {directive[1:]}{did_you_mean(new.name, definitions)}"
            )
            raise grammar_error("undefined-symbol", message, new.span)
        if directive == "%extend" and old and new.body:
            added = new.body.options
            if lark_ast.is_terminal(new.name):
                added = (Option((new.body,), new.span),)
            new = evolve(old, body=Group((*added, *(old.body.options if old.body else ()))))
        definitions[new.name] = new
    return Module(definitions, reader.ignored)


def _keep_parts(imported: list[Definition], overridden: set[str]) -> Iterator[Definition]:
    """An imported terminal keeps the parts that it was made of, though they be overridden."""

    def former(leaf: Literal | Reference) -> Node:
        if isinstance(leaf, Reference) and leaf.name in overridden:
            return evolve(leaf, name=f"%former__{leaf.name}")
        return leaf

    for each in imported:
        if each.body and lark_ast.is_terminal(each.name):
            each = evolve(each, body=lark_ast.rewrite(each.body, former))
            if each.name in overridden:
                yield evolve(each, name=f"%former__{each.name}", part=True)
        yield each


def _import(file: GrammarFile, wanted: Import) -> Iterator[Definition]:
    """What was asked for, and under the module's prefix whatever that needs."""
    available = _open(file, wanted)

    def rename(name: str) -> str:
        prefix = "__".join(wanted.module)
        own = f"_{prefix}__{name[1:]}" if name.startswith("_") else f"{prefix}__{name}"
        return wanted.names.get(name, own)

    def renamed(leaf: Literal | Reference) -> Node:
        return evolve(leaf, name=rename(leaf.name)) if isinstance(leaf, Reference) else leaf

    needed, known = list(wanted.names), set(wanted.names)
    for name in needed:
        if name not in available:
            message = f"{'.'.join(wanted.module)} has no {name}{did_you_mean(name, available)}"
            raise grammar_error("import", message, wanted.span)
        uses = dict.fromkeys(each.name for each in lark_ast.references(available[name].body))
        needed += [use for use in uses if use in available and use not in known]
        known.update(uses)
    rules = [available[name] for name in needed if not lark_ast.is_terminal(name)]
    whole = {*wanted.names, *(use.name for rule in rules for use in lark_ast.references(rule.body))}
    for name, found in available.items():
        if name in known:
            body = found.body and lark_ast.rewrite(found.body, renamed, rename)
            parameters = tuple(map(rename, found.parameters))
            part = name not in whole
            yield evolve(found, name=rename(name), body=body, parameters=parameters, part=part)


def _open(file: GrammarFile, wanted: Import) -> dict[str, Definition]:
    name, span = ".".join(wanted.module), wanted.span
    path = "/".join(wanted.module) + ".lark"
    if not wanted.relative and name in library.MODULES:
        return library.definitions(name, span)
    if not wanted.relative and name in library.BUNDLED and not file.has(path):
        file = evolve(file, folder=library.bundled_folder())
        if not file.has(path):
            message = f"{path} comes with Lark: install Lark, or put a copy beside this file"
            raise grammar_error("unsupported", message, span)
    return load_module(file.open(path, span)).definitions
