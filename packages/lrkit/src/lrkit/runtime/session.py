"""One parse of one input: a driver, joined to a stream of tokens."""

from __future__ import annotations

import sys

from lrkit.diagnostics import Document, ParseError
from lrkit.protocols import TokenStream
from lrkit.runtime.driver_kernel import Driver
from lrkit.runtime.given import GivenTokens
from lrkit.runtime.log import ACCEPTED
from lrkit.runtime.program import Program


class Session:
    def __init__(
        self, program: Program, start: int, stream: TokenStream | GivenTokens, document: Document
    ) -> None:
        self.program, self.start, self.stream, self.document = program, start, stream, document
        contexts = None
        if not isinstance(stream, GivenTokens):
            contexts = program.contexts
            if contexts is None:
                stream.read_all()
        self.driver = Driver(program.table, start, stream.count)
        self.driver.attach(stream, contexts)
        self.repaired = False  # whether the log has more than shifts and reductions

    def advance(self) -> bool:
        """Parses as far as it can, and says whether that was to the end."""
        return self.driver.run(sys.maxsize) == ACCEPTED

    def parse_strictly(self) -> None:
        accepted = self.advance()
        problems = self.stream.problems()
        if problems or not accepted:
            from lrkit.runtime.messages import first_error

            raise ParseError(first_error(self, accepted, problems))
