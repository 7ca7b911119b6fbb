"""Getting a parser: from a grammar file, a language's name, or a grammar's text."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypedDict, Unpack

from lrkit import plugins, source, storage
from lrkit.cache import Cache
from lrkit.diagnostics import GrammarWarning, Span, did_you_mean, grammar_error
from lrkit.feedback import Feedback
from lrkit.imports import read_grammar_file
from lrkit.parser import Parser
from lrkit.parts import Parts
from lrkit.recipe import Recipe
from lrkit.runtime.program import Program
from lrkit.runtime.wiring import Wiring, wire

# Faults that change what a parser does. The others wait in `Parser.warnings`.
_SERIOUS = (
    "shadowed-token",
    "hidden-alternative",
    "settled-conflicts",
    "run-together",
    "unsupported",
)


class Keywords(TypedDict, total=False):
    indent: Sequence[str] | None
    allow_conflicts: bool
    cache: bool
    feedback: Callable[..., Feedback] | None
    settings: Mapping[str, Any] | None
    encoding: str | None
    progress: Callable[[int], None] | None


class Options(Keywords, total=False):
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
    options: Options = {"method": method, "lexer": lexer, "start": start, **keywords}
    path = Path(grammar)
    if isinstance(grammar, str) and grammar in (known := plugins.names("lrkit.languages")):
        path = Path(plugins.load("lrkit.languages", grammar))
    elif isinstance(grammar, str) and not os.path.lexists(path):
        if "\n" in grammar or grammar.rstrip().endswith(";"):
            raise source.SourceError(
                "load takes a path; for a grammar's text, use loads", "<input>"
            )
        if not path.suffix and len(path.parts) == 1:
            hint = did_you_mean(grammar, known) or f"; the languages are: {', '.join(known)}"
            raise source.SourceError(f"there is no such file or language{hint}", grammar)
    data = read_grammar_file(path)
    if data.startswith(storage.MAGIC[:6]):
        from lrkit import saved

        text, name, parts = saved.read(data, str(path))
        usable = all(options.get(key) is None for key in ("method", "lexer", "start", "indent"))
        return _make(text, name, None, "lr", options, parts if usable else None)
    text, name = source.read(data, str(path), options.get("encoding"))
    return _make(text, name, path.parent, format, options)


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
    options: Options = {"method": method, "lexer": lexer, "start": start, **keywords}
    text, name = source.read(text, name, options.get("encoding"))
    return _make(text, name, None if folder is None else Path(folder), format, options)


def _make(
    text: str,
    name: str,
    folder: Path | None,
    format: str | None,
    options: Options,
    parts: Parts | None = None,
) -> Parser:
    for unknown in options.keys() - Options.__annotations__.keys():
        hint = did_you_mean(unknown, Options.__annotations__)
        raise TypeError(f"there is no option {unknown}{hint}")
    start, indent = options.get("start") or (), options.get("indent")
    if indent is not None and (isinstance(indent, str | bool) or len(indent) not in (0, 3)):
        raise ValueError('indent names three tokens, such as ("_NL", "_INDENT", "_DEDENT")')
    recipe = Recipe(
        text=text,
        name=name,
        folder=folder,
        encoding=options.get("encoding"),
        format=format,
        method=options.get("method"),
        lexer=options.get("lexer"),
        starts=(start,) if isinstance(start, str) else tuple(start),
        indent=None if indent is None else tuple(indent),
        allow_conflicts=options.get("allow_conflicts", False),
    )
    parser = _obtain(recipe, options, parts)
    for warning in parser.warnings:
        asked_for = warning.code == "settled-conflicts" and recipe.allow_conflicts
        if warning.code in _SERIOUS and not asked_for:
            warnings.warn(GrammarWarning(warning), stacklevel=3)
    return parser


def _obtain(recipe: Recipe, options: Options, parts: Parts | None) -> Parser:
    """From the parts given, else from the cache, else by building."""
    use_cache = options.get("cache", True) and storage.cache_is_on()
    cache = Cache(recipe) if use_cache else None
    if parts := parts or (cache.read() if cache else None):
        try:
            lexer = None
            if plugins.names("lrkit.lexers"):
                lexer = plugins.load("lrkit.lexers", parts.lexer)(
                    {**parts.spec, "cache": use_cache}
                )
        except (ValueError, TypeError, LookupError, AttributeError):
            pass  # building again either mends this or says what is wrong, and where
        else:
            return Parser(recipe, parts, lexer, _wiring(parts.program, recipe, options))
    from lrkit.building import build

    built = build(recipe, options.get("progress"), use_cache)
    if cache and built.cacheable:
        cache.write(built.parts, built.analysis.imports)
    parser = Parser(recipe, built.parts, built.lexer, _wiring(built.parts.program, recipe, options))
    vars(parser)["_analysis"] = built.analysis
    return parser


def _wiring(program: Program, recipe: Recipe, options: Options) -> Wiring | None:
    make, settings = options.get("feedback"), options.get("settings") or {}
    if make is None and program.feedback:
        make = plugins.load("lrkit.feedback", program.feedback)
    try:
        if settings and make is None:
            raise ValueError(f"this grammar takes no settings, such as {next(iter(settings))}")
        if settings and make is not None:
            import inspect

            inspect.signature(make).bind(**settings)
        return None if make is None else wire(program, partial(make, **settings))
    except (ValueError, TypeError) as error:
        cause = str(error).replace("got an unexpected keyword argument", "there is no setting")
        raise grammar_error("feedback", cause, Span(recipe.name, 0, 0, 1, 1)) from error
