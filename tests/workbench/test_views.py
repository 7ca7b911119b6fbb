import csv
import io
from xml.etree import ElementTree

import pytest

import lrkit
from tests.workbench.driving import VIEWS
from tests.workbench.serving import CASES

pytestmark = pytest.mark.browser

HEADER, *STEPS = (line.split("\t") for line in (CASES / "2.tsv").read_text("utf-8").splitlines())


def step(bench):
    action = bench.text("#step-action b")
    return [*(bench.text(f"#step-{name}") for name in HEADER[:3]), action]


def test_the_stepper_matches_the_textbook_trace_forwards_and_back(bench):
    assert bench.value("input") == (CASES / "2.input").read_text("utf-8").strip()
    for expected in STEPS:
        assert step(bench) == expected
        bench.press("ArrowRight")
    for expected in reversed(STEPS):
        assert step(bench) == expected
        bench.press("ArrowLeft")
    bench.press("End")
    assert step(bench) == STEPS[-1]
    bench.click("Back (left arrow)")
    assert step(bench) == STEPS[-2]
    bench.press("Home", "PageDown")
    assert step(bench) == STEPS[1]


def test_a_step_marks_its_state_cell_item_handle_and_token(bench):
    bench.press(*["ArrowRight"] * 8)
    assert step(bench)[3] == "reduce E -> E + T"
    assert bench.text("tr.current th") == "15"
    column = bench.find("td.current").evaluate("cell => cell.cellIndex")
    assert (bench.texts("thead tr:last-child > *")[column], bench.text("td.current")) == ("-", "r1")
    assert bench.text("td.after") == "1"
    assert bench.text(".item.current") == "E -> E + T • [+ - $]"
    assert bench.texts(".forest g") == ["num", "F", "T", "E", "+", "num", "F", "T"]
    assert (
        bench.texts(".forest .handle") == bench.texts("#step-symbols .current") == ["E", "+", "T"]
    )
    assert bench.text("#input-pane .shaded") == "-"
    bench.show("Automaton")
    assert bench.find(".chosen").get_attribute("id") == "state-15"


def test_the_stepper_ends_at_an_error(bench):
    bench.write(input="num + )")
    bench.press("Escape", "End")
    assert step(bench) == ["0 1 6", "E +", ") $", "error"]
    assert bench.text("td.current") == ""


def test_tokens_sets_and_table_are_those_of_the_textbook(bench):
    bench.show("Tokens")
    assert bench.texts(".row .muted") == ["1:1", "1:5", "1:7", "1:11", "1:13"]
    assert bench.texts(".row .kind") == ["num", "+", "num", "-", "num"]
    bench.find(".row").nth(3).click()
    assert bench.text("#input-pane .shaded") == "-"
    bench.show("FIRST & FOLLOW")
    assert bench.texts(".sets tbody tr > *")[:6] == [
        *("E", "( num", "+ - ) $"),
        *("T", "( num", "+ - * / ) $"),
    ]
    bench.show("Table")
    assert bench.texts(".grid tbody tr:first-child td") == [
        *("", "", "", "", "s4", "", "s5", ""),
        *("1", "2", "3"),
    ]


def test_the_tree_folds_and_is_linked_both_ways_with_the_text(bench):
    bench.choose(example="JSON")
    bench.write(input='["😀", [22, 333]]')
    bench.show("Tree")
    bench.find(".row", has_text="333").click()
    assert bench.text("#input-pane .shaded") == bench.text(".forest .handle") == "333"
    bench.press("ArrowLeft", "ArrowLeft", "ArrowLeft")
    assert not any("333" in row for row in bench.texts(".row, .forest g"))
    bench.find(".forest g", has_text="😀").click()
    assert bench.text("#input-pane .shaded") == '"😀"'

    bench.click("Fold all")
    bench.page.focus("#input")
    bench.press("End", *["ArrowLeft"] * len("2, 333]]"))
    assert bench.text(".row[aria-selected=true] .token") == bench.text(".forest .handle") == "22"


def test_the_automaton_pans_zooms_and_is_searched(bench):
    def box():
        return bench.find("#state-0").bounding_box()

    bench.show("Automaton")
    assert bench.find(".node").count() == 30
    before = box()
    bench.page.mouse.move(800, 400)
    bench.page.mouse.down()
    bench.page.mouse.move(850, 400)
    bench.page.mouse.up()
    bench.press("ArrowLeft")
    assert box()["x"] == pytest.approx(before["x"] + 50 + 60, abs=1)
    bench.press("+")
    assert box()["width"] == pytest.approx(before["width"] * 1.25, rel=0.02)

    bench.page.fill("[type=search]", "E - T •")
    bench.press("Enter")
    bench.wait_for(".hit:focus", "16")
    bench.press("Enter")
    bench.wait_for("#state-16.chosen")
    assert bench.texts(".item")[0] == "E -> E - T • [+ - $]"
    assert sorted(bench.texts(".leaving")) == ["*", "/"]
    bench.click("Neighbours only")
    assert sorted(text.split()[0] for text in bench.texts(".node text:first-of-type")) == [
        *("I16", "I7", "I8", "I9")
    ]
    bench.page.click("#state-8")
    bench.wait_for("#state-8.chosen")


def test_each_download_holds_what_its_view_shows(bench):
    def download(name):
        saved, content = bench.download(f"Download {name}")
        assert saved == name
        return content

    def labels(svg):
        return [text.text for text in ElementTree.fromstring(svg).findall(".//{*}text")]

    parser = lrkit.load(CASES / "grammar.txt", method="lr1")
    rows = csv.reader(io.StringIO(download("trace.csv")))
    # An apostrophe keeps a spreadsheet from taking "+ num" for a formula.
    assert [[cell.removeprefix("'") for cell in row] for row in rows] == [HEADER, *STEPS]
    bench.show("Table")
    assert download("table.csv") == parser.automaton.table("csv")
    bench.show("Automaton")
    assert download("automaton.dot") == parser.automaton.to_dot()
    assert {f"I{state}" for state in range(30)} <= set(labels(download("automaton.svg")))
    bench.show("Tree")
    assert download("tree.dot") == parser.parse("num + num - num").render("dot")
    assert labels(download("tree.svg")).count("F") == 3


def test_each_example_loads(bench):
    conflicts = {"Dangling else": "1 conflict", "LR(1) but not LALR": "2 conflicts"}
    titles = bench.texts("#example option:not([hidden])")
    assert titles == ["Expression", "mini-C", "SysY", "C", "JSON", *conflicts]
    for title in titles:
        bench.choose(example=title)
        assert bench.text("#summary").endswith(f" {conflicts.get(title, '0 conflicts')}")
        bench.press("Escape", "End")
        assert step(bench)[3] == ("error" if "LALR" in title else "accept"), title


def test_c_stays_responsive_as_no_view_holds_more_than_a_part(bench):
    bench.choose(example="C")
    bench.write(input="int f(int n) { return n * 2; } " * 400)
    for view in VIEWS:
        bench.show(view)
        assert 0 < bench.find("#view *").count() < 8_000, view
        assert bench.page.evaluate("document.documentElement.scrollWidth") == 1280
        assert bench.page.evaluate("document.documentElement.scrollHeight") == 720
    bench.press("End")
    assert bench.text("#step-number") == "5000 / 5000 (the first)"
    state = bench.text("#step-states .current")
    assert bench.text("tr.current th") == state
    bench.show("Automaton")
    assert bench.find(".near .chosen").get_attribute("id") == f"state-{state}"

    bench.requested.clear()
    bench.write(input="int f(void) { return 1 }")
    assert '";"' in bench.text("#status")
    assert bench.requested == [f"{bench.address}api/overview"]  # the automaton is left alone


def test_the_keyboard_reaches_every_view(bench):
    for number, view in enumerate(VIEWS, 1):
        bench.press(str(number))
        assert bench.text("[role=tab][aria-selected=true]") == view
    bench.page.focus("#input")
    bench.press("End", "1")
    assert bench.value("input").endswith("num1")
    bench.write(input="num")
    bench.press("Tab", "ArrowRight")
    assert bench.text("[role=tab][aria-selected=true]") == "Tokens"
    bench.press("Escape", "ArrowDown")
    assert bench.text("#input-pane .shaded") == "num"


def test_the_theme_follows_the_system_until_one_is_chosen(bench):
    def is_dark():
        colour = bench.page.evaluate("getComputedStyle(document.body).backgroundColor")
        return int(colour.removeprefix("rgb(").partition(",")[0]) < 128

    assert not is_dark()
    bench.page.emulate_media(color_scheme="dark")
    assert is_dark()
    bench.click("Light / dark")
    bench.reload()
    assert not is_dark()
