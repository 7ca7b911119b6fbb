"""A priority of any size ranks as it should, wherever a parser or a lexer is kept."""

import pytest

import lexkit
import lrkit

HUGE = 10**30
# The second token and the second rule win, each by a difference that a float would lose.
GRAMMARS = {
    "lark": f'start: a | b | A\na.{HUGE}: B\nb.+{HUGE + 1}: B\nA.-{HUGE + 1}: "x"\nB.-{HUGE}: /x/',
    "lr": f"start: a | b | A; a %priority {HUGE}: B; b %priority {HUGE + 1}: B;"
    f'A = "x" %priority -{HUGE + 1}; B = /x/ %priority -{HUGE};',
}


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    for package in ("LRKIT", "LEXKIT"):
        monkeypatch.delenv(f"{package}_NO_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))


@pytest.mark.filterwarnings("ignore::lrkit.GrammarWarning")
@pytest.mark.parametrize("lexer", ["dfa", "regex"])
@pytest.mark.parametrize("format", GRAMMARS)
def test_in_a_grammar_that_is_built_cached_converted_or_saved(tmp_path, format, lexer):
    built, cached = (lrkit.loads(GRAMMARS[format], format, lexer=lexer) for _ in range(2))
    built.save(tmp_path / "saved")
    for parser in (built, cached, lrkit.loads(built.to_lr()), lrkit.load(tmp_path / "saved")):
        assert [node.kind for node in parser.parse("x").walk()] == ["start", "b", "B"]


@pytest.mark.parametrize("backend", ["dfa", "regex"])
@pytest.mark.parametrize("digits", [30, 5000])
@pytest.mark.parametrize("rival", ["x+", r"(x)\1*"])
def test_in_a_lexer(backend, digits, rival):
    rules = [
        lexkit.Rule("LONG", rival, priority=10**digits),
        lexkit.Rule("SHORT", "x(?!y)", priority=10**digits + 1),
    ]
    for _ in ("built", "cached"):
        tokens = lexkit.Lexer(rules, backend=backend).tokenize("xx")
        assert [token.kind for token in tokens] == ["SHORT", "SHORT"]


def test_a_priority_with_more_digits_than_python_converts_is_refused():
    with pytest.raises(lrkit.GrammarError, match="the limit of 4,300 characters"):
        lrkit.loads(f'start: A\nA.{"9" * 5000}: "a"', "lark")
