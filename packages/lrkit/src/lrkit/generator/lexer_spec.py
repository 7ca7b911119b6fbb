"""Describes a grammar's terminals to a lexer plugin, and traces its complaints back to the grammar."""

from __future__ import annotations

from collections import Counter
from pathlib import Path

from lrkit._copied import plugins, source
from lrkit.diagnostics.errors import Diagnostic, grammar_error
from lrkit.diagnostics.spans import Document, Span
from lrkit.formats.dependencies import read_grammar_file
from lrkit.formats.loading import GrammarFile, read_definitions
from lrkit.grammar.lower import lower
from lrkit.grammar.model import Grammar
from lrkit.protocols import Lexer, LexerSpec

ENGINES = ("dfa", "regex")


def lexer_spec(grammar: Grammar, contexts: list[tuple[int, ...]], backend: str) -> LexerSpec:
    # The literal "NAME" is not the token NAME.
    uses = Counter(["SKIPPED", *(terminal.name for terminal in grammar.terminals)])
    kinds = [t.name if uses[t.name] == 1 else t.spelling for t in grammar.terminals]
    indentation = grammar.indentation and dict(grammar.indentation)
    if indentation:
        indentation |= {key: kinds[indentation[key]] for key in ("newline", "indent", "dedent")}
        indentation["brackets"] = [(kinds[a], kinds[b]) for a, b in indentation["brackets"]]
    return {
        "kinds": kinds,
        "rules": [
            {"kind": "SKIPPED" if rule.terminal is None else kinds[rule.terminal], **rule.fields}
            for rule in grammar.lexer_rules
        ],
        "contexts": contexts,
        "first_match": grammar.options.first_match,
        "indentation": indentation,
        "backend": backend,
        "cache": True,
    }


def choose_lexer(grammar: Grammar, wanted: str | None) -> tuple[str, str]:
    """The plugin and its engine. Asking for an engine does not displace a grammar's own lexer."""
    own = grammar.options.lexer
    lexers = plugins.names("lrkit.lexers")
    # A stranger's backend has no entry among the lexers: the default one runs on it.
    backends = [name for name in plugins.names("lexkit.backends") if name not in lexers]
    engines = (*ENGINES, *backends)
    name = own if own and (not wanted or (wanted in engines and own not in engines)) else wanted
    if name in backends:
        return ENGINES[0], name
    return name or ENGINES[0], wanted if wanted in engines else ENGINES[0]


def build_lexer(grammar: Grammar, name: str, spec: LexerSpec) -> tuple[Lexer, list[Diagnostic]]:
    if name not in (known := plugins.names("lrkit.lexers")):
        choices = ", ".join(sorted({*known, *plugins.names("lexkit.backends")}))
        raise plugins.PluginError(f"there is no lexer {name!r}; choose from: {choices}")
    factory = plugins.load("lrkit.lexers", name)
    try:
        lexer: Lexer = factory(spec)
    except ValueError as error:
        span = _place(grammar, getattr(error, "rule", None), getattr(error, "offset", None))
        raise grammar_error("bad-token", str(error), span) from None
    if not (hasattr(lexer, "open") and hasattr(lexer, "warnings")):
        raise plugins.broken("lrkit.lexers", name, "it returned no lexer")
    warnings = []
    for index, code, message in lexer.warnings:
        notes: tuple[str, ...] = ()
        # This is the one kind of shadowed token that contextual lexing can cure.
        if code == "outranked-token":
            code = "shadowed-token"
            if not grammar.options.contextual:
                notes = ("help: if the two never compete in one place, add the line: %contextual",)
        warnings.append(Diagnostic("warning", code, message, _place(grammar, index), notes=notes))
    return lexer, warnings


def _place(grammar: Grammar, index: int | None, offset: int | None = None) -> Span:
    if index is None or not 0 <= index < len(grammar.lexer_rules):
        return grammar.span
    rule = grammar.lexer_rules[index]
    span = rule.span
    if offset is not None and span._text.startswith(rule.fields["text"], span.start + 1):
        at = span.start + 1 + offset
        return Document(span._text, span.file).span(at, at + 1)
    return span


def spec_of_file(path: Path, encoding: str | None) -> dict[str, object]:
    """Lent to lexkit, whose commands take a grammar's path for a language."""
    text, name = source.read(read_grammar_file(path), str(path), encoding)
    file = GrammarFile(text, name, path.parent, encoding, (path.resolve(),))
    grammar, _ = lower(read_definitions(file, None), tokens_suffice=True)
    return {**lexer_spec(grammar, [], ENGINES[0]), "lexer": grammar.options.lexer}
