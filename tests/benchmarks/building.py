"""real yacc grammars, beside Bison

LRKIT_YACC_GRAMMARS names a folder that holds postgres.y, c11.y, bc_fork.y, cmake_java.y and awk.y.
docs/benchmarks.md says where each comes from.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.harness import Row, ratio_row

WITH_CONFLICTS = ("c11", "bc_fork", "cmake_java", "awk")
SEARCH_SECONDS = 20
ROUNDS = 3


def run():
    if not os.environ.get("LRKIT_YACC_GRAMMARS") or not shutil.which("bison"):
        print("\nbuilding needs bison, and a folder of grammars named by LRKIT_YACC_GRAMMARS")
        return
    folder = Path(os.environ["LRKIT_YACC_GRAMMARS"]).resolve()
    for name in ("postgres", *WITH_CONFLICTS):
        if not (path := folder / f"{name}.y").is_file():
            print(f"\nthere is no {path}")
        else:
            yield from (search if name in WITH_CONFLICTS else build)(path)


def ours(job, path):
    """The seconds that a new process takes, from its start, and what it reports."""
    command = [sys.executable, "-m", "tests.benchmarks.building_jobs", job, path]
    environment = {**os.environ, "LRKIT_NO_CACHE": "1"}
    start = time.perf_counter()
    done = subprocess.run(command, env=environment, capture_output=True, check=True)
    return time.perf_counter() - start, json.loads(done.stdout)


def bison(path, *options, limit=None):
    """Its seconds, and its messages up to the time limit."""
    with tempfile.TemporaryDirectory() as folder:
        command, environment = ["bison", *options, path], {**os.environ, "LC_ALL": "C.UTF-8"}
        start = time.perf_counter()
        try:
            said = subprocess.run(
                command, cwd=folder, env=environment, capture_output=True, check=True, timeout=limit
            ).stderr
        except subprocess.TimeoutExpired as stopped:
            said = stopped.stderr or b""
        return time.perf_counter() - start, said.decode(errors="replace")


def build(path):
    rounds = [(ours("build", path), bison(path, "-Flr.type=ielr")) for _ in range(ROUNDS)]
    mine, found = min((each for each, _ in rounds), key=lambda each: each[0])
    theirs = min(seconds for _, (seconds, _) in rounds)
    job = f"{path.stem}: ielr and the graph of {found['states']:,} states"
    yield ratio_row(job, 0, mine, "Bison", theirs)
    yield Row(f"{path.stem}: peak memory", f"{found['megabytes']:.0f} MB")


def search(path):
    seconds, found = ours("search", path)
    theirs, said = bison(path, "-Wnone", "-Wcounterexamples", limit=SEARCH_SECONDS)
    peer = f"Bison {theirs:.1f} s" + ", stopped" * (theirs >= SEARCH_SECONDS)
    yield Row(f"{path.stem}: time", f"{seconds:.1f} s", peer)
    examples, total = found["examples"], found["conflicts"]
    job = f"{path.stem}: conflicts with an example"
    yield Row(job, f"{examples} of {total}")
    mine, proved = set(map(tuple, found["proved"])), set(bisons_proofs(said))
    shared = f"{len(mine & proved)} shared"
    job = f"{path.stem}: ambiguities proved"
    yield Row(job, str(len(mine)), f"Bison {len(proved)}", shared)


def bisons_proofs(said):
    """A token and the number of a rule to reduce, for each example that has two derivations."""
    for tokens, report in re.findall(r"(?s)on tokens? (.*?) \[-W(.*?)(?=warning: |\Z)", said):
        if "  Example: " in report:
            for rule in re.findall(r"(?m)↳ (\d+): [^↳\n]*• *(?=↳|$)", report):
                yield from ((token.strip("'"), int(rule)) for token in tokens.split(", "))
