"""One pass over one text. It joins the stages of scanning, and gives offsets in the original text."""

from __future__ import annotations

from array import array
from itertools import islice

from lexkit.scanner.compiled import CompiledLexer
from lexkit.scanner.indent_kernel import Indenter
from lexkit.scanner.problems import (
    Problem,
    misaligned_lines,
    recorded_errors,
    unclosed_modes,
    with_encoding_errors,
)
from lexkit.scanner.scan_kernel import Scanner
from lexkit.scanner.splices import remove_splices


class Stream:
    """Reads tokens on demand, and tells of the comments and the errors that it has passed.

    This is the `TokenStream` of lrkit's protocols, and `Lexer.tokenize` is built on it too.

    Args:
        lexer: The lexer to run.
        text: The text to scan.
        from_file: Whether the text was decoded from bytes. It may then have any kind of line end,
            and a lone surrogate in it stands for a byte that is not UTF-8.
        keep_trivia: Whether skipped matches become tokens too. Indentation is then ignored.
    """

    def __init__(
        self, lexer: CompiledLexer, text: str, from_file: bool, keep_trivia: bool = False
    ) -> None:
        self._lexer = lexer
        self._original = text
        self._from_file = from_file
        self._spliced = remove_splices(
            text, lexer.splice, from_file, lexer.mentions_carriage_return
        )
        self._scanner = Scanner(lexer.tables, self._spliced.text, keep_trivia)
        self._last_stage: Scanner | Indenter = self._scanner
        if lexer.indentation and not keep_trivia:
            kind_numbers = {kind: number for number, kind in enumerate(lexer.kinds)}
            self._last_stage = Indenter(self._scanner, lexer.indentation, kind_numbers)
        # A parser may call these for each token, so they lead straight to the kernel.
        self.read = self._last_stage.read
        self.read_all = self._last_stage.read_all
        self.rewind = self._last_stage.rewind
        self.spelling = self._last_stage.spelling

    @property
    def count(self) -> int:
        """How many tokens have been read."""
        return self._last_stage.count

    @property
    def kinds(self) -> array[int]:
        """The column of kinds. It may be longer than `count`."""
        return self._last_stage.kinds

    def span(self, index: int) -> tuple[int, int]:
        """The start and end of a token."""
        stage = self._last_stage
        return self._spliced.original_span(stage.starts[index], stage.ends[index])

    def spans(self) -> tuple[array[int], array[int]]:
        """The columns of starts and ends. They may be longer than `count`."""
        starts, ends = self._last_stage.starts, self._last_stage.ends
        if self._spliced.cuts:
            # The kernel still needs its own offsets, so copies are changed.
            starts, ends = starts[: self.count], ends[: self.count]
            self._spliced.restore_columns(starts, ends, self.count)
        return starts, ends

    def trivia(self) -> list[tuple[str, int, int]]:
        """The kind, start and end of everything skipped but blanks."""
        rules = self._lexer.rules
        rule_indices = self._lexer.tables.rule_indices
        comments = [
            (rule.kind, match.start, match.end)
            for match in self._scanner.recorded
            if match.contestant >= 0 and (rule := rules[rule_indices[match.contestant]]).skip
        ]
        if self._spliced.cuts:
            original_span = self._spliced.original_span
            return [(kind, *original_span(start, end)) for kind, start, end in comments]
        return comments

    def problems(self, limit: int | None = None, *, for_parser: bool = True) -> list[Problem]:
        """The lexical errors so far, in order: the first `limit` of them, or all.

        With `for_parser`, an open mode is left out if the parser will report the missing closer.
        """
        lexer = self._lexer
        scanner = self._scanner
        problems = [
            *islice(recorded_errors(lexer, scanner), limit),
            *unclosed_modes(lexer, scanner, for_parser),
        ]
        if isinstance(self._last_stage, Indenter):
            problems += misaligned_lines(self._last_stage)
        if self._from_file and not self._original.isascii():
            problems = with_encoding_errors(problems, lexer, scanner, self._spliced, self._original)
        in_order = sorted(
            (*self._spliced.original_span(start, end), code, message)
            for start, end, code, message in problems
        )
        return in_order[:limit]
