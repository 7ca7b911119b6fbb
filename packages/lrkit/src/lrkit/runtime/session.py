"""One parse of one input: a driver, joined to a stream of tokens."""

from __future__ import annotations

from lrkit.diagnostics import Document, ParseError
from lrkit.protocols import TokenStream
from lrkit.runtime.driver_kernel import Driver
from lrkit.runtime.given import GivenTokens
from lrkit.runtime.log import ACCEPTED, END, INSERT, PAUSED, SHIFT, SKIP
from lrkit.runtime.program import Program

_SPARE_ENDS = 64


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
        driver = self.driver
        # A rule may name the end of input, and then the driver needs more of them.
        outcome = driver.run(3 * len(self.document.text) + self.stream.count + _SPARE_ENDS)
        for _ in range(_SPARE_ENDS if outcome == PAUSED else 0):
            if (outcome := driver.step(END, INSERT)) != PAUSED:
                break
            self.repaired = True
        return outcome == ACCEPTED

    def parse_strictly(self) -> None:
        accepted = self.advance()
        problems = self.stream.problems()
        if problems or not accepted:
            from lrkit.runtime.messages import first_error

            raise ParseError(first_error(self, accepted, problems))

    def tokens(self) -> list[tuple[int, int, int]]:
        """The terminal, start and end of every token, as the parser took it if it got that far."""
        stream, driver = self.stream, self.driver
        taken = (entry for entry in driver.log_array[: driver.logged] if entry < 0)
        kinds = [~entry >> 2 for entry in taken if ~entry & 3 in (SHIFT, SKIP)] + [driver.lookahead]
        if driver.contextual and driver.lookahead != END and not isinstance(stream, GivenTokens):
            stream.read_all()
        kinds += stream.kinds[len(kinds) : stream.count]
        return list(zip(kinds, *stream.spans(), strict=False))
