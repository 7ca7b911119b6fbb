"""C as it is written: directives are trivia, and types and macros are guessed."""

import pytest

import lrkit
from tests.c_programs import c_parser
from tests.commands import EXAMPLES, run

UNSEEN = '#include "mine.h"\n'


def spelt(text, kind, parser=None):
    return [node.text for node in (parser or c_parser()).parse(text).walk() if node.kind == kind]


def test_the_first_example_parses_and_keeps_its_directive():
    text = (EXAMPLES / "hello.c").read_text()
    tree = c_parser().parse(text)
    assert [item.kind for item in tree.root["items"]] == ["FunctionDefinition"]
    assert tree.text == text
    assert [each.text for each in tree.comments] == ["#include <stdio.h>"]


@pytest.mark.parametrize(
    ("header", "name"),
    [("stdio", "FILE"), ("stddef", "size_t"), ("stdint", "uint8_t"), ("unistd", "pid_t")],
)
def test_a_standard_header_brings_its_type_names(header, name):
    text = f"int n = ({name}) - 1;"
    assert spelt(f"#include <{header}.h>\n{text}", "Cast") == [f"({name}) - 1"]
    assert spelt(text, "Cast") == []


@pytest.mark.parametrize("before", ["", UNSEEN])
@pytest.mark.parametrize("name", ["thing", "THING", "__thing"])
@pytest.mark.parametrize(
    "text",
    [
        "T x;",
        "T *f(void);",
        "extern T *x;",
        "static const T x[2];",
        "typedef T (*callback)(int);",
        "int f(T);",
        "int f(int a, T b);",
        "int f(const T *);",
        "struct s { T a; };",
        "struct s { const T *a; };",
        "void f(void) { T x = 1; }",
        "void f(void) { T *x; }",
        "void f(void) { for (T *p = 0;;) ; }",
        "void f(int y) { y = (T) y; }",
        "void f(int y) { g((T *) y); }",
        "void f(int y) { g((const T *) y); }",
        "void f(int y) { g((T)(void *) y); }",
        "int n = sizeof(T *);",
    ],
)
def test_an_unknown_name_that_can_only_be_a_type_is_one(before, name, text):
    assert spelt(before + text.replace("T", name), "TYPE_NAME") == [name]


@pytest.mark.parametrize(
    "body",
    ["a * b + 1;", "a(b);", "a(*b);", "x = (a) - b;", "x = (a) * b;", "x = (a)(b);", "x * y;"],
)
def test_a_name_that_may_be_a_value_is_one(body):
    assert spelt(f"{UNSEEN}void f(int x) {{ {body} }}", "TYPE_NAME") == []


@pytest.mark.parametrize("text", ["struct TAG *p;", "union __tag u;", "int f(enum TAG *);"])
def test_a_tag_is_no_macro(text):
    assert spelt(UNSEEN + text, "Macro") == []


@pytest.mark.parametrize(
    ("text", "macros"),
    [
        ("#define local static\nlocal int f(void);", []),
        ("#define BEGIN {\n#define END }\nint f(void) BEGIN return 0; END", []),
        ("#define LONG long\nunsigned LONG n;", []),
        ("#define API\nAPI int f(void);", ["API"]),
        ("#define ALIGNED(n) __attribute__((aligned(n)))\nint n ALIGNED(8);", ["ALIGNED(8)"]),
        ("#define VECTOR(t) struct vector_##t\nVECTOR(int) v;", ["VECTOR(int)"]),
        ("#define NEW(t) malloc(sizeof(t))\nvoid *p = NEW(struct node);", []),
        ('#define QUOTE(x) #x\nchar *s = "v" QUOTE(2);', ["QUOTE(2)"]),
        ("#define EACH(p) for (; p; p++)\nvoid f(int p) { EACH(p) { g(p); } }", []),
        (
            "#define GETTER(n) int n(void) { return 0; }\nGETTER(a) GETTER(b)",
            ["GETTER(a)", "GETTER(b)"],
        ),
        ('#include <inttypes.h>\nchar *s = "%" PRIu64 "\\n";', []),
        ("#include <stdarg.h>\nint f(va_list v) { return va_arg(v, int); }", []),
        ("#include <stddef.h>\nint n = offsetof(struct s, a.b);", []),
        ("#include <iso646.h>\nint n = 1 and not 0;", []),
        ('#ifdef __cplusplus\nextern "C" {\n#endif\nint a;\n#ifdef __cplusplus\n}\n#endif', []),
        ('#ifdef __cplusplus\nextern "C"\n#endif\nint f(void);', []),
        (UNSEEN + "static void CALLBACK f(void) {}", ["CALLBACK"]),
        (UNSEEN + "typedef BOOL (WINAPI *f)(int);", ["WINAPI"]),
        (UNSEEN + "API COLD Object *f(void);", ["API", "COLD"]),
        (
            UNSEEN + "struct s { OBJECT_HEAD Lock lock; weak_const Byte *p; };",
            ["OBJECT_HEAD", "weak_const"],
        ),
        (UNSEEN + "struct PACKED s { int a; };", ["PACKED"]),
        (UNSEEN + "int f(int) NO_THROW NON_NULL(1);", ["NO_THROW", "NON_NULL(1)"]),
        (UNSEEN + "#define erase remove\nint erase OF((char *));", ["OF((char *))"]),
        (UNSEEN + "MODULE_MAGIC; module_init(start);", ["MODULE_MAGIC", "module_init(start)"]),
        (UNSEEN + "void f(int n) { BEGIN_WAIT n = g(); END_WAIT }", ["BEGIN_WAIT", "END_WAIT"]),
        (UNSEEN + "void f(char *s) { g(TEXT_CAST s); }", []),
        (UNSEEN + "void f(void) { list_for_each(p, all) { g(p); } }", []),
    ],
)
def test_a_macro_is_taken_for_what_it_stands_for(text, macros):
    assert spelt(text, "Macro") == macros


@pytest.mark.parametrize("before", ["#include <stdio.h>\n", UNSEEN])
@pytest.mark.parametrize(
    "body",
    [
        "int a = 1\nint b;",
        "int a\nint b;",
        "int a b;",
        "g(x)\ng(x);",
        "x = MAX\nreturn;",
        "CHECK(x)\nx++;",
        "g(x x);",
        'g("a" x);',
        "retrun x;",
        "itn y;",
        "whlie (x) { }",
    ],
)
def test_guesses_leave_the_usual_mistakes_as_errors(before, body):
    tree = c_parser().parse(f"{before}void f(int x) {{ {body} }}", recover=True)
    assert len(tree.errors) == 1


def test_where_a_macro_defeats_it_the_first_error_says_how_to_preprocess(tmp_path):
    path = tmp_path / "my file.c"
    path.write_text("#define OPEN(x) g(x,\nvoid f(void) { OPEN(1) 2); }\nint a = ;\n")
    result = run("lrkit", "parse", "c", path, "--quiet")
    assert result.exit_code == 1
    assert result.stderr.count(": error: ") == 2
    assert result.stderr.count(f"preprocess: cc -E '{path}' | lrkit parse c -") == 1


@pytest.mark.parametrize("before", ["", "#include <stdio.h>\n#define N 3\n", '# 1 "a.c"\n'])
def test_a_plain_mistake_gets_no_advice_to_preprocess(before):
    with pytest.raises(lrkit.ParseError) as raised:
        c_parser().parse(before + "int f(void) { return 1 }")
    assert "preprocess" not in raised.value.diagnostic.render()


@pytest.mark.parametrize(
    ("source", "advised"),
    [
        (UNSEEN + "int\xa0a;", False),
        (b'#if A\nchar *s = "\xe9";\n#endif\n', False),
        ("#if 0\nint it's;\n#endif\n", True),
    ],
)
def test_a_bad_token_gets_that_advice_only_if_a_condition_may_hide_it(source, advised):
    errors = c_parser().parse(source, recover=True).errors
    assert ("preprocess" in errors[0].render()) == advised


def test_the_user_can_name_more_types_and_macros():
    options = "--set", "types=u8,u16", "--set", "types=u32", "--set", "macros=api"
    text = "api u8 a = (u8) - (u16) - (u32) - (u64) - 1;"
    result = run("lrkit", "parse", "c", "-", *options, "--format", "postorder", input=text)
    assert (result.stdout.count("<Cast>"), result.stdout.count("<Macro>")) == (3, 1)


@pytest.mark.parametrize(
    ("setting", "message"),
    [("types=u8*", "'u8*' is not one"), ("type=u8", "there is no setting 'type'")],
)
def test_a_bad_setting_is_named(setting, message):
    result = run("lrkit", "parse", "c", "-", "--set", setting, input="")
    assert result.exit_code == 2
    assert message in result.stderr
