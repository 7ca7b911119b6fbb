"""rules with lookaround, and rules that leave the DFA"""

from functools import partial

from lexkit import Lexer, Rule, literals, skip
from tests.benchmarks.harness import best, race, ratio_row

LUA_KEYWORDS = "and do else elseif end for function if in local nil not or return then while"
LUA_SIGNS = "+ - * / # == ~= <= >= < > = ( ) { } [ ] ; : , . .."
LUA_FUNCTION = """\
-- Adds up the lengths of the rows.
local function total(rows, limit)
  local sum = 0
  for index = 1, #rows do
    if rows[index] ~= nil and sum < limit * 1.5 then
      sum = sum + #rows[index].name .. "!"
    end
  end
  return { sum = sum, name = 'total' }
end
"""
LUA_LONG_STRING = "usage = [==[\n  total(rows[[1]], limit)\n]==]\n"

COMMENT_WITH_LOOKAHEAD = r"/\*(?:(?!\*/)(?s:.))*\*/"
PLAIN_COMMENT = r"/\*[^*]*\*+(?:[^*/][^*]*\*+)*/"


def lua_lexer(long_string):
    return Lexer([
        literals(*LUA_KEYWORDS.split(), *LUA_SIGNS.split()),
        Rule("NAME", r"[A-Za-z_][A-Za-z0-9_]*"),
        Rule("NUMBER", r"[0-9]+(?:\.[0-9]+)?"),
        Rule("STRING", r""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'"""),
        Rule("STRING", long_string),
        skip(r"\s+"),
        skip(r"--.*", "COMMENT"),
    ])  # fmt: skip


def comment_lexer(comment):
    return Lexer([skip(comment, "COMMENT"), skip(r"\s+"), Rule("NAME", r"\w+"), "/", "*"])


def beside(job, text, lexer, peer_name, peer):
    ours = lexer.tokenize(text)
    theirs = peer.tokenize(text)
    assert not ours.errors and (ours.kinds, ours.ends) == (theirs.kinds, theirs.ends)
    peers = {peer_name: partial(peer.tokenize, text)}
    return race(job, len(text), partial(lexer.tokenize, text), peers, rounds=15)


def run():
    lua = lua_lexer(r"\[(=*)\[(?s:.*?)\]\1\]")
    one_level = lua_lexer(r"\[==\[(?s:.*?)\]==\]")
    job = "Lua with a back-reference"
    text = LUA_FUNCTION * 4000
    yield from beside(f"{job}: no long string", text, lua, "without it", one_level)
    text = (LUA_FUNCTION * 10 + LUA_LONG_STRING) * 400
    yield from beside(f"{job}: a long string in 100 lines", text, lua, "without it", one_level)

    lexer = comment_lexer(COMMENT_WITH_LOOKAHEAD)
    plain = comment_lexer(PLAIN_COMMENT)
    closed = "/* The width times\n * the height. */\nwidth * height\n" * 20_000
    unclosed = "/* a " * 3000
    yield from beside("comments with lookahead", closed, lexer, "without it", plain)
    yield from beside("the same, never closed", unclosed, lexer, "without it", plain)
    longer = unclosed * 10
    long_time, short_time = best(partial(lexer.tokenize, longer), partial(lexer.tokenize, unclosed))
    job = "the same, ten times as long"
    yield ratio_row(job, len(longer), long_time, "the short text", short_time * 10)
