import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from random import Random

import pytest

import lexkit

pytestmark = pytest.mark.skipif(not shutil.which("clang"), reason="clang is not installed")

FOLDERS = {
    "libstb-dev": Path("/usr/include/stb"),
    "zlib1g-dev": Path("/usr/share/doc/zlib1g-dev/examples"),
}
CLANG = ["clang", "-x", "c", "-std=c2x", "-fno-trigraphs", "-fsyntax-only"]
ENTRY = re.compile(r"(\w+) '(.*?)'\t(?: \[.*?\])*\tLoc=<[^\n]*:(\d+):(\d+)>\n", re.S)


def clang_tokens(path):
    """The line, byte column and spelling of each token outside directives."""
    # clang writes in tiny pieces, which is slow through a pipe.
    with tempfile.TemporaryFile() as file:
        subprocess.run([*CLANG, "-Xclang", "-dump-raw-tokens", path], stderr=file, check=True)
        file.seek(0)
        dump = file.read()
    found, fresh, in_directive = [], True, False
    for kind, text, line, column in ENTRY.findall(dump.decode("latin-1")):
        if kind == "unknown" and not text.strip():
            if "\n" in text:
                fresh, in_directive = True, False
        elif kind != "comment":
            in_directive |= fresh and kind == "hash"
            fresh = False
            if not in_directive:
                found.append((int(line), int(column), text))
    return found


def our_tokens(path):
    tokens = lexkit.load("c").tokenize(path)
    lines = tokens.text.split("\n")

    def as_bytes(text):
        return text.encode("utf-8", "surrogateescape").decode("latin-1")

    return [
        (
            (line := token.line),
            len(as_bytes(lines[line - 1][: token.column - 1])) + 1,
            as_bytes(re.sub(r"\\\r?\n", "", token.text)),
        )
        for token in tokens
        if token.kind != "DIRECTIVE"
    ]


@pytest.mark.parametrize(
    "package",
    [
        pytest.param(name, marks=pytest.mark.slow) if name == "libstb-dev" else name
        for name in FOLDERS
    ],
)
def test_token_boundaries_agree_on_real_code(package):
    files = sorted(FOLDERS[package].glob("*.[ch]"))
    if not files:
        pytest.skip(f"the C files of Debian's {package} are not installed")
    for path in files:
        expected = clang_tokens(path)
        assert expected
        assert our_tokens(path) == expected, path


def test_the_same_random_literals_are_refused(tmp_path):
    random = Random(0)
    digits = ["0", "1", "7", "9", "0x", "0b", "'1", ".", "e1", "e+", "p1", "a", "u", "l", "L", "f"]
    escapes = ["a", "1", "\\n", "\\x", "\\x4", "\\7", "\\3", "77", "\\u00e9", "\\ud800", "\\u1"]
    texts = [
        random.choice(digits[:6]) + "".join(random.choices(digits, k=n % 4)) for n in range(999)
    ]
    texts += [
        random.choice(["", "u8", "u", "U"]) + f'"{"".join(random.choices(escapes, k=2))}"'
        for _ in range(300)
    ]
    path = tmp_path / "literals.c"
    path.write_text("".join(f"int a{n} = sizeof({text});\n" for n, text in enumerate(texts)))
    report = subprocess.run([*CLANG, "-w", "-ferror-limit=0", path], capture_output=True, text=True)
    refused = {int(line) for line in re.findall(r":(\d+):\d+: error", report.stderr)}
    ours = {error.line for error in lexkit.load("c").tokenize(path).errors}
    assert [texts[line - 1] for line in ours ^ refused] == []
    assert 200 < len(refused) < 1100
