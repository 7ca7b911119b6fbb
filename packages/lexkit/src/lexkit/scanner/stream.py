"""One pass over one text: tokens on demand, then comments and errors, all in original offsets."""

from __future__ import annotations

import re
from array import array
from bisect import bisect_right
from collections.abc import Iterator
from itertools import islice, pairwise

from lexkit._copied.source import describe_character, describe_undecodable, quote
from lexkit.scanner import tables
from lexkit.scanner.compiled import CompiledLexer, matches_exactly
from lexkit.scanner.indent_kernel import Layout
from lexkit.scanner.scan_kernel import Scanner
from lexkit.scanner.splices import make_view

Problem = tuple[int, int, str, str]  # start, end, code, message

_UNDECODABLE = "[\udc80-\udcff]"


class Stream:
    def __init__(
        self, lexer: CompiledLexer, text: str, from_file: bool, keep_trivia: bool = False
    ) -> None:
        self._lexer = lexer
        self._original = text
        self._from_file = from_file
        self._view = make_view(text, lexer.splice, from_file, lexer.mentions_carriage_return)
        self._scanner = Scanner(lexer.tables, self._view.text, keep_trivia)
        self._top: Scanner | Layout = self._scanner
        if lexer.indentation and not keep_trivia:
            numbers = {kind: number for number, kind in enumerate(lexer.kinds)}
            self._top = Layout(self._scanner, lexer.indentation, numbers)
        self.read, self.read_all, self.rewind = self._top.read, self._top.read_all, self._top.rewind
        self.spelling = self._top.spelling

    @property
    def count(self) -> int:
        return self._top.count

    @property
    def kinds(self) -> array[int]:
        return self._top.kinds

    def span(self, index: int) -> tuple[int, int]:
        return self._view.span(self._top.starts[index], self._top.ends[index])

    def spans(self) -> tuple[array[int], array[int]]:
        """The start and end columns. They may be longer than `count`."""
        starts, ends = self._top.starts, self._top.ends
        if self._view.cuts:
            starts, ends = starts[: self.count], ends[: self.count]
            self._view.restore(starts, ends, self.count)
        return starts, ends

    def trivia(self) -> list[tuple[str, int, int]]:
        """The kind, start and end of everything skipped but blanks."""
        rules, owners = self._lexer.rules, self._lexer.tables.owners
        found = [
            (rule.kind, start, end)
            for _, winner, start, end in self._scanner.notes
            if winner >= 0 and (rule := rules[owners[winner]]).skip
        ]
        if self._view.cuts:
            return [(kind, *self._view.span(start, end)) for kind, start, end in found]
        return found

    def problems(self, limit: int | None = None) -> list[Problem]:
        """The lexical errors so far, in order: the first so many, or all."""
        return self._problems(for_parser=True, limit=limit)[:limit]

    def _problems(self, for_parser: bool, limit: int | None = None) -> list[Problem]:
        found = [*islice(self._noted(), limit), *self._unclosed(for_parser)]
        if isinstance(self._top, Layout):
            message = "this line's indentation matches no enclosing block"
            found += [(at, at, "indentation", message) for _, at in self._top.misaligned]
        if self._from_file and not self._original.isascii():
            misread = list(self._undecodable())
            places = [start for start, *_ in misread]
            reported = set(places)
            found = [
                p for p in found if bisect_right(places, p[0] - 1) == bisect_right(places, p[1] - 1)
            ]
            found += misread
            found += (p for p in self._doubtful_splices() if p[0] not in reported)
        return sorted((*self._view.span(start, end), code, why) for start, end, code, why in found)

    def _noted(self) -> Iterator[Problem]:
        rules, owners, text = self._lexer.rules, self._lexer.tables.owners, self._view.text
        for _, winner, start, end in self._scanner.notes if self._scanner.faulty else ():
            if winner == tables.UNMATCHED:
                code = self._lexer.unmatched_code
                yield start, end, code, self._describe_junk(text[start:end])
            elif winner == tables.TIMED_OUT:
                message = "a pattern takes too long to match here, so the rest is not scanned"
                yield start, start + 1, "timeout", message
            elif (rule := rules[owners[winner]]).error is not None:
                why = rule.error(text[start:end]) if callable(rule.error) else rule.error
                if why is not None or not (rule.keep or rule.skip):
                    yield (
                        start,
                        end,
                        rule.code or "malformed-token",
                        why or f"malformed {rule.kind}",
                    )

    def _describe_junk(self, junk: str) -> str:
        odd = next((c for c in junk if not c.isascii()), None)
        if junk[0] in "\"'`" and (kind := self._lexer.kind_opened_by(junk[0])):
            return f"the {kind} that starts here is malformed or never closed"
        if odd or len(junk) == 1:
            return describe_character(odd or junk)
        return f"unexpected {quote(junk)}"

    def _unclosed(self, for_parser: bool) -> Iterator[Problem]:
        """Modes left open. A parser will miss the closer itself, unless it is trivia."""
        scanner = self._scanner
        changes = scanner.mode_changes if scanner.faulty else []
        left_open = [before[1] for before, after in pairwise(changes) if after[2]]
        stack = scanner.mode_stack() if scanner.position >= scanner.length else None
        while stack and (stack[0] == 0 or self._lexer.line_end_leaves(stack[0])):
            stack = stack[3]
        left_open += [stack] if stack else []
        trivia = {note[2] for note in scanner.notes} if left_open and for_parser else ()
        for _, start, end, *_ in left_open:
            if not for_parser or start in trivia:
                opener = quote(self._view.text[start:end])
                yield start, end, "unclosed", f"{opener} is never closed"

    def _undecodable(self) -> Iterator[Problem]:
        """Bytes that are not UTF-8 and lie outside comments: one error a token."""
        text, scanner = self._view.text, self._scanner
        search = re.compile(_UNDECODABLE).search
        found = search(text, 0, scanner.position)
        while found:
            index = bisect_right(scanner.starts, found.start(), 0, scanner.count) - 1
            resume = found.end()
            if index >= 0 and found.start() < scanner.ends[index]:
                start, resume = scanner.starts[index], scanner.ends[index]
                code = self._lexer.without_comments(scanner.kinds[index], text[start:resume])
                if bad := search(code):
                    at = start + bad.start()
                    yield at, at + 1, "encoding", describe_undecodable(bad[0])
            found = search(text, resume, scanner.position)

    def _doubtful_splices(self) -> Iterator[Problem]:
        """In GBK or Shift JIS a character can end in the byte of a backslash."""
        text, splice = self._view.text, self._lexer.splice
        for index, cut in enumerate(self._view.cuts):
            if splice and "\udc80" <= text[cut - 1 : cut] <= "\udcff":
                spliced = re.compile(splice).match(self._original, cut + self._view.shifts[index])
                if spliced and not self._inside_block_comment(cut):
                    why = (
                        describe_undecodable(text[cut - 1]) + ", or the line seems to be continued"
                    )
                    yield cut - 1, cut, "encoding", why

    def _inside_block_comment(self, offset: int) -> bool:
        """Whether a comment runs over `offset`, and would do so with a line end there too."""
        notes, text = self._scanner.notes, self._view.text
        index = bisect_right(notes, offset - 1, key=lambda note: note[2]) - 1
        if index < 0 or notes[index][1] < 0 or notes[index][3] <= offset:
            return False
        _, winner, start, end = notes[index]
        # The comment's two ends are enough to tell, and keep a long one from costing more.
        head, tail = text[start : min(start + 200, offset)], text[max(end - 200, offset) : end]
        rule = self._lexer.rules[self._lexer.tables.owners[winner]]
        return rule.skip and matches_exactly(rule, f"{head}\n{tail}")
