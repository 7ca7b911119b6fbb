"""Getting a parser: from a grammar file, a language's name, or a grammar's text."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypedDict, Unpack

from attrs import evolve

from lrkit._copied import arguments, disk_cache, plugins, source, storage
from lrkit.api.parser import Parser
from lrkit.diagnostics.codes import SERIOUS_CODES
from lrkit.diagnostics.errors import Diagnostic, GrammarWarning, did_you_mean, grammar_error
from lrkit.diagnostics.spans import Span
from lrkit.formats.dependencies import read_grammar_file
from lrkit.runtime.feedback.base import Feedback
from lrkit.runtime.feedback.hooks import FeedbackHooks, find_hooks
from lrkit.store.build_inputs import BuildInputs
from lrkit.store.cache import CachedParser
from lrkit.store.compiled import CompiledParser
from lrkit.tables.parser_tables import ParserTables


class Keywords(TypedDict, total=False):
    """The keyword-only options that `load` and `loads` share."""

    indent: Sequence[str] | None
    allow_conflicts: bool
    cache: bool
    feedback: Callable[..., Feedback] | None
    settings: Mapping[str, Any] | None
    encoding: str | None
    progress: Callable[[int], None] | None


class _LoadOptions(Keywords, total=False):
    method: str | None
    lexer: str | None
    start: str | Iterable[str] | None


def load(
    grammar: str | os.PathLike[str],
    format: str | None = None,
    method: str | None = None,
    lexer: str | None = None,
    start: str | Iterable[str] | None = None,
    **keywords: Unpack[Keywords],
) -> Parser:
    """The parser for a grammar file, a saved parser, or a ready language such as `"json"`.

    The format goes by the file's extension or content. The options are those of `loads`.
    """
    options = _checked({"method": method, "lexer": lexer, "start": start, **keywords})
    format = arguments.optional_text(format, "format")
    is_string = isinstance(grammar, str)
    grammar = arguments.path(grammar, "grammar")
    path = Path(grammar)
    if is_string and grammar in (known := plugins.names("lrkit.languages")):
        path = Path(plugins.load("lrkit.languages", grammar))
    elif is_string and not os.path.lexists(path):
        if "\n" in grammar or grammar.rstrip().endswith(";"):
            raise source.SourceError(
                "load takes a path; for a grammar's text, use loads", "<input>"
            )
        if not path.suffix and len(path.parts) == 1:
            hint = did_you_mean(grammar, known) or f"; the languages are: {', '.join(known)}"
            raise source.SourceError(f"there is no such file or language{hint}", grammar)
    data = read_grammar_file(path)
    if data.startswith(storage.MAGIC[:6]):
        return _warn(_load_saved(data, path, options))
    text, name = source.read(data, str(path), options.get("encoding"))
    return _warn(_make_parser(_build_inputs(text, name, path.parent, format, options), options))


def loads(
    text: str,
    format: str | None = "lr",
    method: str | None = None,
    lexer: str | None = None,
    start: str | Iterable[str] | None = None,
    *,
    name: str = "<grammar>",
    folder: str | os.PathLike[str] | None = None,
    **keywords: Unpack[Keywords],
) -> Parser:
    """The parser for a grammar given as text.

    Args:
        text: The grammar.
        format: `"lr"`, `"yacc"`, `"lark"`, `"arrow"`, `"json"` or a plugin's; None to detect it.
        method: `"ielr"`, `"lr1"`, `"lalr"`, `"slr"` or `"lr0"`. The default is the grammar's
            `%method`, else `"ielr"`.
        lexer: `"dfa"`, `"regex"` or a plugin's. The default is the grammar's `%lexer`, else `"dfa"`.
        start: The rule to start from, or several, in place of `%start`.
        name: What messages call the grammar.
        folder: Where its imports lie. Without one it can import no file.

    Other parameters:
        indent (Sequence[str]): The names of a newline, an indent and a dedent token, in place of
            `%indent`; or none, to turn indentation off.
        allow_conflicts (bool): Settle unexpected conflicts as yacc does, in place of raising.
        cache (bool): Whether to use the user's cache folder. `LRKIT_NO_CACHE=1` forbids it.
        feedback (type[Feedback]): Feedback from the parser to the tokens, in place of `%feedback`.
        settings (Mapping[str, Any]): Keyword arguments for it, such as `{"types": "u8 u16"}` for C.
        encoding (str): That of grammar files which are not UTF-8.
        progress (Callable[[int], None]): Is told the count of states now and then in a long build.

    Raises:
        GrammarError: The grammar is faulty, or has unexpected conflicts.
    """
    options = _checked({"method": method, "lexer": lexer, "start": start, **keywords})
    format = arguments.optional_text(format, "format")
    folder = None if folder is None else Path(arguments.path(folder, "folder"))
    text, name = source.read(text, name, options.get("encoding"), "text")
    return _warn(_make_parser(_build_inputs(text, name, folder, format, options), options))


def _checked(given: _LoadOptions) -> _LoadOptions:
    """The caller's options, with plain strings. Raises TypeError for a wrong name or type."""
    for unknown in given.keys() - _LoadOptions.__annotations__.keys():
        hint = did_you_mean(unknown, _LoadOptions.__annotations__)
        raise TypeError(f"there is no option {unknown}{hint}")
    options = given.copy()
    for key in ("method", "lexer", "encoding"):
        options[key] = arguments.optional_text(given.get(key), key)
    options["allow_conflicts"] = bool(given.get("allow_conflicts"))
    if isinstance(feedback := given.get("feedback"), Feedback):
        raise TypeError(f"feedback must be a class: write {type(feedback).__name__}, with no ()")
    arguments.function(feedback, "feedback")
    arguments.function(given.get("progress"), "progress")
    if (start := given.get("start")) is not None:
        options["start"] = () if start == "" else arguments.texts(start, "start")
    if (indent := given.get("indent")) is not None:
        names = None if isinstance(indent, str | bool) else arguments.texts(indent, "indent")
        if names is None or len(names) not in (0, 3):
            raise ValueError('indent names three tokens, such as ("_NL", "_INDENT", "_DEDENT")')
        options["indent"] = names
    if (settings := given.get("settings")) is not None:
        arguments.instance(settings, "settings", Mapping)
        options["settings"] = {
            arguments.text(key, "each key of settings"): value for key, value in settings.items()
        }
    return options


def _load_saved(data: bytes, path: Path, options: _LoadOptions) -> Parser:
    from lrkit.store import saved

    found = saved.read(data, str(path))
    inputs = _build_inputs(found.grammar, found.name, None, "lr", options)
    inputs = evolve(inputs, lexer=inputs.lexer or found.backend, is_merged=True)
    if any(options.get(key) is not None for key in ("method", "lexer", "start", "indent")):
        parser = _make_parser(inputs, options)
        kept = parser.warnings
    else:
        parser = _make_parser(inputs, options, found.compiled)
        # A saved parser has no warnings, and being rebuilt for a new layout must not give it any.
        kept = ()
    if found.has_feedback and parser._hooks is None:
        message = "this parser was saved with feedback, which the file lacks; pass feedback= again"
        kept = (*kept, Diagnostic("warning", "unsupported", message, Span(str(path), 0, 0, 1, 1)))
    if kept != parser.warnings:
        return evolve(parser, parts=evolve(parser._compiled, warnings=kept))
    return parser


def _build_inputs(
    text: str, name: str, folder: Path | None, format: str | None, options: _LoadOptions
) -> BuildInputs:
    """Gathers those of the checked options that affect the tables."""
    indent = options.get("indent")
    return BuildInputs(
        text=text,
        name=name,
        folder=folder,
        encoding=options.get("encoding"),
        format=format,
        method=options.get("method"),
        lexer=options.get("lexer"),
        starts=tuple(options.get("start") or ()),
        indent=None if indent is None else tuple(indent),
        allow_conflicts=options.get("allow_conflicts", False),
    )


def _warn(parser: Parser) -> Parser:
    """Raises the serious warnings, as from the line that called `load` or `loads`."""
    for warning in parser.warnings:
        asked_for = warning.code == "settled-conflicts" and parser._inputs.allow_conflicts
        if warning.code in SERIOUS_CODES and not asked_for:
            warnings.warn(GrammarWarning(warning), stacklevel=3)
    return parser


def _make_parser(
    inputs: BuildInputs, options: _LoadOptions, compiled: CompiledParser | None = None
) -> Parser:
    """Uses the compiled parser if one is given, else the cache's, and else builds one."""
    use_cache = options.get("cache", True) and disk_cache.cache_is_on()
    cached = CachedParser(inputs) if use_cache else None
    if compiled is None and cached is not None:
        compiled = cached.read()
    if compiled is not None:
        try:
            lexer = None
            if plugins.names("lrkit.lexers"):
                make_lexer = plugins.load("lrkit.lexers", compiled.lexer_plugin)
                lexer = make_lexer({**compiled.lexer_spec, "cache": use_cache})
        except (ValueError, TypeError, LookupError, AttributeError):
            pass  # Building again either mends this, or says what is wrong and where.
        else:
            return Parser(
                inputs, compiled, lexer, _feedback_hooks(compiled.tables, inputs, options)
            )
    # The generator is imported only now, so that a warm start does not pay for it.
    from lrkit.generator.pipeline import build

    built = build(inputs, options.get("progress"), use_cache)
    if cached is not None and built.cacheable:
        cached.write(built.compiled, built.analysis.imports)
    hooks = _feedback_hooks(built.compiled.tables, inputs, options)
    parser = Parser(inputs, built.compiled, built.lexer, hooks)
    # This fills the cached property, so that `check` and `automaton` need no second build.
    vars(parser)["_analysis"] = built.analysis
    return parser


def _feedback_hooks(
    tables: ParserTables, inputs: BuildInputs, options: _LoadOptions
) -> FeedbackHooks | None:
    """Finds the feedback that the caller or the grammar names, and checks its settings."""
    feedback_class = options.get("feedback")
    settings = options.get("settings") or {}
    if feedback_class is None and tables.feedback:
        feedback_class = plugins.load("lrkit.feedback", tables.feedback)
    try:
        if feedback_class is None:
            if settings:
                raise ValueError(f"this grammar takes no settings, such as {next(iter(settings))}")
            return None
        if settings:
            import inspect

            inspect.signature(feedback_class).bind(**settings)
        return find_hooks(tables, partial(feedback_class, **settings))
    except (ValueError, TypeError) as error:
        cause = str(error).replace("got an unexpected keyword argument", "there is no setting")
        raise grammar_error("feedback", cause, Span(inputs.name, 0, 0, 1, 1)) from error
