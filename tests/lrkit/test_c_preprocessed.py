"""Errors in the output of `cc -E`."""

import shutil

import pytest

import lrkit
from tests.c_programs import c_parser, preprocessed

MARKER = '# 1 "a.c"\n'


def errors_in(text):
    return c_parser().parse(text, recover=True, name="given.i").errors


@pytest.mark.parametrize(
    ("before", "place"),
    [
        ('# 40 "x.h" 1 3 4\n\n', "x.h:41"),
        ('# 1 "a.c"\n# 7 "x.h" 1\nint b;\n# 2 "a.c" 2\n', "a.c:2"),
        ('#line 9 "gram.y"\n', "gram.y:9"),
        ('#line 9 "gram.y"\n#line 20\n', "gram.y:20"),
        ("#line 20\n", "given.i:20"),
        ('# 3 "C:\\\\src\\\\a b.c"\r\n\r\n', "C:\\src\\a b.c:4"),
        ('# 3 "caf\\303\\251.c"\n', "café.c:3"),
        ('/*\n# 3 "no.c"\n*/\n', "given.i:4"),
    ],
)
def test_errors_follow_the_line_markers(before, place):
    (error,) = errors_in(before + "int a = ;")
    assert str(error).startswith(f"{place}:9: ")
    with pytest.raises(lrkit.ParseError) as raised:
        c_parser().parse(before + "int a = ;", name="given.i")
    assert raised.value.diagnostic.span == error.span


def test_the_other_places_in_an_error_follow_them_too():
    (error,) = errors_in('# 5 "x.h"\nint a = (1\n# 70 "a.c"\n;')
    assert str(error) == 'x.h:5:11: error: missing ")" before ";" at a.c:70:1'
    assert [str(place) for place, _ in error.related] == ["x.h:5:9"]


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_an_error_after_real_headers_is_placed_in_the_file_that_has_it(tmp_path):
    (tmp_path / "mine.h").write_text("#include <stdlib.h>\n\nint a = ;\n")
    text = preprocessed('#include <stdio.h>\n#include "mine.h"\nFILE *b = 078;\n', f"-I{tmp_path}")
    places = [(error.span.file, error.line) for error in errors_in(text)]
    assert places == [(str(tmp_path / "mine.h"), 3), ("<stdin>", 3)]


@pytest.mark.parametrize(
    "text",
    [
        "thing x;",
        "thing *x;",
        "thing f(void) { return 0; }",
        "static const thing x = 1;",
        "typedef thing other;",
        "int f(thing x);",
        "int f(int, thing);",
        "typedef thing (*f)(int);",
        "int f(thing *x) { return 0; }",
        "int f(int a, thing x);",
        "struct s { int a; thing x; };",
        "struct s { thing *x; };",
        "void f(void) { thing x; }",
        "void f(void) { int a; thing x = 1; }",
        "void f(void) { for (thing i = 0;;) ; }",
        "void f(void) { thing *x = 0; }",
        "static thing\nf(void);",
        "void *p = (thing *) 0;",
        "int n = (thing) 0;",
        "int something;\nthing x;",
    ],
)
def test_an_unknown_type_name_is_called_that(text):
    (error,) = errors_in(MARKER + text)
    with pytest.raises(lrkit.ParseError) as raised:
        c_parser().parse(MARKER + text)
    *above, last = text[: text.rindex("thing")].split("\n")
    for each in (error, raised.value.diagnostic):
        assert (each.code, each.message) == ("unknown-type", 'unknown type name "thing"')
        assert (each.line, each.column) == (len(above) + 1, len(last) + 1)
        assert each.notes == ("help: declare it with typedef, or include the header that does",)


def test_each_use_of_an_unknown_type_is_reported():
    errors = errors_in(MARKER + "thing a;\nthing f(thing *x) {\nthing y = (thing) x;\n}")
    assert [each.line for each in errors] == [1, 2, 2, 3, 3]
    assert {each.message for each in errors} == {'unknown type name "thing"'}


def test_the_tree_takes_an_unknown_type_for_a_type():
    tree = c_parser().parse(MARKER + "struct s { thing a; thing *b; };", recover=True)
    assert [node.text for node in tree.walk() if node.kind == "TYPE_NAME"] == ["thing"] * 2
    assert [node.text for node in tree.walk() if node.kind == "Field"] == ["a", "*b"]


def test_a_tag_without_its_keyword_is_pointed_out():
    (error,) = errors_in(MARKER + "struct node { node *next; };")
    assert error.notes == ('help: write "struct node"',)


@pytest.mark.parametrize("body", ["x y;", "g(x y);", "return z y;", "itn z;", "x = z y;"])
def test_other_mistakes_are_not_blamed_on_a_type(body):
    (error,) = errors_in(f"{MARKER}int f(int x, int y) {{ {body} }}")
    assert "unknown type" not in error.message
