"""Asks the installed Bison for its counts."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

needs_bison = pytest.mark.skipif(not shutil.which("bison"), reason="bison is not installed")

LR_TYPES = {"lalr": "lalr", "ielr": "ielr", "lr1": "canonical-lr"}


def bisons_counts(path, method):
    """Rules, states, shift/reduce and reduce/reduce conflicts; None if Bison refuses the file."""
    with tempfile.TemporaryDirectory() as folder:
        options = ["-Wnone", f"-Flr.type={LR_TYPES[method]}", "-v", "--report-file=report"]
        # The report comes before the code, so m4, which takes most of the time, need not run.
        environment = {**os.environ, "LC_ALL": "C", "M4": shutil.which("true")}
        command = ["bison", *options, Path(path).resolve()]
        subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False)
        if not (written := Path(folder, "report")).exists():
            return None
        report = written.read_text("latin-1")
    listing = re.search(r"(?ms)^Grammar$(.*?)^Terminals, with", report)[1]
    conflicts = " ".join(re.findall(r"(?m)^State \d+ conflicts:.*", report))
    return (
        len(re.findall(r"(?m)^ *\d+ ", listing)) - 1,
        len(re.findall(r"(?m)^State \d+$", report)) - 1,  # Bison also shifts the end of input
        sum(map(int, re.findall(r"(\d+) shift/reduce", conflicts))),
        sum(map(int, re.findall(r"(\d+) reduce/reduce", conflicts))),
    )


def our_counts(parser):
    report = parser.check(examples=False)
    return report.rules, report.states, report.shift_reduce, report.reduce_reduce
