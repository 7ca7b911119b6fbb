"""Prints a calc program with a variable renamed: python rename.py circle.calc radius r

Comments and layout stay as they are, even where a comment holds the old name.
"""

import sys
from pathlib import Path

import lrkit
import treekit

PARSER = lrkit.load(Path(__file__).with_name("calc.lr"))
NAMES = treekit.Query("[(Assign name: _ @name) (Variable name: _ @name)]")


def is_name(text):
    try:
        return [node.text for node in PARSER.parse(f"{text} = 0;").find("NAME")] == [text]
    except lrkit.ParseError:
        return False


def rename(tree, old, new):
    if not is_name(new):
        raise ValueError(f"error: {new!r} cannot be the name of a variable")
    names = [match["name"] for match in NAMES.matches(tree)]
    if all(name.text != old for name in names):
        raise ValueError(f"{tree.name}: error: there is no variable {old}")
    rewriter = treekit.Rewriter(tree)
    for name in names:
        if name.text == old:
            rewriter.replace(name, new)
        elif name.text == new:
            raise ValueError(f"{name.span}: error: {new} is in use already")
    return rewriter.apply()


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit("usage: python rename.py FILE OLD NEW")
    file, old, new = sys.argv[1:]
    try:
        text = rename(PARSER.parse(Path(file)), old, new)
    except (lrkit.ParseError, ValueError) as error:
        sys.exit(str(error))
    # As bytes, so that line ends and the bytes of comments come out as they went in.
    sys.stdout.buffer.write(text.encode("utf-8", "surrogateescape"))
