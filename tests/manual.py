"""Runs the examples of a page in order, as a reader would.

- A block with `title="NAME"` is a file to save.
- The `python` blocks of a page share one namespace.
- An `sh` block is commands that succeed. In a block of `$ ` commands, each is followed by its output,
  in which `…` stands for any text. `$ cat NAME` shows a file to save, if there is none yet.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

from tests.commands import run

PROGRAMS = ("lexkit", "lrkit", "treekit")
FENCE = re.compile(r"^( *)```(\w*)([^\n]*)\n(.*?)^\1```$", re.DOTALL | re.MULTILINE)
# These install, run the tests or the benchmarks, or serve until they are stopped.
NOT_RUN = re.compile(r"\b(pip|uv|pytest|mkdocs|git|-m venv|tests\.\w+|\.ci/run|lrkit workbench)\b")


def run_page(page):
    """Runs in the current folder, and gives the count of examples run."""
    text, namespace, count = page.read_text("utf-8"), {"__name__": "__main__"}, 0
    for found in FENCE.finditer(text):
        margin, language, options, body = found.groups()
        body = re.sub(f"(?m)^{margin}", "", body)
        if title := re.search(r'title="(.+)"', options):
            Path(title[1]).write_text(body, "utf-8")
        elif language == "python":
            above = "\n" * text.count("\n", 0, found.start(4))  # for a traceback's line numbers
            exec(compile(above + body, str(page), "exec"), namespace)
            count += 1
        else:
            for command, shown in commands_in(language, body.replace("\\\n", "")):
                count += check(command, shown)
    return count


def commands_in(language, body):
    if body.startswith("$ "):
        return [part.partition("\n")[::2] for part in re.split(r"(?m)^\$ ", body)[1:]]
    if language == "sh" or re.match(rf"({'|'.join(PROGRAMS)}) ", body):
        return [(part, None) for line in body.splitlines() for part in split(line, "&&")]
    return []


def check(command, shown):
    if NOT_RUN.search(command) or command.startswith((". ", "source ")):
        return False
    if shown and (name := re.fullmatch(r"cat (\S+)", command)) and not Path(name[1]).exists():
        Path(name[1]).write_text(shown, "utf-8")
        return False
    status, output = run_pipeline(command)
    allowed = (0, 1, 2) if shown else (0,)
    assert status in allowed, f"$ {command}\n{output}"
    if shown is not None:
        pattern = ".*".join(map(re.escape, re.split(r"(?m)^ *…\n|…", shown)))
        assert re.fullmatch(pattern, output, re.DOTALL), f"$ {command}\n{output}"
    return True


def split(line, sign):
    """At a sign that stands outside quotes, and without a comment."""
    parts = [""]
    for word in re.findall(r"""(?:'[^']*'|"(?:\\.|[^"\\])*"|[^\s'"])+|\s+""", line):
        if word.startswith("#"):
            break
        if word == sign:
            parts.append("")
        else:
            parts[-1] += word
    return [part.strip() for part in parts if part.strip()]


def run_pipeline(command):
    """The highest status and what a terminal would show. Our programs run in this process."""
    worst, seen, piped = 0, "", ""
    stages = split(command, "|")
    for number, stage in enumerate(stages, 1):
        stage = stage.removeprefix(".venv/bin/")
        if stage.split()[0] in PROGRAMS:
            call, *target = split(stage, ">")
            result = run(*shlex.split(call), input=piped)
            status, piped, errors, both = (
                result.exit_code,
                result.stdout,
                result.stderr,
                result.output,
            )
            if target:
                Path(target[0]).write_text(piped, "utf-8")
                piped, both = "", errors
        else:
            stage = re.sub(r"^python3?\b", lambda _: shlex.quote(sys.executable), stage)
            done = subprocess.run(
                stage, shell=True, input=piped, capture_output=True, encoding="utf-8"
            )
            status, piped, errors = done.returncode, done.stdout, done.stderr
            both = piped + errors
        worst = max(worst, status)
        seen += both if number == len(stages) else errors
    return worst, seen
