"""Gathers the definitions of a Lark file, with its `%import`, `%override` and `%extend` applied.

An import brings the names that it asks for, and also all that their definitions use. The latter get the
module's name as a prefix, so they cannot clash with the importer's names. For example,
`%import common.INT` brings `INT` and `common__DIGIT`.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from attrs import evolve

from lrkit.diagnostics.errors import did_you_mean, grammar_error
from lrkit.formats.lark import library
from lrkit.formats.lark.ast import (
    Group,
    LarkAlternative,
    LarkDefinition,
    LarkExpression,
    LarkIgnore,
    LarkImport,
    LarkText,
    Reference,
    is_terminal,
    map_symbols,
    references,
)
from lrkit.formats.lark.parser import DefinitionStatement, LarkFileParser

if TYPE_CHECKING:
    from lrkit.formats.loading import GrammarFile

# The prefix for the original of an overridden terminal. No name in a grammar can start with "%".
_ORIGINAL_PREFIX = "%former__"


class LarkModule(NamedTuple):
    """A Lark file with its imports.

    Attributes:
        definitions: The rules and the terminals by name, with the imported ones first.
        ignored: The `%ignore` statements. Those of imported files do not count.
    """

    definitions: dict[str, LarkDefinition]
    ignored: list[LarkIgnore]


def load_module(file: GrammarFile) -> LarkModule:
    parser = LarkFileParser(file.document)
    parser.parse_file()
    # All the imports from one module are made together, so that what they share comes in once.
    imports: dict[tuple[str, ...], LarkImport] = {}
    for statement in parser.imports:
        merged = imports.setdefault(statement.module, statement)
        merged.local_names.update(statement.local_names)
        merged.name_spans.update(statement.name_spans)
    imported: list[LarkDefinition] = []
    asked_for: set[str] = set()
    for statement in imports.values():
        for name, local_name in statement.local_names.items():
            if local_name in asked_for:
                message = f"{local_name} is defined twice"
                raise grammar_error("duplicate", message, statement.name_spans[name])
            asked_for.add(local_name)
        imported += _import_definitions(file, statement)
    overridden = {s.definition.name for s in parser.statements if s.directive == "%override"}
    definitions: dict[str, LarkDefinition] = {}
    for definition in _keep_original_parts(imported, overridden):
        _apply(DefinitionStatement("", definition), definitions)
    for local_statement in parser.statements:
        _apply(local_statement, definitions)
    return LarkModule(definitions, parser.ignored)


def _apply(statement: DefinitionStatement, definitions: dict[str, LarkDefinition]) -> None:
    """Adds, overrides or extends one definition."""
    directive, new = statement
    old = definitions.get(new.name)
    if old and not directive:
        raise grammar_error("duplicate", f"{new.name} is defined twice", new.span)
    if directive and not old:
        verb = directive.removeprefix("%")
        message = f"there is no {new.name} to {verb}{did_you_mean(new.name, definitions)}"
        raise grammar_error("undefined-symbol", message, new.span)
    if directive == "%extend" and old and new.body:
        added = new.body.alternatives
        if is_terminal(new.name):
            # Lark keeps them as one group, which affects the order and the length of the pattern.
            added = (LarkAlternative((new.body,), new.span),)
        existing = old.body.alternatives if old.body else ()
        new = old._replace(body=Group((*added, *existing)))
    definitions[new.name] = new


def _keep_original_parts(
    imported: list[LarkDefinition], overridden: set[str]
) -> Iterator[LarkDefinition]:
    """Makes the imported terminals keep the parts that they were made of, even if those are overridden.

    So `%override DIGIT` does not change an imported `INT`, which refers to a copy of the original.
    """

    def refer_to_original(symbol: LarkText | Reference) -> LarkExpression:
        if isinstance(symbol, Reference) and symbol.name in overridden:
            return symbol.renamed(_ORIGINAL_PREFIX + symbol.name)
        return symbol

    for definition in imported:
        if overridden and definition.body and is_terminal(definition.name):
            definition = definition._replace(body=map_symbols(definition.body, refer_to_original))
            if definition.name in overridden:
                yield definition._replace(name=_ORIGINAL_PREFIX + definition.name, is_fragment=True)
        yield definition


def _import_definitions(file: GrammarFile, statement: LarkImport) -> Iterator[LarkDefinition]:
    """The definitions that an import asks for and those that they use, under their new names."""
    available = _definitions_of_module(file, statement)
    prefix = "__".join(statement.module)

    def rename(name: str) -> str:
        if name in statement.local_names:
            return statement.local_names[name]
        # A leading underscore affects the tree, so it stays in front.
        return f"_{prefix}__{name[1:]}" if name.startswith("_") else f"{prefix}__{name}"

    def rename_reference(symbol: LarkText | Reference) -> LarkExpression:
        return symbol.renamed(rename(symbol.name)) if isinstance(symbol, Reference) else symbol

    needed = _needed_names(statement, available)
    # A terminal is only a fragment, unless it was asked for or an imported rule uses it.
    not_fragments = set(statement.local_names)
    for name in needed:
        if not is_terminal(name):
            not_fragments.update(use.name for use in references(available[name].body))
    for name, definition in available.items():
        if name in needed:
            body = definition.body
            yield definition._replace(
                name=rename(name),
                body=map_symbols(body, rename_reference, rename) if body else None,
                parameters=tuple(map(rename, definition.parameters)),
                is_fragment=name not in not_fragments,
                spelling="" if name in statement.local_names else definition.spelling or name,
            )


def _needed_names(statement: LarkImport, available: dict[str, LarkDefinition]) -> set[str]:
    """The names that an import asks for, and those that they use, directly or indirectly."""
    for name in statement.local_names:
        if name not in available:
            message = f"{'.'.join(statement.module)} has no {name}{did_you_mean(name, available)}"
            raise grammar_error("import", message, statement.name_spans[name])
    pending = list(statement.local_names)
    needed = set(pending)
    while pending:
        for use in references(available[pending.pop()].body):
            if use.name in available and use.name not in needed:
                needed.add(use.name)
                pending.append(use.name)
    return needed


def _definitions_of_module(file: GrammarFile, statement: LarkImport) -> dict[str, LarkDefinition]:
    """Looks among the built-in modules, then beside the file, then among the grammars of Lark."""
    name = ".".join(statement.module)
    path = "/".join(statement.module) + ".lark"
    if not statement.is_relative and name in library.MODULES:
        return library.module_definitions(statement)
    if not statement.is_relative and name in library.BUNDLED_GRAMMARS and not file.has(path):
        file = evolve(file, folder=library.bundled_folder())
        if not file.has(path):
            message = f"{path} comes with Lark: install Lark, or put a copy beside this file"
            raise grammar_error("unsupported", message, statement.span)
    return load_module(file.open(path, statement.span)).definitions
