"""The shape of C's trees, which is what users program against."""

import pytest

import treekit
from tests.c_programs import c_parser


def statement(text):
    return c_parser().parse(f"void f(void) {{ {text} }}").root["items"][0]["body"]["items"][0]


def bracketed(node):
    return node.text if node.is_token else f"[{' '.join(map(bracketed, node.children))}]"


def test_a_constant_is_one_node():
    assert [node.kind for node in statement("return 1;").walk()] == [
        "Return",
        "return",
        "INTEGER",
        ";",
    ]


@pytest.mark.parametrize(
    "shape",
    [
        "[a || [b && [c | [d ^ [e & [f == [g < [h << [i + [j * k]]]]]]]]]]",
        "[[[[[[[[[[a % b] - c] >> d] >= e] != f] & g] ^ h] | i] && j] || k]",
        "[[a - b] - c]",
        "[a = [b += c]]",
        "[a ? [b , c] : [d ? e : f]]",
        "[[a = [[b || c] ? d : e]] , f]",
        "[[- [* [[a . b] ++]]] * c]",
        "[[( [int] ) [- a]] + b]",
        "[[sizeof ( [int] )] * a]",
    ],
)
def test_operators_group_as_the_standard_says(shape):
    text = shape.replace("[", "").replace("]", "")
    assert bracketed(statement(f"{text};")["expression"]) == shape


def test_an_else_belongs_to_the_nearest_if():
    outer = statement("if (a) if (b) c; else d;")
    assert (outer["otherwise"], outer["then"]["otherwise"].text) == (None, "d;")


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("*a[2]", "Pointer Array"),
        ("(*a)[2]", "Array Enclosed Pointer"),
        ("*(*a(int))(void)", "Pointer Function Enclosed Pointer Function"),
    ],
)
def test_a_declarator_nests_down_to_its_name(text, kinds):
    node, found = statement(f"int {text};")["declarators"][0]["declarator"], []
    while not node.is_token:
        found.append(node.kind)
        node = node["declarator"]
    assert (" ".join(found), node.text) == (kinds, "a")


def test_the_typed_ast_has_what_a_tool_needs():
    ast = treekit.Ast(c_parser())
    text = "static int twice(int n, ...) { for (int i = 0; i < n; i++) g(i, p->x); return 2 * n; }"
    (function,) = ast.build(c_parser().parse(text)).items
    loop, last = function.body.items
    assert function.specifiers == ("static", "int")
    assert (function.declarator.declarator, function.declarator.variadic) == ("twice", "...")
    assert [each.declarator for each in function.declarator.parameters] == ["n"]
    assert loop.init.declarators[0].value == "0"
    assert (loop.condition, loop.step) == (ast.Binary("i", "<", "n"), ast.Postfix("i", "++"))
    assert loop.body.expression == ast.Call("g", ("i", ast.Member("p", "->", "x")))
    assert last == ast.Return(ast.Binary("2", "*", "n"))


def test_the_typed_ast_drops_no_name_or_constant():
    text = """
        typedef struct s { int a : 1, *b[2]; } T; enum e : long { A = 3 }; _Static_assert(4, "m");
        T v asm("w") = {.a = 5, .b[6] = &(T){7}}; int old(p) T p; { __label__ l; l: goto l; }
        int f(_Atomic(T) q) { switch (q) { case 8 ... 9: do q = (T) r(sizeof q, "s" "t"); while (10); }
        asm("x" : [n] "=r"(q)); return _Generic(q, T: 11) ? q.a[12] : __builtin_offsetof(T, b[13]); }
    """
    tree = c_parser().parse(text)
    kinds = ("IDENTIFIER", "TYPE_NAME", "INTEGER", "STRING")
    written = [node.text for node in tree.walk() if node.kind in kinds]
    tokens = [each for each in tree.to_ast().walk() if isinstance(each, treekit.Token)]
    written.remove("__builtin_offsetof")
    assert sorted(token for token in tokens if token.kind in kinds) == sorted(written)
