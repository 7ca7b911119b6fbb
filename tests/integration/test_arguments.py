"""Every parameter of the public API refuses a wrong type by name, and takes any subclass of `str`."""

import inspect
import io
import re
from enum import Enum, StrEnum
from functools import cache, partial

import lark
import pytest

import lexkit
import lrkit
import treekit
from tests.promises import surface

GRAMMAR = '%skip " "\nsum: left=NUMBER "+" right=NUMBER ;\nNUMBER = /[0-9]+/ ;'
TEXT = "1 + 2"
PARSER = lrkit.loads(GRAMMAR)
TREE = PARSER.parse(TEXT)
LEXER = lexkit.Lexer([lexkit.Rule("NUMBER", "[0-9]+"), "+"])
ERROR = PARSER.parse("1 +", recover=True).errors[0]
LOAD_OPTIONS = {"format": "lr", "method": "lalr", "lexer": "dfa", "start": "sum", "indent": ()}
LOAD_OPTIONS |= {"encoding": "utf-8", "settings": {}}
RULE_OPTIONS = {"modes": ["main"], "push": "main"}
SOURCE = {"source": TEXT, "name": "file", "encoding": "utf-8"}
PLACE = {"file": "file", "start": 0, "end": 1, "line": 1, "column": 1}


def feed(token):
    parse = PARSER.begin()
    for each in (token, "+", ("NUMBER", "2")):
        parse.feed(each)
    return parse.finish()


def rewrite(method):
    def edit(**arguments):
        rewriter = treekit.Rewriter(TREE)
        getattr(rewriter, method)(**arguments)
        return rewriter.apply()

    return edit


def in_hook(method):
    def call(**arguments):
        results = []

        class Feedback(lrkit.Feedback):
            def on_sum(self):
                self.assign("1", "+")
                results.append(getattr(self, method)(**arguments))

        lrkit.loads(GRAMMAR, feedback=Feedback).parse(TEXT)
        return results

    return call


def write(file, **options):
    TREE.write(file, **options)
    text = file.getvalue()
    file.truncate(file.seek(0))
    return text


def starred(function, name):
    return lambda **arguments: function(arguments.pop(name), **arguments)


def finish(**options):
    parse = PARSER.begin()
    for token in PARSER.tokenize(TEXT):
        parse.feed(token)
    return parse.finish(**options)


# For each public function: how to call it, and valid arguments, with a string wherever one may go.
CALLS = {
    "lexkit.Diagnostic": (lexkit.Diagnostic, {"code": "c", "message": "m", **PLACE}),
    "lexkit.Diagnostic.render": (LEXER.tokenize("?").errors[0].render, {"text": "?"}),
    "lexkit.Indentation": (
        lexkit.Indentation,
        {"newline": "N", "indent": "I", "dedent": "D", "brackets": [("(", ")")]},
    ),
    "lexkit.Lexer": (
        lexkit.Lexer,
        {"rules": ["1", "+"], "backend": "dfa", "splice": "~", "unmatched_code": "odd"},
    ),
    "lexkit.Lexer.to_pygments": (
        lambda **options: list(LEXER.to_pygments(**options)().get_tokens("1")),
        {"types": {"NUMBER": "Number"}},
    ),
    "lexkit.Lexer.tokenize": (LEXER.tokenize, SOURCE),
    "lexkit.Rule": (
        lexkit.Rule,
        {"kind": "K", "text": "k", "error": "e", "code": "c", "comments": "#", **RULE_OPTIONS},
    ),
    "lexkit.RuleError": (lexkit.RuleError, {"message": "m"}),
    "lexkit.Tokens.__getitem__": (LEXER.tokenize("1").__getitem__, {"index": 0}),
    "lexkit.literals": (starred(lexkit.literals, "texts"), {"texts": "+", **RULE_OPTIONS}),
    "lexkit.load": (lexkit.load, {"language": "c-course", "backend": "regex"}),
    "lexkit.skip": (lexkit.skip, {"pattern": " ", "kind": "BLANK", **RULE_OPTIONS}),
    "lrkit.Automaton.items": (PARSER.automaton.items, {"state": 0}),
    "lrkit.Automaton.row": (PARSER.automaton.row, {"state": 0}),
    "lrkit.Automaton.table": (PARSER.automaton.table, {"format": "csv"}),
    "lrkit.Automaton.to_dot": (PARSER.automaton.to_dot, {}),
    "lrkit.Automaton.to_svg": (PARSER.automaton.to_svg, {}),
    "lrkit.Diagnostic": (
        lrkit.Diagnostic,
        {"severity": "error", "code": "c", "message": "m", "span": ERROR.span, "notes": ["n"]},
    ),
    "lrkit.Diagnostic.render": (ERROR.render, {}),
    "lrkit.Feedback.allows": (in_hook("allows"), {"kind": "$end"}),
    "lrkit.Feedback.assign": (in_hook("assign"), {"text": "1", "kind": "NUMBER"}),
    "lrkit.Feedback.assigned": (in_hook("assigned"), {"text": "1"}),
    "lrkit.Feedback.peek": (in_hook("peek"), {}),
    "lrkit.Feedback.previous": (in_hook("previous"), {}),
    "lrkit.GrammarError": (lrkit.GrammarError, {"diagnostics": [ERROR]}),
    "lrkit.GrammarWarning": (lrkit.GrammarWarning, {"diagnostic": ERROR}),
    "lrkit.ParseError": (lrkit.ParseError, {"diagnostic": ERROR}),
    "lrkit.Parser.begin": (lambda **options: PARSER.begin(**options).expected, {"start": "sum"}),
    "lrkit.Parser.check": (PARSER.check, {}),
    "lrkit.Parser.expected": (PARSER.expected, {"text": "1", "start": "sum"}),
    "lrkit.Parser.parse": (PARSER.parse, {**SOURCE, "start": "sum"}),
    "lrkit.Parser.parse_tokens": (
        PARSER.parse_tokens,
        {"tokens": [("NUMBER", "1"), "+", "NUMBER"], "start": "sum", "name": "file"},
    ),
    "lrkit.Parser.save": (lambda path: PARSER.save(path) or lrkit.load("saved"), {"path": "saved"}),
    "lrkit.Parser.tokenize": (PARSER.tokenize, SOURCE),
    "lrkit.Parser.trace": (PARSER.trace, {**SOURCE, "start": "sum"}),
    "lrkit.PushParser.feed": (feed, {"token": "NUMBER"}),
    "lrkit.PushParser.finish": (finish, {"actions": {"NUMBER": int}}),
    "lrkit.Span": (lrkit.Span, {**PLACE, "text": "t"}),
    "lrkit.Trace.__getitem__": (PARSER.trace(TEXT).__getitem__, {"index": 0}),
    "lrkit.Trace.lines": (lambda format: list(PARSER.trace(TEXT).lines(format)), {"format": "csv"}),
    "lrkit.load": (lrkit.load, {"grammar": "sum.lr", **LOAD_OPTIONS}),
    "lrkit.loads": (lrkit.loads, {"text": GRAMMAR, "name": "g", "folder": ".", **LOAD_OPTIONS}),
    "treekit.Ast": (treekit.Ast, {"grammar": PARSER.schema}),
    "treekit.Ast.__getitem__": (treekit.Ast(PARSER).__getitem__, {"kind": "sum"}),
    "treekit.Ast.build": (treekit.Ast(PARSER).build, {"tree": TREE}),
    "treekit.AstNode.render": (TREE.to_ast().render, {"format": "sexp"}),
    "treekit.Node.__getitem__": (lambda key: TREE.root[key], {"key": "left"}),
    "treekit.Query": (lambda text: treekit.Query(text).matches(TREE), {"text": "(sum) @a"}),
    "treekit.Query.matches": (treekit.Query("(sum)").matches, {"root": TREE}),
    "treekit.Rewriter": (lambda tree: treekit.Rewriter(tree).apply(), {"tree": TREE}),
    "treekit.Rewriter.delete": (rewrite("delete"), {"target": TREE.root}),
    "treekit.Token": (treekit.Token, {"text": "1", "kind": "NUMBER"}),
    "treekit.Transformer.transform": (treekit.Transformer().transform, {"root": TREE}),
    "treekit.Tree.from_data": (
        treekit.Tree.from_data,
        {"data": ("sum", {"left": "1"}, {"kind": "N", "text": "2", "field": "f"}), "name": "d"},
    ),
    "treekit.Tree.from_json": (treekit.Tree.from_json, {"source": TREE.render("json")}),
    "treekit.Tree.write": (write, {"file": io.StringIO(), "format": "sexp"}),
    "treekit.Visitor.visit": (treekit.Visitor().visit, {"root": TREE}),
}
for package in (lexkit, lrkit, treekit):
    CALLS[f"{package.__name__}.SourceError"] = package.SourceError, {"message": "m", "name": "f"}
for edit in ("replace", "insert_before", "insert_after"):
    CALLS[f"treekit.Rewriter.{edit}"] = rewrite(edit), {"target": TREE.root[0], "text": "<"}
for owner, view in (("treekit.Tree", TREE), ("treekit.Node", TREE.root)):
    CALLS[f"{owner}.find"] = starred(view.find, "kinds"), {"kinds": "NUMBER"}
    CALLS[f"{owner}.node_at"] = view.node_at, {"offset": 0}
    CALLS[f"{owner}.query"] = view.query, {"pattern": "(sum) @a"}
    CALLS[f"{owner}.render"] = view.render, {"format": "sexp"}
    CALLS[f"{owner}.walk"] = lambda v=view, **options: list(v.walk(**options)), {"order": "post"}

# Only the packages call these: they are overridden, or make objects that the API returns.
NOT_CALLED_BY_USERS = re.compile(
    r".*\.protocols\..*|.*\.GrammarFile.*|.*\.Options|lexkit\.Tokens?"
    r"|lrkit\.(Automaton|Conflict|Parser|PushParser|Report|Trace|Feedback\.(begin|guess|revise))"
    r"|treekit\.(AstNode|ErrorNode.*|QueryError|Span|Tree|Visitor\.(enter|leave))"
)


@cache
def public_parameters():
    """The parameters of each public function and method that has any."""
    found = {}
    for name, thing in surface.exported().items():
        functions = {name: thing}
        if inspect.isclass(thing):
            own_init = surface.is_function(thing.__init__)
            functions = {name: thing.__init__ if own_init else thing.__new__}
            for member in dir(thing):
                if not member.startswith("_") or member == "__getitem__":
                    functions[f"{name}.{member}"] = getattr(thing, member)
        for title, function in functions.items():
            if surface.is_function(function) and not NOT_CALLED_BY_USERS.fullmatch(title):
                signature = re.sub(r"=(\(.*\)|'[^']*')", "", surface.parameters(function))
                found[title] = re.findall(r"[(, *](?!self\b|cls\b)([a-z_]+)", signature)
    found["treekit.Node.__getitem__"] = ["key"]  # Compiled, it is a slot with no signature.
    return {title: names for title, names in found.items() if names}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sum.lr").write_text(GRAMMAR)


def test_every_public_function_is_tried():
    assert public_parameters().keys() == CALLS.keys()


def wrong_values(title, name):
    flags = {"recover", "colour", "trivia", "cache", "examples", "allow_conflicts", "in_newline"}
    flags |= {"literal", "ignore_case", "pop", "line_start", "keep", "whole_word"}
    if name in flags or (title, name) == ("lexkit.Rule", "skip"):
        return []  # Any value is true or false.
    if name == "target":
        return []  # What has no place in the text is a RewriteError.
    if name == "actions":
        return [5, "NUMBER", [int], len, {5: int}, {"NUMBER": 5}]
    return [] if name == "data" else [1.5, object()]  # Wrong data is a ValueError that says where.


@pytest.mark.parametrize("title", CALLS)
def test_an_argument_of_a_wrong_type_is_refused_by_name(title):
    function, valid = CALLS[title]
    for name in public_parameters()[title]:
        for wrong in wrong_values(title, name):
            with pytest.raises(TypeError, match=rf"\b{name}\b"):
                function(**valid | {name: wrong})


class Hostile(str):
    """Nothing of it works but the characters that it holds."""

    def refuse(self, *_):
        raise AssertionError("a method of the subclass was called")

    __str__ = __format__ = __getitem__ = __add__ = __radd__ = __iter__ = __contains__ = refuse
    replace = split = join = startswith = encode = lower = refuse


SUBCLASSES = {
    "StrEnum": lambda text: StrEnum("Words", {"type": text}).type,
    "str and Enum": lambda text: Enum("Words", {"kind": text}, type=str).kind,
    "treekit.Token": treekit.Token,
    "Lark's Token": lambda text: lark.Token(text, text),
    "hostile": Hostile,
}


def converted(value, subclass):
    if isinstance(value, dict):
        return {subclass(key): converted(item, subclass) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(converted(item, subclass) for item in value)
    return subclass(value) if isinstance(value, str) else value


def described(result):
    """All that a user can see of a result, in a form that tells a subclass from a `str`."""
    if isinstance(result, treekit.Tree):
        return result.render("json"), repr((result.name, result.text, list(result.walk())))
    if isinstance(result, lrkit.Parser):
        return repr(result), result.to_lr(), described(result.parse(TEXT))
    if isinstance(result, lexkit.Lexer):
        return repr((result, result.rules, result.splice)), described(result.tokenize("1~+?"))
    if isinstance(result, lrkit.Trace | lrkit.Report | treekit.Ast):
        return repr(list(result)) if isinstance(result, lrkit.Trace) else dir(result)
    return repr([result, *[getattr(result, name, None) for name in ("errors", "text", "kind")]])


@pytest.mark.parametrize("title", [title for title in CALLS if not title.endswith("svg")])
def test_a_subclass_of_str_works_as_the_text_that_it_holds(title):
    function, valid = CALLS[title]
    right = described(function(**valid))
    for subclass in SUBCLASSES.values():
        given = {name: converted(value, subclass) for name, value in valid.items()}
        assert described(function(**given)) == right


@pytest.mark.parametrize("subclass", SUBCLASSES)
def test_the_value_of_a_token_may_be_a_subclass_of_str(subclass):
    assert feed(("NUMBER", SUBCLASSES[subclass]("1"))) == TREE


def test_a_token_of_a_typed_ast_can_be_fed():
    assert feed(treekit.Token("1", "NUMBER")) == TREE


def test_the_name_of_an_enums_member_wins_over_its_text():
    assert feed((StrEnum("Kinds", {"NUMBER": "+"}).NUMBER, "1")) == TREE


BYTES = {
    "subclass": type("Bytes", (bytes,), {"decode": None}),
    "bytearray": bytearray,
    "memoryview": memoryview,
    "strided": lambda data: memoryview(bytes(byte for byte in data for _ in "12"))[::2],
}


@pytest.mark.parametrize("kind", BYTES)
def test_anything_like_bytes_works_as_bytes(kind):
    jobs = [(PARSER.parse, TEXT), (PARSER.tokenize, TEXT), (PARSER.trace, TEXT)]
    jobs += [(LEXER.tokenize, TEXT), (partial(LEXER.tokenize, encoding="latin-1"), "é")]
    jobs += [(lrkit.loads, GRAMMAR), (treekit.Tree.from_json, TREE.render("json"))]
    for function, text in jobs:
        data = text.encode()
        assert described(function(BYTES[kind](data))) == described(function(data))


def test_an_offset_of_any_size_is_only_outside_the_tree():
    assert TREE.node_at(10**30) is TREE.node_at(-(10**30)) is None
