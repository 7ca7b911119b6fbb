"""The entry point of the `lr` format: it parses a file, and merges the grammars that it imports.

Where a syntax error looks like a habit from another format, the error gets advice on how `.lr` does it.
"""

from __future__ import annotations

import re

from attrs import evolve

from lrkit.diagnostics.errors import GrammarError
from lrkit.formats.loading import GrammarFile
from lrkit.formats.lr.directives import LrDirectiveParser
from lrkit.formats.lr.parser import LrFileParser
from lrkit.grammar.ast import Definitions, GrammarOptions, Name

_SEMICOLON_AT_LINE_END = re.compile(r"(?m);[ \t]*(?:#.*)?\r?$")
_RULE_HEAD = re.compile(r"(?m)^\??\w+:")
# The advice for a syntax error, by the ways in which the text at the error may begin.
_ADVICE = {
    ("//", "/*"): "a comment starts with #",
    ("[",): "an option is (…)?, and a set of characters is /[…]/",
    ("{",): "a repetition is (…)*, and a template name<a, b>; for an action, add -> Kind and pass "
    "actions= to parse",
    ("~", ".."): "counts and ranges belong in a /pattern/",
    ("!",): "every token is kept, unless it has the label _",
    tuple(f".{digit}" for digit in range(10)): "a priority is written %priority N",
    ("common",): "%import takes a path; define a token as NAME = /pattern/ ;",
    ("%ignore",): "write %skip",
}


def read(file: GrammarFile) -> Definitions:
    try:
        return _parse_file(file)
    except GrammarError as error:
        diagnostic = error.diagnostics[0]
        # An error in an imported file has passed through the reader of that file already.
        is_local_syntax_error = diagnostic.code == "syntax" and diagnostic.span.file == file.name
        if is_local_syntax_error and (advice := _advice_for(file.text, diagnostic.span.start)):
            raise GrammarError([evolve(diagnostic, notes=(f"help: {advice}",))]) from None
        raise


def _advice_for(text: str, error_offset: int) -> str | None:
    for beginnings, advice in _ADVICE.items():
        if text.startswith(beginnings, error_offset):
            return advice
    if not _SEMICOLON_AT_LINE_END.search(text) and len(_RULE_HEAD.findall(text)) > 1:
        return 'for a Lark grammar, name the file *.lark or pass format="lark"'
    return None


def _parse_file(file: GrammarFile) -> Definitions:
    parser = LrFileParser(file.document)
    directives = LrDirectiveParser(parser, file)
    while parser.current.kind != "end":
        if parser.current.kind == "directive":
            directives.parse_directive()
        else:
            parser.parse_definition()
    definitions = parser.definitions
    # The default start is chosen first, because the imported rules will stand before this file's.
    if not definitions.starts:
        for rule in definitions.rules:
            if not rule.parameters and not rule.extends:
                definitions.starts = [Name(rule.name, rule.span)]
                break
    for imported in reversed(directives.imported):
        _merge_import(definitions, imported)
    return definitions


def _merge_import(importer: Definitions, imported: Definitions) -> None:
    """Puts an imported grammar in front of the importer's own definitions.

    The importer's rules and tokens replace those of the same name, and its options win.
    """
    replaced_rules = {rule.name for rule in importer.rules if not rule.extends}
    replaced_tokens = {token.name for token in importer.tokens if token.name}
    importer.rules[:0] = [rule for rule in imported.rules if rule.name not in replaced_rules]
    # A replaced token stays as a declaration with no text, so it keeps its number and its aliases.
    importer.tokens[:0] = [
        token._replace(text=None, options={}) if token.name in replaced_tokens else token
        for token in imported.tokens
    ]
    importer.starts = importer.starts or imported.starts
    importer.skips[:0] = imported.skips
    importer.precedence_levels[:0] = imported.precedence_levels
    importer.settings[:0] = imported.settings
    importer.warnings[:0] = imported.warnings
    importer.silenced[:0] = imported.silenced
    importer.indentation = importer.indentation or imported.indentation
    defaults = vars(GrammarOptions())
    for name, value in vars(imported.options).items():
        if getattr(importer.options, name) is defaults[name]:
            setattr(importer.options, name, value)
