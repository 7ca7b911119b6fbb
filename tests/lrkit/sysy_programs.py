"""Random SysY programs, with faults whose letters and lines follow from how they were made."""

from random import Random

LETTERS = {";": "i", ")": "j", "]": "k", "&&": "a", "||": "a"}


class Writer:
    """Writes a program as lines of words. `;:return` is a `;` at the place called `return`."""

    def __init__(self, seed):
        self.random = Random(seed)

    def one(self, *choices):
        choice = self.random.choice(choices)
        return choice() if callable(choice) else choice

    def some(self, make, least, most, between=" , "):
        return between.join(make() for _ in range(self.random.randint(least, most)))

    def name(self):
        return self.one("a", "b", "n", "sum", "while")

    def target(self, depth=1):
        return self.one(self.name, lambda: f"{self.name()} [ {self.expression(depth)} ]:index")

    def call(self, depth=1):
        return f"f ( {self.some(lambda: self.expression(depth), 0, 3)} ):call"

    def expression(self, depth=2):
        if not depth or self.random.random() < 0.35:
            return self.one(self.name, "0", "42", "'x'")
        return self.one(
            lambda: self.target(depth - 1),
            lambda: self.call(depth - 1),
            lambda: f"( {self.expression(depth - 1)} ):group",
            lambda: f"{self.one('-', '+')} {self.expression(depth - 1)}",
            lambda: self.some(lambda: self.expression(depth - 1), 2, 3, f" {self.one(*'+-*/%')} "),
        )

    def condition(self):
        def comparison():
            sign = self.one("<", "<=", ">", ">=", "==", "!=")
            return self.one("", "! ") + self.some(lambda: self.expression(1), 1, 2, f" {sign} ")

        return self.some(comparison, 1, 3, self.one(" &&:and ", " ||:or "))

    def declaration(self):
        place = self.one("constant", "variable")

        def definition():
            if self.one(True, False):
                head, value = self.name(), self.expression()
            else:
                head = f"{self.name()} [ {self.expression(1)} ]:{place}"
                value = self.one('"text"', f"{{ {self.some(self.expression, 0, 2)} }}")
            return head if place == "variable" and self.one(True, False) else f"{head} = {value}"

        lead = "const " * (place == "constant") + self.one("int", "char")
        return f"{lead} {self.some(definition, 1, 2)} ;:{place}"

    def statement(self, depth):
        simple = (
            lambda: f"{self.target()} = {self.expression()} ;:assign",
            lambda: f"{self.target()} = getint ( ):getint ;:getint",
            lambda: f"{self.target()} = getchar ( ):getchar ;:getchar",
            lambda: f"{self.one(self.call, self.target, '1')} ;:expression",
            lambda: f"return {self.expression()} ;:return",
            lambda: (
                f'printf ( "%d" {self.some(lambda: ", " + self.expression(), 0, 2, " ")} '
                "):printf ;:printf"
            ),
            "return ;:bare-return",
            "break ;:break",
            "continue ;:continue",
        )
        if not depth or self.random.random() < 0.7:
            return self.one(*simple)

        def body():
            return self.one(" ", "\n") + self.one(self.statement(depth - 1), self.block(depth - 1))

        return self.one(
            lambda: self.block(depth - 1),
            lambda: f"if ( {self.condition()} ):if {body()}",
            lambda: f"if ( {self.condition()} ):if {body()} \n else {body()}",
            lambda: f"for ( {self.one('', 'a = 0')} ; {self.one('', 'a < n')} ; ) {body()}",
            lambda: f"for ( a = 0 ;:for a < n ;:for a = a + 1 ):for {self.block(depth - 1)}",
        )

    def block(self, depth):
        def item():
            text = self.declaration() if self.random.random() < 0.25 else self.statement(depth)
            return text + self.one(" \n ", " \n ", " \n ", " ")

        return f"{{ \n {self.some(item, 0, 4, '')} }}"

    def function(self):
        def parameter():
            return f"{self.one('int', 'char')} {self.name()} {self.one('', '[ ]:parameter')}"

        head = f"{self.one('void', 'int', 'char')} g ( {self.some(parameter, 0, 3)} ):function"
        return head + self.one(" ", " \n ") + self.block(1)

    def program(self):
        parts = self.some(self.declaration, 0, 2, "\n"), self.some(self.function, 0, 2, "\n")
        text = "\n".join([*parts, f"int main ( ):main {self.block(2)}"])
        return [line.split() for line in text.split("\n") if line.strip()]


def places(lines):
    """The line and index of each word that can be at fault without leaving a sound program."""
    words = [(row, at, word) for row, line in enumerate(lines) for at, word in enumerate(line)]
    for number, (row, at, word) in enumerate(words):
        if word == ";:bare-return":
            # Before an expression statement, a `return` with no `;` takes it as its value.
            ends = (w for *_, w in words[number + 1 :] if w[0] in ";{}" or w in ("if", "for"))
            if next(ends) == ";:expression":
                continue
        if ":" in word:
            yield row, at


def damaged(lines, faults):
    """The text with these faults, and the line and letter of each. A comment follows each line."""
    words, errors = [[word.partition(":")[0] for word in line] for line in lines], []
    for row, at in sorted(faults):
        errors.append((row + 1, LETTERS[words[row][at]]))
        words[row][at] = words[row][at][1:]
    return "".join(" ".join(line) + " /* ;\n ) */ " for line in words), errors
