"""Other people's C, through the system's own preprocessor and headers."""

import shutil
import subprocess
import sysconfig
from collections import Counter
from pathlib import Path

import pycparser
import pytest
from pycparser import c_ast

from tests.c_programs import PLAIN, ZLIB_EXAMPLES, c_parser, name_of, preprocessed, stb_programs

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")

STANDARD_HEADERS = """
    assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign
    stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar
    wchar wctype
"""
X86_HEADERS = ["immintrin"] if "x86_64" in sysconfig.get_platform() else []
CSMITH_HEADERS = Path("/usr/include/csmith")
ZLIB_PROGRAMS = sorted(ZLIB_EXAMPLES.glob("*.c"))
LEVELS = ("-O0", "-O2")

# The kinds that are counted, and pycparser's names for them.
KINDS = {
    **{kind: kind for kind in ("If", "Switch", "While", "DoWhile", "For", "Case", "Default")},
    **{kind: kind for kind in ("Label", "Goto", "Break", "Continue", "Return")},
    "Block": "Compound",
    "Empty": "EmptyStatement",
}
NOT_EXPRESSIONS = {*KINDS.values(), "Decl", "Typedef", "Pragma", "StaticAssert"}


def our_functions(tree):
    found = []
    for item in tree.root["items"]:
        if item.kind == "FunctionDefinition":
            counts = Counter()
            for node in item["body"].walk():
                if node.kind == "Declaration":
                    counts["declared"] += len(node["declarators"]) or 1
                elif node.kind in KINDS or node.kind == "ExpressionStatement":
                    counts[KINDS.get(node.kind, "expression")] += 1
            found.append((name_of(item), counts))
    return found


def their_functions(text):
    found = []
    for item in pycparser.CParser().parse(text).ext:
        if isinstance(item, c_ast.FuncDef):
            counts, pending = Counter(), [item.body]
            while pending:
                node = pending.pop()
                kind = type(node).__name__
                if kind in ("Decl", "Typedef"):
                    counts["declared"] += 1
                elif kind in KINDS.values() or kind not in NOT_EXPRESSIONS:
                    counts[kind if kind in KINDS.values() else "expression"] += 1
                pending += statements_in(node)
            found.append((item.decl.name, counts))
    return found


def statements_in(node):
    places = ("block_items", "stmt", "iftrue", "iffalse")
    if isinstance(node, c_ast.TernaryOp):
        return []
    inner = [child for place, child in node.children() if place.startswith(places)]
    if isinstance(node, c_ast.For) and isinstance(node.init, c_ast.DeclList):
        inner += node.init.decls
    return inner


def check(program, *options):
    """It parses at both levels, and in ISO C has the functions that pycparser finds."""
    for level in LEVELS:
        c_parser().parse(preprocessed(program, level, *options))
    text = preprocessed(program, *PLAIN, *options)
    functions = our_functions(c_parser().parse(text))
    assert functions == their_functions(text)
    return functions


def test_a_program_with_real_headers_has_the_functions_that_pycparser_finds():
    program = """
        #include <assert.h>
        #include <stdio.h>
        #include <stdlib.h>
        int count(FILE *file) { size_t n = 0, m; while (getc(file) != EOF) n++; assert(n); return n; }
    """
    name, counts = check(program)[-1]
    assert name == "count"
    assert counts == {"Compound": 1, "declared": 2, "While": 1, "expression": 2, "Return": 1}


@pytest.mark.slow
@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("header", [*X86_HEADERS, "Python", *STANDARD_HEADERS.split()])
def test_a_header_parses(header, level):
    options = level, f"-I{sysconfig.get_path('include')}"
    for features in ((), ("-D_GNU_SOURCE", "-D_FORTIFY_SOURCE=2")):
        text = preprocessed(f"#include <{header}.h>\nint last;\n", *options, *features)
        assert c_parser().parse(text).root["items"][-1].text == "int last;"


@pytest.mark.slow
@pytest.mark.parametrize("library", stb_programs())
def test_an_stb_library_parses_with_its_implementation(library):
    names = [name for name, _ in check(stb_programs()[library])]
    assert any(name.startswith(("stb", "hexwave")) for name in names)


@pytest.mark.slow
@pytest.mark.parametrize("path", ZLIB_PROGRAMS, ids=lambda path: path.name)
def test_a_zlib_example_parses(path):
    # infcover.c includes zlib's private headers, which are not installed.
    program = path.read_text("utf-8")
    if path.name == "infcover.c":
        program = program.replace('#include "inftrees.h"', "typedef struct code code;")
        program = program.replace('#include "inflate.h"', "")
    assert check(program, f"-I{ZLIB_EXAMPLES}")


@pytest.mark.parametrize("path", ZLIB_PROGRAMS, ids=lambda path: path.name)
def test_a_zlib_example_parses_without_preprocessing(path):
    assert our_functions(c_parser().parse(path))


@pytest.mark.slow
@pytest.mark.skipif(not (shutil.which("csmith") and CSMITH_HEADERS.is_dir()), reason="needs csmith")
@pytest.mark.parametrize("seed", range(1, 201))
def test_a_random_program_parses(seed, tmp_path):
    command = ["csmith", "--seed", str(seed), "--max-funcs", "3"]
    program = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout
    assert check(program, f"-I{CSMITH_HEADERS}")[-1][0] == "main"
