"""JSON for each peer, with the same patterns and the same conversions as ours."""

import lark
import ply.lex
import ply.yacc
import tree_sitter
import tree_sitter_json

from tests.json_actions import number, string

# Runs of plain characters go in one step, which is much the faster form for a backtracking engine.
STRING = r'"[^"\\\x00-\x1f]*(?:\\(?:["\\\/bfnrt]|u[0-9a-fA-F]{4})[^"\\\x00-\x1f]*)*"'
NUMBER = r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?"

LARK_GRAMMAR = rf"""
?value: object | array | STRING -> string | NUMBER -> number
      | "true" -> true | "false" -> false | "null" -> null
object: "{{" (member ("," member)*)? "}}"
member: STRING ":" value
array: "[" (value ("," value)*)? "]"
STRING: /{STRING}/
NUMBER: /{NUMBER}/
%ignore /[ \t\r\n]+/
"""


class LarkValues(lark.Transformer):
    array = list
    object = dict

    def member(self, children):
        return string(children[0]), children[1]

    def string(self, children):
        return string(children[0])

    def number(self, children):
        return number(children[0])

    def true(self, _):
        return True

    def false(self, _):
        return False

    def null(self, _):
        return None


def lark_parser(transformer=None, lexer="basic"):
    """Without a transformer, scalars get no node of their own: fewer nodes are less work."""
    grammar = LARK_GRAMMAR
    if transformer is None:
        grammar = grammar.replace(" -> string", "").replace(" -> number", "")
    return lark.Lark(
        grammar,
        start="value",
        parser="lalr",
        lexer=lexer,
        maybe_placeholders=False,
        transformer=transformer,
    )


class PlyJson:
    tokens = ("STRING", "NUMBER", "WORD")
    literals = "{}[]:,"
    t_ignore = " \t\r\n"
    t_STRING = STRING
    t_NUMBER = NUMBER
    t_WORD = "true|false|null"

    def t_error(self, token):
        raise ValueError(token)

    def p_string(self, p):
        "value : STRING"
        p[0] = string(p[1])

    def p_number(self, p):
        "value : NUMBER"
        p[0] = number(p[1])

    def p_word(self, p):
        "value : WORD"
        p[0] = None if p[1] == "null" else p[1] == "true"

    def p_full(self, p):
        """value : '{' members '}'
        | '[' items ']'"""
        p[0] = p[2]

    def p_empty(self, p):
        """value : '{' '}'
        | '[' ']'"""
        p[0] = {} if p[1] == "{" else []

    def p_first_member(self, p):
        "members : STRING ':' value"
        p[0] = {string(p[1]): p[3]}

    def p_member(self, p):
        "members : members ',' STRING ':' value"
        p[0] = members = p[1]
        members[string(p[3])] = p[5]

    def p_first_item(self, p):
        "items : value"
        p[0] = [p[1]]

    def p_item(self, p):
        "items : items ',' value"
        p[0] = items = p[1]
        items.append(p[3])

    def p_error(self, token):
        raise ValueError(token)


def ply_jobs():
    """A function from text to tokens, and one from text to values."""
    lexer = ply.lex.lex(module=PlyJson(), reflags=0)
    parser = ply.yacc.yacc(module=PlyJson(), start="value", write_tables=False, debug=False)

    def tokenize(text):
        lexer.input(text)
        return list(iter(lexer.token, None))

    return tokenize, lambda text: parser.parse(text, lexer=lexer)


TREE_SITTER_JSON = tree_sitter.Language(tree_sitter_json.language())


def tree_sitter_kinds(tree):
    """Every node's kind, by the cursor, which is tree-sitter's fastest way."""
    kinds, cursor = [], tree.walk()
    down, across, up = cursor.goto_first_child, cursor.goto_next_sibling, cursor.goto_parent
    while True:
        kinds.append(cursor.node.type)
        if not down():
            while not across():
                if not up():
                    return kinds
