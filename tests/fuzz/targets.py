"""Each target takes any bytes. It may refuse them in the documented way; all else is a fault."""

import contextlib
import tempfile
import warnings
from functools import cache, partial
from pathlib import Path
from unittest import mock

import lexkit
import lexkit._copied.storage
import lrkit
import lrkit._copied.storage
import treekit
from lrkit.recovery import strategy
from tests.fuzz import samples
from tests.fuzz.repacking import EDIT, repack

REFUSALS = (lrkit.GrammarError, lrkit.SourceError, lrkit.PluginError)


def as_text(data):
    return data.decode("utf-8", "surrogateescape")


@cache
def parser_for(name):
    """A ready language, or a sample grammar by its number."""
    return lrkit.load(name) if isinstance(name, str) else lrkit.loads(samples.LR[name])


@cache
def scratch_folder():
    return tempfile.TemporaryDirectory(prefix="fuzz-")


def check_tree(tree):
    for node in tree.walk():
        assert 0 <= node.start <= node.end <= len(tree.text)
        assert all(child.parent.index == node.index for child in node.children)


def use(parser, text):
    """Parses in every way, and returns the tree."""
    tree = parser.parse(text, recover=True)
    assert tree.text == text
    check_tree(tree)
    for error in tree.errors:
        assert str(error)
    try:
        parser.parse(text)
    except lrkit.ParseError:
        assert tree.errors
    else:
        assert not tree.errors
    parser.parse(text, recover=True, actions={})
    parser.expected(text, len(text) // 2)
    parser.tokenize(text)
    tree.render("json")
    return tree


def grammar(format, data):
    try:
        parser = lrkit.loads(as_text(data), format, allow_conflicts=True)
    except REFUSALS as error:
        assert str(error)
        return
    literals = " ".join(parser.schema["literals"][:8])
    for text in ("", literals, "a = 1;\n"):
        use(parser, text)


def pattern(data):
    rules = [lexkit.Rule("A", as_text(data)), lexkit.Rule("B", "[ab]")]
    try:
        dfa, regex = (lexkit.Lexer(rules, backend=name) for name in ("dfa", "regex"))
    except lexkit.RuleError as error:
        assert str(error)
        return
    text = "aab Ab1\nabb1 é" + as_text(data)[:12]
    ours, theirs = ([(t.kind, t.text) for t in each.tokenize(text)] for each in (dfa, regex))
    assert ours == theirs


def query(data):
    tree = parser_for(0).parse(samples.TEXTS[0])
    try:
        matches = tree.query(as_text(data))
    except treekit.QueryError as error:
        assert str(error)
    else:
        assert all(match.node.text in tree.text for match in matches)


def tree_json(data):
    try:
        tree = treekit.Tree.from_json(data)
    except treekit.SourceError as error:
        assert str(error)
        return
    check_tree(tree)
    for format in ("text", "sexp", "postorder", "dot"):
        tree.render(format)
    assert all(comment.text in tree.text for comment in tree.comments)
    assert treekit.Tree.from_json(tree.render("json")) == tree


def kernels(name, data):
    tree = use(parser_for(name), as_text(data))
    tree.node_at(len(data) // 2)
    tree.to_ast()


def scanner(data):
    text = as_text(data)
    tokens = c_lexer().tokenize(text, trivia=True)
    assert "".join(token.text for token in tokens) == text
    assert all(str(error) for error in tokens.errors)


c_lexer = cache(partial(lexkit.load, "c"))


@cache
def saved_bytes(number):
    path = Path(scratch_folder().name, "whole.lrkit")
    parser_for(number).save(path)
    return path.read_bytes()


def saved_parser(data):
    number, path = sum(data[:1]) % len(samples.LR), Path(scratch_folder().name, "changed.lrkit")
    path.unlink(missing_ok=True)  # some file systems flush a file that is overwritten
    path.write_bytes(repack(lrkit._copied.storage, saved_bytes(number), data[1:]))
    with contextlib.suppress(*REFUSALS):
        use_on_samples(lrkit.load(path), number)


def use_on_samples(parser, number):
    text = samples.TEXTS[number]
    for each in (text, text[:9], text[3:] + ") ?"):
        use(parser, each)


@contextlib.contextmanager
def cache_of(package, number):
    """Turns on a package's cache, in a folder for one grammar. lexkit's needs lrkit's on too."""
    folder = Path(scratch_folder().name, f"{package}-{number}")
    with (
        mock.patch.dict("os.environ", XDG_CACHE_HOME=str(folder)),
        mock.patch("lrkit._copied.disk_cache.cache_is_on", lambda: True),
        mock.patch("lexkit._copied.disk_cache.cache_is_on", lambda: package == "lexkit"),
    ):
        yield folder / package


@cache
def cache_entry(package, number):
    with cache_of(package, number) as folder:
        lrkit.loads(samples.LR[number])
    [path] = folder.iterdir()
    return path, path.read_bytes()


def cached(storage, data):
    """Whatever the cache holds, the parser loads."""
    number = sum(data[:1]) % len(samples.LR)
    path, packed = cache_entry(storage.PACKAGE, number)
    path.unlink(missing_ok=True)
    path.write_bytes(repack(storage, packed, data[1:]))
    with cache_of(storage.PACKAGE, number):
        parser = lrkit.loads(samples.LR[number])
    use_on_samples(parser, number)


def trees_in_json():
    texts = (samples.TEXTS[0], "a = (b # c")
    whole = [parser_for(0).parse(text, recover=True).render("json") for text in texts]
    return [*whole, '{"kind": "a", "children": [{"kind": "b", "text": "c", "start": 2, "end": 3}]}']


def edits():
    return [bytes([n]) + EDIT.pack(n, 7 * n, 11 * n, n) for n in range(12)]


# A name ▶ the target, and a function that gives its seeds.
TARGETS = {
    **{name: (partial(grammar, name), seeds.copy) for name, seeds in samples.GRAMMARS.items()},
    "pattern": (pattern, samples.PATTERNS.copy),
    "query": (query, samples.QUERIES.copy),
    "tree-json": (tree_json, trees_in_json),
    "saved-parser": (saved_parser, edits),
    "parser-cache": (partial(cached, lrkit._copied.storage), edits),
    "lexer-cache": (partial(cached, lexkit._copied.storage), edits),
    "scanner": (scanner, samples.SOURCES["c"].copy),
    "recovery": (partial(kernels, 0), samples.TEXTS.copy),
    "layout": (partial(kernels, 1), samples.TEXTS.copy),
    "ambiguous": (partial(kernels, 2), samples.TEXTS.copy),
    **{f"parse-{name}": (partial(kernels, name), s.copy) for name, s in samples.SOURCES.items()},
}


def seeds_of(name):
    with warnings.catch_warnings(action="ignore"):
        return [each.encode() if isinstance(each, str) else each for each in TARGETS[name][1]()]


def run(name, data):
    """A compiled kernel that cannot raise reports a failed bounds check as unraisable."""
    lost = []
    # Small searches make for many more runs, and let short texts reach panic mode.
    budget = (0, 30, 300, 1000)[len(data) % 4]
    with (
        warnings.catch_warnings(action="ignore"),
        mock.patch("sys.unraisablehook", lost.append),
        mock.patch.multiple(strategy, BUDGET=budget, SMALL_BUDGET=budget, MAX_ERRORS=12),
    ):
        TARGETS[name][0](data)
    if lost:
        raise lost[0].exc_value
