"""`lrkit parse` parses files, in one process or in several, and prints their trees and errors."""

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
from lrkit._copied.terminal import EXIT_BAD_CALL, EXIT_BAD_INPUT, EXIT_OK, source_of, wants_colour
from lrkit.cli.batch import FileProgress, count_processes, find_files
from lrkit.cli.options import CommonOptions, as_diagnostic, common_options


class FileResult(NamedTuple):
    """What came of parsing one file."""

    status: int  # An exit status. The command ends with the highest of any file.
    errors: Sequence[lrkit.Diagnostic]
    output: str = ""  # The rendered tree, unless it has been written already.


class ParseJob(NamedTuple):
    """How to parse and print each file. Every worker process gets a copy."""

    parser: lrkit.Parser
    encoding: str | None
    format: str | None  # None prints no tree.
    depth: int | None
    colour: bool
    titled: bool  # Whether each tree has its file's name above it.

    def run(self, file: str, output: TextIO) -> FileResult:
        """Parses a file, and writes its tree to `output`."""
        source, name = source_of(file)
        try:
            # `find_files` leaves a folder in the list if it is empty, or cannot be read.
            if file != "-" and os.path.isdir(file) and os.access(file, os.R_OK):
                raise lrkit.SourceError("there is no file to parse in this folder", name)
            tree = self.parser.parse(source, name=name, encoding=self.encoding, recover=True)
        except lrkit.SourceError as error:
            return FileResult(EXIT_BAD_CALL, [as_diagnostic(error)])
        except MemoryError:
            return FileResult(
                EXIT_BAD_CALL, [as_diagnostic(lrkit.SourceError("out of memory", name))]
            )
        if self.format:
            if self.titled:
                output.write(f"==> {escape(name)} <==\n")
            tree.write(output, self.format, depth=self.depth, colour=self.colour)
        return FileResult(EXIT_BAD_INPUT if tree.errors else EXIT_OK, tree.errors)

    def run_buffered(self, file: str) -> FileResult:
        """Parses a file, and returns its rendered tree in the result."""
        output = io.StringIO()
        return self.run(file, output)._replace(output=output.getvalue())


@click.command()
@common_options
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
    "--jobs",
    "-j",
    type=click.IntRange(0),
    default=1,
    help="How many processes to use; 0 starts one per core.",
)
@click.option(
    "--include",
    metavar="GLOB",
    multiple=True,
    help="In folders, parse only the files that match, such as '*.c'.",
)
def parse(
    files: tuple[str, ...],
    format: str,
    depth: int | None,
    quiet: bool,
    jobs: int,
    include: tuple[str, ...],
    **common: Any,
) -> None:
    """Parse each FILE, or each file in a folder, and print its tree and its errors."""
    options = CommonOptions(**common)
    parser = options.load_parser()
    paths = find_files(files, include)
    job = ParseJob(
        parser,
        options.encoding,
        format=None if quiet else format,
        depth=depth,
        colour=wants_colour(sys.stdout),
        titled=len(paths) > 1 and format == "text",
    )
    processes = count_processes(jobs, len(paths))
    progress = FileProgress(len(paths))
    if processes > 1 and "-" not in paths:  # Only this process can read standard input.
        from lrkit.cli.workers import map_in_processes

        results = map_in_processes(job.run_buffered, paths, processes)
    elif progress.visible:  # The count must be erased before a tree is printed.
        results = (job.run_buffered(path) for path in paths)
    else:
        results = (job.run(path, sys.stdout) for path in paths)
    status = EXIT_OK
    try:
        with closing(results):
            for result in results:
                progress.erase()
                sys.stdout.write(result.output)
                options.report(result.errors)
                status = max(status, result.status)
                progress.advance()
    finally:
        progress.erase()
    sys.exit(status)
