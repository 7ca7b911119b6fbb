"""What users stored with a release opens, whole, in every later one."""

import json
from pathlib import Path

import pytest

import lrkit
from tests.builds import forbid_building
from treekit import Tree


def stored(pattern):
    paths = sorted(Path(__file__).parent.glob(f"releases/*/{pattern}"))
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parent.name}/{p.name}")


def assert_parses_as_it_did(parser, path):
    released = Tree.from_json(path.with_suffix(".json"))
    tree = parser.parse(released.text)
    assert tree == released
    assert spans(tree) == spans(released)
    with pytest.raises(lrkit.ParseError):
        parser.parse(Tree.from_json(path.with_suffix(".recovered.json")).text)


def spans(tree):
    return [(each.start, each.end) for each in (*tree.walk(), *tree.comments)]


@stored("*.lrkit")
@pytest.mark.filterwarnings("error")
def test_a_saved_parser_loads_without_a_build_and_gives_the_same_tree(path, monkeypatch):
    forbid_building(monkeypatch)
    parser = lrkit.load(path, cache=False)
    assert parser.warnings == ()
    assert_parses_as_it_did(parser, path)


@stored("*.lr")
@pytest.mark.filterwarnings("ignore::lrkit.GrammarWarning")
def test_a_grammar_gives_the_same_tree(path):
    assert_parses_as_it_did(lrkit.load(path), path)


@stored("*.json")
def test_a_tree_in_json_loses_nothing(path):
    assert content(Tree.from_json(path).render("json")) == content(path.read_bytes())


def content(text):
    """Terminals that share an alias may be listed once or once each, which means the same."""
    tree = json.loads(text)
    for key in ("tokens", "literals"):
        tree["grammar"][key] = set(tree["grammar"][key])
    return tree
