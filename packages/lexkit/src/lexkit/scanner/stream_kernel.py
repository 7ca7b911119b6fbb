"""One pass over one text. It joins the stages of scanning, and gives offsets in the original text.

A short text costs little more than the set-up here, so this module is compiled too, with the types
in stream_kernel.pxd.
"""

from __future__ import annotations

from array import array
from typing import Any

from lexkit._copied import arguments, native
from lexkit.scanner.compiled import CompiledLexer
from lexkit.scanner.indent_kernel import Indenter, IndentRules
from lexkit.scanner.match_kernel import LoadedTables
from lexkit.scanner.problems import Problem, find_problems
from lexkit.scanner.records import NO_FRAME, ModeChange, ModeFrame, RecordedMatch, Records, Scan
from lexkit.scanner.scan_kernel import Scanner
from lexkit.scanner.splices import SplicedText, remove_splices
from lexkit.scanner.tables import END

CHARACTERS_BETWEEN_SIGNALS = 1 << 21  # `read_all` looks for Ctrl-C this often.
TOKENS_PER_RELEASE = 256  # If a token needed the GIL, it releases that again within so many more.

_NO_SPLICES = SplicedText("", array("i"), array("i", [0]), "")


class LoadedLexer:
    """A lexer in the form that the kernels read, made once for all its streams.

    Attributes:
        comment_kinds: For each contestant, its kind if it is skipped, and else None.
    """

    def __init__(self, lexer: CompiledLexer) -> None:
        self.lexer = lexer
        self.tables = LoadedTables(lexer.tables)
        self.indent_rules = None
        if lexer.indentation:
            self.indent_rules = IndentRules(lexer.indentation, lexer.kinds)
        self.splice = lexer.splice
        # The word guards have no rule, and their index is the one after the last.
        by_rule = [rule.kind if rule.skip else None for rule in lexer.rules] + [None]
        self.comment_kinds = [by_rule[index] for index in lexer.tables.rule_indices]

    def open(
        self, text: str, from_file: bool, keep_trivia: bool = False, needs_arrays: bool = False
    ) -> Stream:
        """Starts a pass over a text.

        Args:
            text: The text to scan.
            from_file: Whether the text was decoded from bytes. It may then have any kind of line
                end, and a lone surrogate in it stands for a byte that is not UTF-8.
            keep_trivia: Whether skipped matches become tokens too. Indentation is then ignored.
            needs_arrays: Whether the columns must be arrays. Otherwise long ones are views.
        """
        if type(text) is not str:
            text = arguments.text(text, "text")
        stream = Stream.__new__(Stream)
        stream.begin(self, text, from_file, keep_trivia, needs_arrays)
        return stream

    def __reduce__(self) -> tuple[Any, ...]:
        return LoadedLexer, (self.lexer,)


def read_token(stream: Stream, context: int, gil: Any) -> int:
    """Reads one token. A parser's compiled driver calls this directly, with or without the GIL."""
    if stream.is_reading or not 0 <= context < stream.scanner.tables.context_count:
        stream.refuse_to_read(context)
    stream.scanner.gil = gil
    stream.is_reading = True
    try:
        if stream.indenter is None:
            return stream.scanner.read(context)
        return stream.indenter.read(context)
    finally:
        stream.is_reading = False


class Stream:
    """Reads tokens on demand, and tells of the comments and the errors that it has passed.

    This is the `TokenStream` of lrkit's protocols, and `Lexer.tokenize` is built on it too.

    Attributes:
        spliced: What was removed from the text before scanning. Its own `text` is not used.
        file_text: The original text if it may hold bytes that are not UTF-8, and otherwise None.
        indenter: The last stage, or None if that is the scanner.
        is_reading: Whether a scan is under way, which a backend or another thread must not disturb.
    """

    __reader__ = native.offer_reader(read_token)

    def begin(
        self, loaded: LoadedLexer, text: str, from_file: bool, keep_trivia: bool, needs_arrays: bool
    ) -> None:
        self.loaded = loaded
        self.file_text = text if from_file and _has_surrogates(text) else None
        self.spliced = _NO_SPLICES
        self.has_cuts = False
        self.is_reading = False
        if loaded.splice or (from_file and "\r" in text) or (text and text[0] == "\ufeff"):
            keep_crlf = loaded.lexer.mentions_carriage_return
            self.spliced = remove_splices(text, loaded.splice, from_file, keep_crlf)
            self.has_cuts = len(self.spliced.cuts) > 0
            text = self.spliced.text
        if text and text[len(text) - 1] == "\x1a":  # A closing Ctrl-Z is dropped.
            text = text[: len(text) - 1]
        self.gil = native.new_gil()
        self.scanner = Scanner.__new__(Scanner)
        self.scanner.start(loaded.tables, text, keep_trivia, needs_arrays)
        self.indenter: Indenter = None  # type: ignore[assignment]
        if loaded.indent_rules is not None and not keep_trivia:
            self.indenter = Indenter.__new__(Indenter)
            self.indenter.begin(self.scanner, loaded.indent_rules)

    @property
    def count(self) -> int:
        """How many tokens have been read."""
        return self.scanner.count

    @property
    def kinds(self) -> array[int]:
        """The column of kinds. Past `count` it holds any values."""
        return self.scanner.kind_array

    def read(self, context: int) -> int:
        """Reads one more token among the candidates of `context`, and returns its kind."""
        return read_token(self, context, native.refer_to(self.gil))

    def __drop_empty_lines__(self) -> None:
        """lrkit calls this before the first read, for a text that Lark's way of indenting refuses."""
        if self.indenter is not None:
            self.indenter.drops_empty_lines = True

    def refuse_to_read(self, context: int) -> None:
        self._check_idle()
        raise IndexError(f"the lexer has no context {context}")

    def _check_idle(self) -> None:
        if self.is_reading:
            raise RuntimeError("the stream is in the middle of reading")

    def read_all(self) -> None:
        """Reads the rest of the text. The last token is the end of input."""
        self._check_idle()
        count = self.scanner.count
        if not count or self.scanner.kinds[count - 1] != END:
            self._read_without_gil()

    def _read_without_gil(self) -> None:
        gil = self.scanner.gil = native.refer_to(self.gil)
        self.is_reading = True
        try:
            self._read_to_end()
        finally:
            native.hold_gil(gil)
            self.is_reading = False

    def _read_to_end(self) -> None:
        signals_at = 0
        kind = -1
        while kind != END:
            if self.scanner.position >= signals_at:
                signals_at = self.scanner.position + CHARACTERS_BETWEEN_SIGNALS
                if kind >= 0:
                    native.check_signals()
                native.release_gil(self.scanner.gil, self.scanner.length - self.scanner.position)
            native.release_gil_again(self.scanner.gil)
            if self.indenter is None:
                kind = self.scanner.read_many(TOKENS_PER_RELEASE)
            else:
                for _ in range(TOKENS_PER_RELEASE):
                    kind = self.indenter.read(0)
                    if kind == END:
                        break

    def rewind(self, count: int) -> None:
        """Forgets all tokens but the first `count`, and all that was skipped after them."""
        self._check_idle()
        if not 0 <= count <= self.scanner.count:
            raise IndexError(f"cannot rewind to token {count}")
        if self.indenter is None:
            self.scanner.go_back(count, self.scanner.end_of_tokens(count))
        else:
            self.indenter.rewind(count)

    def _check_index(self, index: int) -> None:
        self._check_idle()
        if not 0 <= index < self.scanner.count:
            raise IndexError(f"token {index} has not been read")

    def spelling(self, index: int) -> str:
        """The text of a token, without its splices."""
        self._check_index(index)
        return self.scanner.text[self.scanner.starts[index] : self.scanner.ends[index]]

    def __whole__(self) -> tuple[int, array[int], tuple[array[int], array[int]], bool]:
        """Does `read_all`, and gives in one call what a parse of a short text would ask for in five.

        That is `count`, `kinds`, `spans()`, and whether there are surely no trivia and no problems.
        """
        self.read_all()
        is_plain = not (self.scanner.recorded.length or self._may_have_problems())
        return self.scanner.count, self.scanner.kind_array, self.spans(), is_plain

    def __spellings__(self) -> tuple[str, array[int], array[int]]:
        """A text, and the starts and ends of each `spelling` in it. They hold until the next read."""
        return self.scanner.text, self.scanner.start_array, self.scanner.end_array

    def span(self, index: int) -> tuple[int, int]:
        """The start and end of a token."""
        self._check_index(index)
        return self._original_span(self.scanner.starts[index], self.scanner.ends[index])

    def _original_span(self, start: int, end: int) -> tuple[int, int]:
        return self.spliced.original_span(start, end) if self.has_cuts else (start, end)

    def spans(self) -> tuple[array[int], array[int]]:
        """The columns of starts and ends. Past `count` they hold any values."""
        self._check_idle()
        if not self.has_cuts:
            return self.scanner.start_array, self.scanner.end_array
        # The scanner still needs its own offsets, so these go into new columns.
        starts = native.new_ints(self.scanner.count)
        ends = native.new_ints(self.scanner.count)
        self._restore_offsets(native.ints(starts), native.ints(ends))
        return starts, ends

    def take_columns(self) -> tuple[array[int], array[int], array[int]]:
        """Hands over the kinds, starts and ends of all tokens but the last, and starts again.

        The stream must have been opened with `needs_arrays`.
        """
        columns = (self.scanner.kind_array, *self.spans())
        count = self.scanner.count - 1
        self.rewind(0)
        self.scanner.new_columns(4)
        for column in columns:
            del column[count:]
        return columns

    def _restore_offsets(self, starts: array[int], ends: array[int]) -> None:
        """Does what `SplicedText.original_span` does, for all the tokens."""
        cuts = native.ints(self.spliced.cuts)
        shifts = native.ints(self.spliced.shifts)
        cut_count = len(self.spliced.cuts)
        original = self.spliced.original
        passed = 0  # How many cuts lie before the offset in hand.
        for index in range(self.scanner.count):
            start = self.scanner.starts[index]
            end = self.scanner.ends[index]
            # A token starts after a cut at its start, and ends before a cut at its end. A token of
            # no width cannot do both, and stays before the cut.
            while passed < cut_count and cuts[passed] < start + (start < end):
                passed += 1
            starts[index] = offset = start + shifts[passed]
            is_after_cut = start < end and passed > 0 and cuts[passed - 1] == start
            if is_after_cut and original[offset] == "\n" and original[offset - 1] == "\r":
                starts[index] -= 1
            while passed < cut_count and cuts[passed] < end:
                passed += 1
            ends[index] = end + shifts[passed]
            native.poll(index)

    def trivia(self) -> list[tuple[str, int, int]]:
        """The kind, start and end of everything skipped but blanks."""
        self._check_idle()
        return self._comments()

    def _comments(self) -> list[tuple[str, int, int]]:
        comments = []
        recorded = self.scanner.recorded.items
        for match in range(0, self.scanner.recorded.length, 3):  # Each is a `RecordedMatch`.
            contestant = recorded[match + 2]
            kind = self.loaded.comment_kinds[contestant] if contestant >= 0 else None
            if kind is not None:
                start, end = self._original_span(recorded[match], recorded[match + 1])
                comments.append((kind, start, end))
            native.poll(match)
        return comments

    def problems(self, limit: int | None = None, *, for_parser: bool = True) -> list[Problem]:
        """The lexical errors so far, in order: the first `limit` of them, or all.

        With `for_parser`, an open mode is left out if the parser will report the missing closer.
        """
        self._check_idle()
        if not self._may_have_problems():
            return []
        lexer = self.loaded.lexer
        return find_problems(lexer, self._scan(), self.spliced, self.file_text, limit, for_parser)

    def _may_have_problems(self) -> bool:
        return (
            self.scanner.may_have_errors
            or self.scanner.top_frame != NO_FRAME
            or self.file_text is not None
            or (self.indenter is not None and self.indenter.misaligned.length > 0)
        )

    def _scan(self) -> Scan:
        scanner = self.scanner
        misaligned = [] if self.indenter is None else native.to_array(self.indenter.misaligned)
        return Scan(
            text=scanner.text,
            position=scanner.position,
            kinds=scanner.kind_array,
            starts=scanner.start_array,
            ends=scanner.end_array,
            token_count=scanner.count,
            may_have_errors=scanner.may_have_errors,
            recorded=Records(RecordedMatch, native.to_array(scanner.recorded)),
            frames=Records(ModeFrame, native.to_array(scanner.frames)),
            top_frame=scanner.top_frame,
            mode_changes=Records(ModeChange, native.to_array(scanner.mode_changes)),
            misaligned=misaligned[1::2],
        )


def _has_surrogates(text: str) -> bool:
    if text.isascii():
        return False
    try:
        text.encode()
    except UnicodeEncodeError:
        return True
    return False


native.seal(globals())
