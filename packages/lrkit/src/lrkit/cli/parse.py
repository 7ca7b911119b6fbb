"""`lrkit parse`."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence
from contextlib import closing
from typing import Any, NamedTuple, TextIO

import click

import lrkit
from lrkit._copied.source import escape
from lrkit._copied.terminal import BAD_CALL, BAD_INPUT, CLEAN, source_of, wants_colour
from lrkit.cli import batch
from lrkit.cli.options import Setup, grammar_options, unreadable


class Outcome(NamedTuple):
    status: int
    errors: Sequence[lrkit.Diagnostic]
    output: str = ""


class Job(NamedTuple):
    parser: lrkit.Parser
    encoding: str | None
    format: str | None  # None for no tree
    depth: int | None
    colour: bool
    titled: bool

    def run(self, file: str, output: TextIO) -> Outcome:
        source, name = source_of(file)
        try:
            if file != "-" and os.path.isdir(file) and os.access(file, os.R_OK):
                raise lrkit.SourceError("there is no file to parse in this folder", name)
            tree = self.parser.parse(source, name=name, encoding=self.encoding, recover=True)
        except lrkit.SourceError as error:
            return Outcome(BAD_CALL, [unreadable(error)])
        except MemoryError:
            return Outcome(BAD_CALL, [unreadable(lrkit.SourceError("out of memory", name))])
        if self.format:
            output.write(f"==> {escape(name)} <==\n" * self.titled)
            tree.write(output, self.format, depth=self.depth, colour=self.colour)
        return Outcome(BAD_INPUT if tree.errors else CLEAN, tree.errors)

    def gather(self, file: str) -> Outcome:
        output = io.StringIO()
        return self.run(file, output)._replace(output=output.getvalue())


@click.command()
@grammar_options
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option(
    "--format",
    metavar="NAME",
    default="text",
    help="text (default), sexp, json, postorder, dot, svg or a plugin's.",
)
@click.option("--depth", type=click.IntRange(0), help="Leave out nodes deeper than this.")
@click.option("--quiet", "-q", is_flag=True, help="Print no tree, only errors.")
@click.option(
    "--jobs", "-j", type=click.IntRange(0), default=1, help="Processes; 0 for one a core."
)
@click.option(
    "--include", metavar="GLOB", multiple=True, help="In folders, only such names, as in '*.c'."
)
def parse(
    files: tuple[str, ...],
    format: str,
    depth: int | None,
    quiet: bool,
    jobs: int,
    include: tuple[str, ...],
    **rest: Any,
) -> None:
    """Parse each FILE, or each file in a folder, and print its tree and its errors."""
    setup = Setup(**rest)
    parser, paths = setup.load(), batch.find_files(files, include)
    titled = len(paths) > 1 and format == "text"
    job = Job(
        parser, setup.encoding, None if quiet else format, depth, wants_colour(sys.stdout), titled
    )
    jobs = min(jobs or os.cpu_count() or 1, len(paths))
    counter, status = batch.Counter(len(paths)), CLEAN
    if jobs > 1 and "-" not in paths:
        from lrkit.cli.workers import in_processes

        outcomes: Any = in_processes(job.gather, paths, jobs)
    else:
        outcomes = (job.gather(p) if counter.active else job.run(p, sys.stdout) for p in paths)
    try:
        with closing(outcomes):
            for outcome in outcomes:
                counter.clear()
                sys.stdout.write(outcome.output)
                setup.report(outcome.errors)
                status = max(status, outcome.status)
                counter.step()
    finally:
        counter.clear()
    sys.exit(status)
