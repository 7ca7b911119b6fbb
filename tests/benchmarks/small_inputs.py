"""one call of parse on a short text"""

import json

import lark
import tree_sitter

import lrkit
from tests.benchmarks import json_peers
from tests.benchmarks.harness import optional, race

CALLS = 2000
ROUNDS = 25

SUM = """
%skip " "
?sum: left=sum "+" right=NUMBER -> add | NUMBER ;
NUMBER = /[0-9]+/ ;
"""
LARK_SUM = """
?sum: sum "+" NUMBER -> add | NUMBER
NUMBER: /[0-9]+/
%ignore " "
"""


class Adder:
    def NUMBER(self, text):
        return int(text)

    def add(self, left, right):
        return left + right


def lark_adder(module):
    """The same actions for Lark or hyperlark, which run them as they parse."""

    class Transformer(module.Transformer):
        def NUMBER(self, token):
            return int(token.value)

        def add(self, children):
            return children[0] + children[1]

    return module.Lark(LARK_SUM, start="sum", parser="lalr", transformer=Transformer()).parse


def run():
    text = '{"a": [1, 2]}'
    data = text.encode()
    parser = lrkit.load("json")
    sitter = tree_sitter.Parser(json_peers.TREE_SITTER_JSON)
    lark_tree = json_peers.lark_parser().parse
    assert len(parser.parse(text).find("NUMBER")) == len(json.loads(text)["a"])
    assert not sitter.parse(data).root_node.has_error
    peers = {"tree-sitter": lambda: sitter.parse(data), "Lark": lambda: lark_tree(text)}
    job = f"{len(data)} bytes of JSON ▶ tree"
    yield from race(job, 0, lambda: parser.parse(text), peers, ROUNDS, CALLS)

    sums, adder, line = lrkit.loads(SUM), Adder(), "1 + 22 + 3"
    modules = {"Lark": lark, "hyperlark": optional("hyperlark")}
    adders = {name: lark_adder(module) for name, module in modules.items() if module}
    assert {sums.parse(line, actions=adder), *(add(line) for add in adders.values())} == {26}
    peers = {name: lambda add=add: add(line) for name, add in adders.items()}
    job = f"{line} ▶ value"
    yield from race(job, 0, lambda: sums.parse(line, actions=adder), peers, ROUNDS, CALLS)
    job += ", new actions each time"
    yield from race(job, 0, lambda: sums.parse(line, actions=Adder()), peers, ROUNDS, CALLS)
