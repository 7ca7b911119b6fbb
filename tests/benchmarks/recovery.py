"""real JSON and C with one token deleted, inserted or swapped"""

import random
import re
import statistics
import string
import subprocess
import sys
from bisect import bisect
from functools import partial
from pathlib import Path

import lrkit
from tests import real_json
from tests.benchmarks.harness import Row, best
from tests.damage import broken, panic_mode_uses

MEGABYTE = 1_000_000
C_SOURCES = [("/usr/include/stb", "*.h"), ("/usr/share/doc/zlib1g-dev/examples", "*.c")]


def run():
    json = lrkit.load("json")
    yield from repairs("JSON", json, json_files(json), 15)
    yield from floods("JSON", json, "", "[")
    c = lrkit.load("c")
    yield from repairs("C", c, c_files(c), 45)
    yield from floods("C", c, "int x = ", "(")


def json_files(parser):
    for path in random.Random(0).sample(real_json.models(), 60):
        text = real_json.read(path)
        yield text, parser.tokenize(text)


def c_files(parser):
    """Each file that the compiler accepts, preprocessed, with the tokens of its own code."""
    paths = [path for folder, pattern in C_SOURCES for path in sorted(Path(folder).glob(pattern))]
    if not paths:
        sys.exit("the C files are missing: install the packages libstb-dev and zlib1g-dev")
    for path in paths:
        switches = set(re.findall(r"\bSTB\w*_IMPLEMENTATION\b", path.read_text("latin-1")))
        command = ["cc", "-x", "c", "-w", *(f"-D{name}" for name in sorted(switches)), path]
        if subprocess.run([*command, "-fsyntax-only"], capture_output=True).returncode:
            continue
        text = subprocess.check_output([*command, "-E"], encoding="latin-1")
        markers = list(re.finditer(r'(?m)^# \d+ "(.*)"', text))
        starts = [marker.start() for marker in markers]
        tokens = parser.tokenize(text)
        own = [t for t in tokens if markers[bisect(starts, t.start) - 1][1] == str(path)]
        if len(own) > 100:
            yield text, own


def repairs(language, parser, files, faults_per_file):
    """A fault's time is all that its file takes beyond the intact one, however many errors it has."""
    chance, repaired, errors, times = random.Random(1), [], [], []
    for text, tokens in files:
        (intact,) = best(partial(parser.parse, text), rounds=3)
        for faulty in broken(parser, text, tokens, faults_per_file, chance):
            job = partial(parser.parse, faulty, recover=True)
            with panic_mode_uses() as uses:
                tree = job()
            assert tree.errors and tree.text == faulty
            repaired.append(not uses())
            errors.append(len(tree.errors))
            times.append(1000 * (best(job, rounds=1)[0] - intact))
    share = statistics.mean(repaired)
    job = f"{language}: of {len(errors):,} faults, repaired without panic mode"
    yield Row(job, f"{share:.2%}")
    yield Row(f"{language}: errors for each fault", f"{statistics.mean(errors):.3f}")
    yield Row(f"{language}: time to repair, median", f"{statistics.median(times):.1f} ms")
    tail = statistics.quantiles(times, n=100)[-1]
    yield Row(f"{language}: time to repair, 99th percentile", f"{tail:.0f} ms")


def floods(language, parser, opening, bracket):
    chance = random.Random(2)
    words = [*parser.schema["literals"], "1", '"x"']
    inputs = {
        "a megabyte of random characters": "".join(chance.choices(string.printable, k=MEGABYTE)),
        "a megabyte of random tokens": " ".join(chance.choices(words, k=MEGABYTE))[:MEGABYTE],
        "100,000 unclosed brackets": opening + bracket * 100_000,
    }
    for name, text in inputs.items():
        (elapsed,) = best(partial(parser.parse, text, recover=True), rounds=1)
        yield Row(f"{language}: {name}", f"{elapsed:.2f} s")
