"""other people's Lark grammars, on their own files

Lark's python.lark always runs, on Python's standard library. LRKIT_LARK_GRAMMARS may name a folder
with a subfolder for each other grammar, which holds `grammar.lark` and the inputs.
docs/benchmarks.md says where each comes from.
"""

import os
import sysconfig
import warnings
from contextlib import suppress
from functools import partial
from pathlib import Path

import lark
import lark.indenter
import tree_sitter
import tree_sitter_python

import lrkit
from tests.benchmarks.harness import best, in_new_process, optional, race, ratio_row
from tests.lrkit.lark_oracle import larks_tree, our_tree

PYTHON = Path(lark.__file__).parent / "grammars" / "python.lark"
STARTS = {"python": "file_input", "vyper": "module"}


def grammars():
    """The name, the path and the input files of each."""
    yield "python", PYTHON, sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))
    if folder := os.environ.get("LRKIT_LARK_GRAMMARS"):
        for path in sorted(Path(folder).glob("*/grammar.lark")):
            yield path.parent.name, path, sorted(set(path.parent.iterdir()) - {path})


def our_parser(name, path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return lrkit.load(path, start=STARTS.get(name, "start"), cache=False)


def peer_parser(module, name, path):
    """Lark's or hyperlark's parser, with its indenter if the grammar declares the tokens."""
    grammar = path.read_text("utf-8")
    options = {"start": STARTS.get(name, "start"), "parser": "lalr", "maybe_placeholders": False}
    if module is lark and r"\p{" in grammar:
        options["regex"] = True
    if "_INDENT" in grammar:

        class Indenter(module.indenter.PythonIndenter):
            NL_type = "_NEWLINE" if "_NEWLINE" in grammar else "_NL"

        options["postlex"] = Indenter()
    return module.Lark(grammar, **options)


def parse_all(parse, texts):
    """Each tree is dropped before the next is made, and that is timed too."""
    for text in texts:
        parse(text)


def accepted(parser, larks, files):
    """The texts that Lark accepts. We must give its tree for each."""
    for file in files:
        with suppress(UnicodeDecodeError):
            text = file.read_text("utf-8")
            if expected := larks_tree(larks, text):
                assert our_tree(parser, text) == expected, file
                yield text


def run():
    hyperlark = optional("hyperlark")
    modules = {"Lark": lark, "hyperlark": hyperlark} if hyperlark else {"Lark": lark}
    for name, path, files in grammars():
        parser = our_parser(name, path)
        parsers = {peer: peer_parser(module, name, path) for peer, module in modules.items()}
        texts = list(accepted(parser, parsers["Lark"], files))
        encoded = [text.encode() for text in texts]
        size = sum(map(len, encoded))
        ours = partial(parse_all, parser.parse, texts)
        peers = {peer: partial(parse_all, other.parse, texts) for peer, other in parsers.items()}
        if name == "python":
            sitter = tree_sitter.Parser(tree_sitter.Language(tree_sitter_python.language()))
            peers["tree-sitter"] = partial(parse_all, sitter.parse, encoded)
        job = f"{name}: {len(texts)} files, {size / 1000:,.0f} kB ▶ trees"
        # Lark takes too long for many rounds.
        yield from race(job, size, ours, {"Lark": peers.pop("Lark")}, rounds=2)
        yield from race(job, size, ours, peers, rounds=max(5, min(50, 5_000_000 // size)))
        yield from building(name, path, modules)


def building(name, path, modules):
    """A build includes the first parse, since a peer may put work off until then."""

    def build(make):
        parser = make(name, path)
        with suppress(Exception):  # Not every grammar takes this text.
            parser.parse("a\n")

    makers = [our_parser, *(partial(peer_parser, module) for module in modules.values())]
    mine, *others = best(*(partial(build, make) for make in makers))
    for peer, theirs in zip(modules, others, strict=True):
        yield ratio_row(f"{name}: build, again in one process", 0, mine, peer, theirs)
    runs = [
        [in_new_process("lark_first_build", peer, name, path)[0] for peer in ("lrkit", *modules)]
        for _ in range(3)
    ]
    mine, *others = map(min, zip(*runs, strict=True))
    for peer, theirs in zip(modules, others, strict=True):
        yield ratio_row(f"{name}: build, first in a process", 0, mine, peer, theirs)
