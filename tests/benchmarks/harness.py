"""Times jobs beside their peers, and prints the ratios."""

import gc
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from importlib.util import find_spec
from itertools import repeat
from typing import NamedTuple

ROUNDS = 5


class Row(NamedTuple):
    job: str
    ours: str = ""
    peer: str = ""
    ratio: str = ""


def optional(name):
    """A peer's module, or None if it is not installed."""
    return import_module(name) if find_spec(name) else None


def seconds(job):
    """One run, with the collector off for everyone, as timeit has it."""
    gc.collect()
    gc.disable()
    try:
        start = time.perf_counter()
        result = job()
        elapsed = time.perf_counter() - start
        del result
        return elapsed
    finally:
        gc.enable()


def best(*jobs, rounds=ROUNDS):
    """The least time of each job. They take turns, so that noise falls on all alike."""
    times = [[seconds(job) for job in jobs] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def in_new_process(module, *arguments, text=""):
    """The numbers that a module of this folder prints, given the text as its input."""
    command = [sys.executable, "-m", f"tests.benchmarks.{module}", *map(str, arguments)]
    done = subprocess.run(command, input=text.encode(), capture_output=True, check=True)
    return [float(word) for word in done.stdout.split()]


def speed(size, elapsed):
    rate = size / elapsed / 1e6
    return f"{rate:.0f} MB/s" if rate >= 20 else f"{rate:.2f} MB/s"


def duration(elapsed):
    for unit, scale in (("s", 1), ("ms", 1e3), ("µs", 1e6)):
        if elapsed * scale >= 1 or unit == "µs":
            return f"{elapsed * scale:.3g} {unit}"


def ratio_row(job, size, ours, peer, theirs):
    """`ours` and `theirs` are seconds. They are shown as speeds if there is a `size` in bytes."""
    mine, other = (speed(size, each) if size else duration(each) for each in (ours, theirs))
    ratio = theirs / ours
    return Row(job, mine, f"{peer} {other}", f"{ratio:.0f}×" if ratio >= 20 else f"{ratio:.2f}×")


def race(job, size, ours, peers, rounds=ROUNDS, calls=1):
    """A row for each peer, given as a name and a function. A short job is timed over many `calls`."""

    def repeated(function):
        def loop():
            for _ in repeat(None, calls):
                function()

        return loop if calls > 1 else function

    mine, *others = best(*map(repeated, [ours, *peers.values()]), rounds=rounds)
    for name, theirs in zip(peers, others, strict=True):
        yield ratio_row(job, size, mine / calls, name, theirs / calls)


def threads(job, parser, texts):
    """Parses all the texts on two threads, beside one thread."""

    def parse(text):
        return parser.parse(text).root.end

    with ThreadPoolExecutor(2) as two, ThreadPoolExecutor(1) as one:
        assert list(two.map(parse, texts)) == list(map(parse, texts))
        peers = {"one thread": lambda: list(one.map(parse, texts))}
        job = f"{job}: {len(texts)} texts on two threads"
        size = sum(len(text.encode()) for text in texts)
        yield from race(job, size, lambda: list(two.map(parse, texts)), peers, rounds=15)


def print_table(title, rows):
    cells = [Row._fields, *rows]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, tuple("-" * width for width in widths))
    print(f"\n{title}\n")
    for row in cells:
        print("| " + " | ".join(map(str.ljust, row, widths)) + " |", flush=True)
