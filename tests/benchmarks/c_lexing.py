"""real C: the stb libraries and zlib's examples"""

import ctypes
import shutil
import subprocess
import tempfile
from pathlib import Path

from pygments.lexers import CLexer

import lexkit
from tests.benchmarks.harness import Row, race

FOLDERS = [Path("/usr/include/stb"), Path("/usr/share/doc/zlib1g-dev/examples")]


def run():
    files = [path for folder in FOLDERS for path in sorted(folder.glob("*.[ch]"))]
    if not files or not (shutil.which("flex") and shutil.which("cc")):
        yield Row("skipped: needs flex, cc, and Debian's libstb-dev or zlib1g-dev")
        return
    text = "\n".join(path.read_text("utf-8", "replace") for path in files)
    data = text.encode()
    lexer, pygments = lexkit.load("c"), CLexer()

    def ours():
        return lexer.tokenize(text)

    def highlighted():
        return list(pygments.get_tokens_unprocessed(text))

    with tempfile.TemporaryDirectory() as folder:
        flex, starts, ends = flex_job(Path(folder), data)
        found = (data[starts[index] : ends[index]].decode() for index in range(flex()))
        assert [*map(bare, found)] == [bare(token.text) for token in ours()]
        assert "".join(piece for _, _, piece in highlighted()) == text
        job = "text ▶ token columns"
        yield from race(job, len(data), ours, {"flex -Cf": flex}, rounds=25)
        yield from race(job, len(data), ours, {"Pygments": highlighted}, rounds=3)


def bare(token):
    """The flex rule for a directive takes in the blanks before it, and a splice at its end."""
    return token.strip().removesuffix("\\").strip()


def flex_job(folder, data):
    """A function that scans `data` in place, and the columns of starts and ends that it fills."""
    source, library = folder / "scanner.c", folder / "scanner.so"
    subprocess.run(["flex", "-Cf", "-o", source, Path(__file__).with_suffix(".l")], check=True)
    subprocess.run(
        ["cc", "-O2", "-shared", "-fPIC", "-fvisibility=hidden", "-o", library, source], check=True
    )
    scan = ctypes.CDLL(str(library)).scan
    buffer = ctypes.create_string_buffer(data, len(data) + 2)
    kinds, starts, ends = ((ctypes.c_int * len(data))() for _ in range(3))
    return lambda: scan(buffer, len(buffer), kinds, starts, ends), starts, ends
