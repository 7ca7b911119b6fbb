"""Chooses the reader for a grammar file, and lets that reader import other files."""

from __future__ import annotations

import re
from pathlib import Path

from attrs import Factory, evolve, frozen

from lrkit._copied import plugins, source
from lrkit.diagnostics.errors import grammar_error
from lrkit.diagnostics.spans import Document, Span
from lrkit.formats.dependencies import Imports, read_grammar_file
from lrkit.formats.scanner import MergedDocument
from lrkit.grammar.ast import Definitions

MAX_IMPORT_DEPTH = 32
MAX_IMPORTS = 1000  # A file counts each time that it is imported.
MAX_GRAMMAR_LENGTH = 10_000_000  # The characters in one file, and in all its imports together.

# Any other extension is taken as the name of a format, such as `.lark`.
_FORMAT_BY_EXTENSION = {".y": "yacc", ".yy": "yacc", ".txt": "arrow", ".bnf": "arrow"}

# The first line that is not blank, a comment or a directive.
_FIRST_LINE = r"(?:^|[\r\n])[ \t]*(?![#%]|//)(\S[^\r\n]*)"
# The start of a production in arrow text: perhaps a number, then one symbol and an arrow.
_ARROW_HEAD = r"(?:\(?\d+[.)]\s*)?(?:<[^>]*>|[^\s:=%]+?)\s*(?:(?:--?|[－—–=])>|[→⟶⇒]|::=)"


@frozen
class GrammarFile:
    """The file that a format's reader is given.

    Attributes:
        text: The text of the grammar.
        name: What messages call the file.
        folder: Where its imports are looked for. If it is None, imports are refused.
    """

    text: str
    name: str
    folder: Path | None
    encoding: str | None = None  # The encoding of the files that it imports.
    # The real paths along the chain of imports that led to this file. They reveal a cycle.
    ancestors: tuple[Path, ...] = ()
    starts: tuple[str, ...] = ()  # The rules that the user wants to start from.
    # All the files of one grammar share these two.
    imports: Imports = Factory(Imports)
    _lengths: list[int] = Factory(list)  # The length of the text of each import so far.
    # A saved parser holds all its files as one text, to which the limits of one file do not apply.
    _is_merged: bool = False

    @property
    def document(self) -> Document:
        return (MergedDocument if self._is_merged else Document)(self.text, self.name)

    def has(self, path: str) -> bool:
        """Whether an import of this path would find a file."""
        return self.folder is not None and self.imports.find(self.folder / path) is not None

    def open(self, path: str, place: Span) -> GrammarFile:
        """Reads the file that an import names. Errors are shown at `place`."""
        if self.folder is None:
            message = "a grammar given as text cannot import files, unless it is given a folder"
            raise grammar_error("import", message, place)
        target = self.folder / path
        real_path = self.imports.find(target)
        if real_path is None:
            raise grammar_error("import", f"there is no file {source.escape(str(target))}", place)
        if real_path in self.ancestors:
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
        self.imports.texts[str(real_path)] = text
        ancestors = (*self.ancestors, real_path)
        return evolve(self, text=text, name=name, folder=target.parent, ancestors=ancestors)

    def import_grammar(self, path: str, place: Span) -> Definitions | None:
        """The definitions in another file, in any format, or None if it was imported before."""
        already_imported = set(self.imports.texts)
        file = self.open(path, place)
        real_path = file.ancestors[-1]
        return None if str(real_path) in already_imported else read_definitions(file, None)


def detect_format(name: str, text: str) -> str:
    """Chooses a format by the file's extension, or else by its content.

    A `.txt` file may hold any of the formats, so its content decides.
    """
    extension = Path(name).suffix.lower()
    by_extension = _FORMAT_BY_EXTENSION.get(extension, extension[1:])
    if by_extension in plugins.names("lrkit.formats") and extension != ".txt":
        return by_extension
    if re.match(r"\s*\{", text):
        return "json"
    if re.search(r"(?:^|[\r\n])%%", text):
        return "yacc"
    first_line = re.search(_FIRST_LINE, text)
    if first_line and re.match(_ARROW_HEAD, first_line[1]):
        return "arrow"
    # A definition in `.lr` has a ":" or a "=", and ends with a ";".
    before_last_semicolon, _, _ = text.rpartition(";")
    has_lr_definition = re.search("[:=]", before_last_semicolon)
    return "arrow" if extension == ".txt" and not has_lr_definition else "lr"


def _check_length(length: int, place: Span) -> None:
    if length > MAX_GRAMMAR_LENGTH:
        message = f"the grammar is longer than the limit of {MAX_GRAMMAR_LENGTH:,} characters"
        raise grammar_error("limit", message, place)


def read_definitions(file: GrammarFile, format: str | None) -> Definitions:
    """Reads a file in the given format, or in the one that is detected."""
    if not file._is_merged:
        _check_length(len(file.text), Span(file.name, 0, 0, 1, 1))
    format = format or detect_format(file.name, file.text)
    result = plugins.load("lrkit.formats", format)(file)
    # A third-party reader returns the grammar as `.lr` text, since Definitions is not public.
    if isinstance(result, str):
        return read_definitions(evolve(file, text=result, name=f"{file.name} (as .lr)"), "lr")
    if not isinstance(result, Definitions):
        raise plugins.broken_plugin_error("lrkit.formats", format, "it returned no text")
    return result
