import json

import pytest

import lrkit
from tests import real_json
from tests.json_actions import JsonValues


@pytest.fixture(scope="module", params=["dfa", "regex"])
def parser(request):
    return lrkit.load("json", lexer=request.param)


def accepts(parser, path):
    try:
        parser.parse(path)
    except (lrkit.ParseError, lrkit.SourceError):
        return False
    return True


def test_the_public_suite_is_accepted_and_refused_as_it_says(parser, corpus):
    paths = sorted((corpus / "json").rglob("[yn]_*"))
    assert len(paths) > 200
    assert [p.name for p in paths if accepts(parser, p) != p.name.startswith("y")] == []
    for path in paths:
        if path.name.startswith("y"):
            assert parser.parse(path, actions=JsonValues()) == json.loads(path.read_bytes())


def test_the_largest_model_of_botocore_equals_what_python_reads():
    text = real_json.read(real_json.models()[0])
    assert lrkit.load("json").parse(text, actions=JsonValues()) == json.loads(text)


def test_a_tree_is_compact_and_lossless(parser):
    text = ' {"a": [1, true]}\n'
    tree = parser.parse(text)
    assert tree.text == text
    assert [item.kind for item in tree.root["members"][0]["value"]["items"]] == ["NUMBER", "true"]
