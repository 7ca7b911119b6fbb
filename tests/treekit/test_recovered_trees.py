import pickle
import random

import lrkit
from tests.commands import EXAMPLES
from treekit import Ast, ErrorNode, Rewriter, Transformer, Tree, Visitor

CALC = lrkit.load(EXAMPLES / "calc.lr")
YACC_STYLE = lrkit.loads('%skip " "\ns: all=line* ; line: "a" "b" ";" | bad=error ";" -> Bad ;')


class Show(Transformer):
    def Assign(self, name, value):
        return name, value

    def Group(self, *children, span):
        return str(span), *children


def test_a_missing_token_is_marked_everywhere():
    tree = CALC.parse("a = 1\nb = 2;", recover=True)
    [match] = tree.query('(Assign (MISSING ";") @it)')
    assert (match["it"].is_missing, match["it"].start, match["it"].text) == (True, 5, "")
    assert 'MISSING ";"' in tree.render() and "dashed" in tree.render("dot")
    rewriter = Rewriter(tree)
    rewriter.replace(match["it"], ";")
    assert rewriter.apply() == "a = 1;\nb = 2;"


def test_a_missing_token_is_empty_in_a_typed_ast_and_none_to_a_transformer():
    class Names(Transformer):
        def s(self, name):
            return [name]

    tree = lrkit.loads('s: "(" name=NAME ")" ; NAME = /x/ ;').parse("()", recover=True)
    ast = pickle.loads(pickle.dumps(tree.to_ast()))
    assert (ast.name, ast.name.kind, ast.name.is_missing) == ("", "NAME", True)
    assert ast.render("sexp") == "(s name: (MISSING NAME))\n"
    assert Names().transform(tree) == Names().transform(ast) == [None]
    assert len(tree.query("(s (_))")) == 1


def test_skipped_tokens_are_in_the_tree_and_not_in_the_typed_ast():
    tree = CALC.parse("a = 1 ) ;", recover=True)
    assert [match.node.text for match in tree.query("(ERROR)")] == [")"]
    assert tree.to_ast() == CALC.parse("a = 1;").to_ast()


def test_the_error_token_of_a_rule_becomes_an_error_node():
    class Bad(Transformer):
        def ErrorNode(self, *tokens):
            return "".join(tokens)

        def Bad(self, bad):
            return bad

    text = "a b ; b b a ;"
    tree = YACC_STYLE.parse(text, recover=True)
    assert tree.to_ast().all[1].bad == ErrorNode(("b", "b", "a"))
    assert Bad().transform(tree) == YACC_STYLE.parse(text, actions=Bad(), recover=True)
    assert Bad().transform(tree)[1] == Bad().transform(tree.to_ast()).all[1] == "bba"


def test_everything_copes_with_any_text():
    rng, ast = random.Random(6), Ast(CALC)
    words = ["a", "1", "print", "=", ";", ";", "(", ")", "+", ",", "?", "# c\n", "a = 1;"]
    for _ in range(60):
        text = " ".join(rng.choices(words, k=rng.randrange(7)))
        tree = CALC.parse(text, recover=True)
        again = Tree.from_json(tree.render("json"))
        for format in ("text", "sexp", "json", "postorder", "dot"):
            assert again.render(format) == tree.render(format), text
        assert len(again.errors) == len(tree.errors)
        assert pickle.loads(pickle.dumps(tree)).errors == tree.errors
        values = CALC.parse(text, actions=Show(), recover=True)
        assert Show().transform(tree) == Show().transform(again) == values, text
        assert again.to_ast() == tree.to_ast(), text
        for node in tree.to_ast().walk():
            if isinstance(node, ast.Binary):
                assert isinstance(node.left, ast.Expr) and isinstance(node.right, ast.Expr), text
        seen, visitor = [], Visitor()
        visitor.enter = seen.append
        visitor.visit(tree)
        assert seen == list(tree.walk())
        assert len(tree.query("(MISSING)")) == sum(node.is_missing for node in seen)
