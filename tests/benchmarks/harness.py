"""Times jobs beside their peers, and prints the ratios against their targets."""

import gc
import subprocess
import sys
import time
from dataclasses import dataclass

ROUNDS = 5


@dataclass
class Row:
    job: str
    ours: str
    peer: str
    result: str
    target: str = ""
    met: bool | None = None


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


def in_new_process(module, text=""):
    """The numbers that a module of this folder prints, given the text as its input."""
    command = [sys.executable, "-m", f"tests.benchmarks.{module}"]
    done = subprocess.run(command, input=text.encode(), capture_output=True, check=True)
    return [float(word) for word in done.stdout.split()]


def speed(size, elapsed):
    rate = size / elapsed / 1e6
    return f"{rate:.0f} MB/s" if rate >= 20 else f"{rate:.2f} MB/s"


def ratio_row(job, size, ours, peer, theirs, target=None):
    """`ours` and `theirs` are seconds for `size` bytes; `target` is the least ratio wanted."""
    ratio = theirs / ours
    return Row(
        job,
        speed(size, ours),
        f"{peer} {speed(size, theirs)}",
        f"{ratio:.0f}×" if ratio >= 20 else f"{ratio:.2f}×",
        f"≥ {target}×" if target else "",
        ratio >= target if target else None,
    )


def race(job, size, ours, peers, rounds=ROUNDS):
    """A row for each peer. `peers` maps a name to its function and the least ratio wanted."""
    mine, *others = best(ours, *(function for function, _ in peers.values()), rounds=rounds)
    for (name, (_, target)), theirs in zip(peers.items(), others, strict=True):
        yield ratio_row(job, size, mine, name, theirs, target)


def limit_row(job, value, limit, unit, peer=""):
    return Row(job, f"{value:.3g}{unit}", peer, "", f"≤ {limit:.3g}{unit}", value <= limit)


def print_table(title, rows):
    cells = [("job", "ours", "peer", "ratio", "target", "")]
    verdicts = {True: "met", False: "MISSED", None: ""}
    cells += [(r.job, r.ours, r.peer, r.result, r.target, verdicts[r.met]) for r in rows]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, tuple("-" * width for width in widths))
    print(f"\n{title}\n")
    for row in cells:
        print("| " + " | ".join(map(str.ljust, row, widths)) + " |", flush=True)
