"""A program that was written against a release keeps working."""

from pathlib import Path

import griffe
import pytest

import lrkit
import treekit
from tests.promises import surface

FOLDERS = sorted(path.parent for path in Path(__file__).parent.glob("releases/*/api.txt"))
RELEASES = pytest.mark.parametrize("release", FOLDERS, ids=lambda folder: folder.name)


def breaking_changes(release):
    released = griffe.visit("api", None, (release / "api.txt").read_text("utf-8"))
    current = griffe.visit("api", None, surface.python_api())
    return [
        f"{change.obj.path}: {change.kind.value}"
        for change in griffe.find_breaking_changes(released, current)
    ]


def lost_facts(release):
    return sorted(set((release / "facts.txt").read_text("utf-8").splitlines()) - {*surface.facts()})


@RELEASES
def test_every_name_and_signature_is_still_there(release):
    assert breaking_changes(release) == []


@RELEASES
def test_every_command_option_plugin_and_route_is_still_there(release):
    assert lost_facts(release) == []


@pytest.mark.parametrize(
    ("change", "found"),
    [
        (
            lambda patch: patch.setattr(lrkit, "__all__", set(lrkit.__all__) - {"loads"}),
            "api.lrkit_loads",
        ),
        (lambda patch: patch.delattr(treekit.Tree, "node_at"), "api.treekit_Tree.node_at"),
        (
            lambda patch: patch.setattr(lrkit.Parser, "save", lambda self, file: None),
            "api.lrkit_Parser.save",
        ),
        (
            lambda patch: patch.setattr(lrkit.Parser, "check", lambda self, *, examples=False: 0),
            "api.lrkit_Parser.check",
        ),
    ],
    ids=["a lost export", "a lost method", "a renamed parameter", "another default"],
)
def test_a_breaking_change_is_caught(change, found, monkeypatch):
    results = surface.results()
    monkeypatch.setattr(surface, "results", lambda: results)
    change(monkeypatch)
    assert {each.partition(":")[0] for each in breaking_changes(FOLDERS[0])} == {found}


def test_a_lost_option_is_caught(monkeypatch):
    from lrkit.cli.parse import parse

    monkeypatch.setattr(parse, "params", [each for each in parse.params if "-q" not in each.opts])
    assert lost_facts(FOLDERS[0]) == ["lrkit parse --quiet is a flag", "lrkit parse -q is a flag"]
