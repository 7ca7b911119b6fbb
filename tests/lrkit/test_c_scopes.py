"""A name is a type exactly where a typedef of it is in scope."""

import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

from tests.c_programs import c_parser, gcc_errors

MARKER = '# 1 "a.c"\n'
NAMES = "abc"
needs_gcc = pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")


def readings(tree):
    """For each `sizeof(name)`, t if the name was taken for a type, and v if for a value."""
    sizes = (node for node in tree.walk() if node.kind == "Sizeof")
    probes = (node for node in sizes if re.fullmatch(r"sizeof\(\w+\)", node.text))
    return "".join("t" if node["operand"].kind == "TypeName" else "v" for node in probes)


def probed(text):
    """A `?` and a name become a constant that compiles only if the name's size is SIZE."""
    return re.sub(r"\?(\w+)", r"sizeof(char[sizeof(\1) == SIZE ? 1 : -1])", text)


def gcc_disagrees(text, found):
    """Every typedef is of char, and no value is a char."""
    signs = iter(found)
    return gcc_errors(re.sub("== SIZE", lambda _: "== 1" if next(signs) == "t" else "> 1", text))


@pytest.mark.parametrize("before", ["", MARKER])
@pytest.mark.parametrize(
    ("body", "returned"),
    [
        ("int k=1, len=2; return k*len;", "Binary"),
        ("enum {len=3}; return len*2;", "Binary"),
        ("int len=sizeof len; return len;", "IDENTIFIER"),
    ],
)
def test_a_variable_or_an_enumerator_hides_a_typedef(before, body, returned):
    tree = c_parser().parse(f"{before}typedef char len; int f(void){{ {body} }} len after;")
    _, function, after = tree.root["items"]
    assert function["body"]["items"][-1]["value"].kind == returned
    assert after["specifiers"][0].kind == "TYPE_NAME"


SCOPES = {
    "void f(void) { { int T; ?T; } ?T; }": "vt",
    "void f(void) { int a = ?T, T = ?T, b = ?T; }": "tvv",
    "void f(void) { int T[?T + 1]; ?T; }": "tv",
    "void f(void) { T T[2]; ?T; }": "v",
    "void f(void) { unsigned T; ?T; }": "v",
    "void f(void) { const T (*T); ?T; }": "v",
    "void f(void) { for (int T = ?T; ?T; ?T) ?T; ?T; }": "vvvvt",
    "void f(void) { for (int T;;) if (1) ; T x; ?T; }": "t",
    "void f(void) { if (sizeof(enum { T })) ?T; else ?T; ?T; }": "vvt",
    "void f(void) { if (1) sizeof(enum { T }) + ?T; else ?T; }": "vt",
    "void f(void) { do sizeof(enum { T }); while (?T); }": "t",
    "void f(void) { while (sizeof(enum { T })) ?T; switch ((enum { T })0) ?T; ?T; }": "vvt",
    "void f(void) { enum { A = ?T, T = ?T, B = ?T }; }": "ttv",
    "void f(void) { struct { enum { T } e; } s; ?T; }": "v",
    "void f(void) { T: ?T; goto T; }": "t",
    "void f(void) { ({ int T; ?T; }) + ?T; }": "vt",
    "void f(void) { int T; { typedef char T; ?T; } ?T; }": "tv",
    "void f(void) { int g(int T) { return ?T; } ?T; }": "vt",
    "void f(void) { int T(void), a = sizeof T(); } int n = ?T;": "t",
    "struct T { int T; T U : ?T; T : 1; } s = {.T = ?T}; int n = sizeof s.T + ?T;": "ttt",
    "void f(int a[?T], int T, int b[?T]); int n = ?T;": "tvt",
    "void f(int T) { ?T; } int n = ?T;": "vt",
    "void f(int (T), int a[?T]);": "t",
    "void f(int (*T), int a[?T]);": "v",
    "void f(void g(int T)) { ?T; }": "t",
    "void (*f(int T))(int x) { ?T; }": "v",
    "void (*f(int x))(int T) { ?T; }": "t",
    "void (f)(int T) { ?T; }": "v",
    "void f(enum { T } e) { ?T; } int n = ?T;": "vt",
    "void f(a) T a; { ?T; }": "t",
    "typedef char (*F)(int a); int a, n = ?a;": "v",
    "int v; void f(void) { typedef struct { int v; } S, *P; ?v; char typedef a, v; ?v; }": "vt",
    "int v; void f(void) { typedef char A[({ int v; ?v; })], v; ?v; }": "vt",
    "int n = sizeof(void (*)(int T)) + ?T;": "t",
}


@pytest.mark.parametrize("before", ["", MARKER])
@pytest.mark.parametrize("text", SCOPES)
def test_each_kind_of_scope_begins_and_ends_where_it_should(before, text):
    assert readings(c_parser().parse(f"{before}typedef char T; {probed(text)}")) == SCOPES[text]


@needs_gcc
def test_gcc_agrees_on_those_scopes():
    for text, expected in SCOPES.items():
        assert not gcc_disagrees(f"typedef char T; {probed(text)}", expected), text


class Writer:
    """Random programs that declare a few names again and again. It knows only where they may."""

    def __init__(self, seed):
        self.random, self.count = Random(seed), 0

    def fresh(self):
        self.count += 1
        return f"n{self.count}"

    def name(self, scope):
        free = [name for name in NAMES if name not in scope] or [self.fresh()]
        scope.append(self.random.choice(free))
        return scope[-1]

    def probe(self):
        return "?" + self.random.choice(NAMES)

    def value(self, scope):
        if self.random.random() < 0.75:
            return self.probe()
        return f"(sizeof(enum {{ {self.name(scope)} = {self.probe()} }}) + {self.probe()})"

    def parameters(self, scope):
        shapes = ("int {}", "int (*{})", "long {}[{}]", "int (*{})(int a, int n[{}])")
        chosen = self.random.choices(shapes, k=self.random.randint(1, 3))
        return ", ".join(shape.format(self.name(scope), self.probe()) for shape in chosen)

    def statement(self, scope, depth):
        def body():
            return self.statement([], depth - 1)

        inner = []
        shapes = [
            lambda: f"{self.value(scope)};",
            lambda: self.block([], depth - 1),
            lambda: f"if ({self.value(inner)}) {body()}",
            lambda: f"if ({self.value(inner)}) {{ }} else {body()}",
            lambda: f"while ({self.value(inner)}) {body()}",
            lambda: f"do {body()} while ({self.value(inner)});",
            lambda: f"for (int {self.name(inner)} = {self.probe()}; {self.probe()};) {body()}",
            lambda: f"{self.fresh()}: {self.statement(scope, depth - 1)}",
        ]
        return self.random.choice(shapes if depth > 0 else shapes[:1])()

    def block(self, scope, depth):
        shapes = [
            lambda: f"typedef char {self.name(scope)};",
            lambda: f"char typedef ({self.name(scope)}), {self.name(scope)};",
            lambda: f"int {self.name(scope)} = {self.value(scope)};",
            lambda: f"int {self.name(scope)}[{self.probe()}], *{self.name(scope)};",
            lambda: f"struct {{ int {self.name([])} : {self.value(scope)}; }} {self.fresh()};",
            lambda: f"void {self.fresh()}({self.parameters([])});",
            *[lambda: self.statement(scope, depth)] * 6,
        ]
        return "{\n" + "\n".join(shape() for shape in self.random.choices(shapes, k=4)) + "\n}"

    def function(self):
        scope = []
        head = f"(*{self.fresh()}({self.parameters(scope)}))({self.parameters([])})"
        return f"void {head} {self.block(scope, 3)}"

    def program(self, functions):
        text = "\n".join(self.function() for _ in range(functions))
        return probed(f"typedef char a, b; int c;\n{text}\n")


@needs_gcc
@pytest.mark.parametrize("before", ["", MARKER])
def test_random_scopes_are_read_as_gcc_reads_them(before):
    text = before + Writer(1).program(120)
    found = readings(c_parser().parse(text))
    assert min(found.count("t"), found.count("v")) > 200
    assert not gcc_disagrees(text, found)


@pytest.mark.parametrize("before", ["", MARKER])
def test_scopes_survive_the_repair_of_an_error(before):
    random = Random(2)
    for seed in range(12):
        text = before + Writer(seed).program(4)
        at = random.choice([found.start() for found in re.finditer(r";\n|\]\)", text)])
        tree = c_parser().parse(text[:at] + text[at + 1 :], recover=True)
        if [edit.terminal for error in tree.errors for edit in error.repair] == [text[at]]:
            assert readings(tree) == readings(c_parser().parse(text)), seed
        assert len(tree.errors) == 1, seed


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("typedef char U int n = ?U;", "t"),
        ("typedef char U ); int n = ?U;", "t"),
        ("void f(int T { ?T; } int n = ?T;", "vt"),
        ("void f(void) { int T = (1; ?T; } int n = ?T;", "vt"),
        ("void f(void) { for (int T = 0; ?T) ?T; ?T; }", "vvt"),
        ("void f(void) { int T; @ ?T; } int n = ?T;", "vt"),
    ],
)
def test_a_repaired_declaration_declares_what_was_meant(text, expected):
    tree = c_parser().parse(f"{MARKER}typedef char T; {probed(text)}", recover=True)
    assert (len(tree.errors), readings(tree)) == (1, expected)


def test_a_typedef_does_not_outlast_its_parse():
    c_parser().parse("typedef int T; void f(void) { typedef int U;", recover=True)
    assert readings(c_parser().parse("int n = sizeof(T) + sizeof(U);")) == "vv"


def test_threads_share_a_parser_and_not_their_scopes():
    texts = [Writer(seed).program(5) for seed in range(8)]
    alone = [readings(c_parser().parse(text)) for text in texts]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda text: readings(c_parser().parse(text)), texts)) == alone
