"""Runs a program in the language of calc.lr: python interpreter.py circle.calc"""

import operator
import sys
from pathlib import Path

import lrkit
import treekit

PARSER = lrkit.load(Path(__file__).with_name("calc.lr"))
ast = treekit.Ast(PARSER)

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class CalcError(Exception):
    def __init__(self, span, message):
        super().__init__(f"{span}: error: {message}")


class Evaluator(treekit.Transformer):
    """A transformer works bottom-up with no recursion, so an expression may be of any depth."""

    def __init__(self):
        self.variables = {}

    def Number(self, value):
        return float(value)

    def Variable(self, name):
        if name not in self.variables:
            raise CalcError(name.span, f"{name} has no value")
        return self.variables[name]

    def Group(self, inner):
        return inner

    def Negate(self, operand):
        return -operand

    def Binary(self, left, op, right):
        if op == "/" and right == 0:
            raise CalcError(op.span, "division by zero")
        return OPERATORS[op](left, right)


def run(program):
    evaluator = Evaluator()
    for statement in program.body:
        match statement:
            case ast.Assign(name, value):
                evaluator.variables[name] = evaluator.transform(value)
            case ast.Print(args):
                print(*(f"{evaluator.transform(each):.15g}" for each in args))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: python interpreter.py FILE")
    try:
        run(ast.build(PARSER.parse(Path(sys.argv[1]))))
    except (lrkit.SourceError, lrkit.ParseError, CalcError) as error:
        sys.exit(str(error))
