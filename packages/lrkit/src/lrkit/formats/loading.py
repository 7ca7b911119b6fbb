"""Chooses a reader for a grammar file, and lets it import others."""

from __future__ import annotations

import re
from pathlib import Path

from attrs import Factory, evolve, frozen

from lrkit._copied import plugins, source
from lrkit.diagnostics.errors import grammar_error
from lrkit.diagnostics.spans import Document, Span
from lrkit.formats.dependencies import Imports, read_grammar_file
from lrkit.grammar.ast import Definitions

MAX_IMPORT_DEPTH = 32
MAX_IMPORTS = 1000
MAX_GRAMMAR_LENGTH = 10_000_000  # characters in a file, and in all that it imports

_EXTENSIONS = {".y": "yacc", ".yy": "yacc", ".txt": "arrow", ".bnf": "arrow"}


@frozen
class GrammarFile:
    """What a format's reader is given."""

    text: str
    name: str
    folder: Path | None  # where imports are looked for; None forbids them
    encoding: str | None = None
    ancestors: tuple[Path, ...] = ()
    starts: tuple[str, ...] = ()  # the rules that the user wants to start from
    imports: Imports = Factory(Imports)  # shared by all the files of one grammar
    _lengths: list[int] = Factory(list)  # of each import followed, shared likewise

    @property
    def document(self) -> Document:
        return Document(self.text, self.name)

    def has(self, path: str) -> bool:
        return self.folder is not None and self.imports.find(self.folder / path) is not None

    def open(self, path: str, place: Span) -> GrammarFile:
        """The file that an import at `place` names."""
        if self.folder is None:
            message = "a grammar given as text cannot import files, unless it is given a folder"
            raise grammar_error("import", message, place)
        target = self.folder / path
        if (resolved := self.imports.find(target)) is None:
            raise grammar_error("import", f"there is no file {source.escape(str(target))}", place)
        if resolved in self.ancestors:
            raise grammar_error("import", f"{path} imports itself, through this import", place)
        if len(self.ancestors) >= MAX_IMPORT_DEPTH:
            message = f"imports nest deeper than the limit of {MAX_IMPORT_DEPTH}"
            raise grammar_error("limit", message, place)
        if len(self._lengths) >= MAX_IMPORTS:
            message = f"there are more imports than the limit of {MAX_IMPORTS:,}"
            raise grammar_error("limit", message, place)
        try:
            text, name = source.read(read_grammar_file(target), str(target), self.encoding)
        except source.SourceError as error:
            raise grammar_error("import", f"{error.name}: {error.message}", place) from None
        self._lengths.append(len(text))
        _check_length(sum(self._lengths), place)
        self.imports.texts[str(resolved)] = text
        ancestors = (*self.ancestors, resolved)
        return evolve(self, text=text, name=name, folder=target.parent, ancestors=ancestors)

    def import_grammar(self, path: str, place: Span) -> Definitions | None:
        """The definitions in another file, in any format; None if they were imported before."""
        known = set(self.imports.texts)
        file = self.open(path, place)
        return None if str(file.ancestors[-1]) in known else read_definitions(file, None)


def detect_format(name: str, text: str) -> str:
    """By extension, else by content. A `.txt` file may hold any of the formats."""
    extension = Path(name).suffix.lower()
    by_name = _EXTENSIONS.get(extension, extension[1:])
    if by_name in plugins.names("lrkit.formats") and extension != ".txt":
        return by_name
    if re.match(r"\s*\{", text):
        return "json"
    if re.search(r"(?:^|[\r\n])%%", text):
        return "yacc"
    first = re.search(r"(?:^|[\r\n])[ \t]*(?![#%]|//)(\S[^\r\n]*)", text)
    head = r"(?:\(?\d+[.)]\s*)?(?:<[^>]*>|[^\s:=%]+?)\s*(?:(?:--?|[－—–=])>|[→⟶⇒]|::=)"
    if first and re.match(head, first[1]):
        return "arrow"
    defines = re.search("[:=]", text.rpartition(";")[0])
    return "arrow" if extension == ".txt" and not defines else "lr"


def _check_length(length: int, place: Span) -> None:
    if length > MAX_GRAMMAR_LENGTH:
        message = f"the grammar is longer than the limit of {MAX_GRAMMAR_LENGTH:,} characters"
        raise grammar_error("limit", message, place)


def read_definitions(file: GrammarFile, format: str | None) -> Definitions:
    _check_length(len(file.text), Span(file.name, 0, 0, 1, 1))
    format = format or detect_format(file.name, file.text)
    found = plugins.load("lrkit.formats", format)(file)
    if isinstance(found, str):
        return read_definitions(evolve(file, text=found, name=f"{file.name} (as .lr)"), "lr")
    if not isinstance(found, Definitions):
        raise plugins.broken("lrkit.formats", format, "it returned no text")
    return found
