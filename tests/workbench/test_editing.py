import pytest

from tests.workbench.driving import VIEWS
from tests.workbench.serving import serving

pytestmark = pytest.mark.browser

SUMS = '%skip / /\nsum: sum "+" sum | "n" ;\n'


def test_a_conflict_is_made_shown_and_mended(bench):
    bench.write(grammar=SUMS, input="n + n + n")
    assert bench.text("#summary") == "2 rules · 5 states · 1 conflict"
    assert bench.text("#grammar-pane mark.error") == 'sum "+" sum'
    bench.show("Table")
    assert bench.text(".clash") == "s3/r1"
    bench.show("Conflicts")
    left, right = (each.bounding_box() for each in bench.find(".readings .forest").all())
    assert left["y"] == right["y"] and left["x"] + left["width"] <= right["x"]
    shift, reduce = (" ".join(bench.texts(f"figure:nth-child({n}) text")) for n in (1, 2))
    assert shift == 'sum "+" sum • "+" sum sum sum'  # in post-order
    assert reduce == 'sum "+" sum • sum "+" sum sum'

    bench.write(grammar=f"{bench.text('.conflict pre')}\n{SUMS}")
    assert bench.text("#summary").endswith(" 0 conflicts")
    assert bench.texts("#grammar-pane mark, .conflict") == []


def test_a_stronger_method_mends_the_conflicts_of_lalr(bench):
    bench.choose(example="LR(1) but not LALR")
    assert bench.text("#summary") == "6 rules · 13 states · 2 conflicts"
    bench.show("Conflicts")
    bench.find("text=Try ielr").first.click()
    bench.settle()
    assert bench.text("#summary") == "6 rules · 14 states · 0 conflicts"
    assert bench.text("#status") == "The input is accepted."


def test_an_error_after_an_emoji_is_underlined_in_place_and_a_click_goes_there(bench):
    bench.choose(example="JSON")
    bench.write(input='[\n"😀😀", @, 1]')
    assert bench.text("#input-pane mark.error") == "@"
    assert bench.find("#input-pane .gutter").text_content() == "1\n2"
    bench.find(".problem", has_text="input 2:7").click()
    assert bench.selection() == ["input", '[\n"😀😀", ', "@"]

    bench.write(grammar='s: "😀" absent ;')
    assert bench.text("#grammar-pane mark.error") == "absent"
    bench.find(".problem", has_text="grammar 1:8").click()
    assert bench.selection() == ["grammar", 's: "😀" ', "absent"]


def test_markup_in_a_token_stays_text(bench):
    tag = "<script>window.ran=1</script>"
    bench.write(grammar=f'%skip / /\ns: s s | "{tag}" ;', input=f"{tag} <img>")
    for view in VIEWS:
        bench.show(view)
        assert "<script>window.ran=1" in bench.text("#view"), view
        assert bench.find("body script, body img").count() == 0
    assert "<img>" in bench.text("#status")
    assert bench.page.evaluate("window.ran") is None


def test_neither_a_reload_nor_an_example_loses_text(bench):
    bench.choose(method="slr")
    bench.page.fill("#grammar", SUMS)
    bench.page.fill("#input", "n + 😀")
    bench.reload()  # without waiting for an answer
    assert [*map(bench.value, ("grammar", "input", "method"))] == [SUMS, "n + 😀", "slr"]
    bench.choose(example="Dangling else")
    assert bench.value("grammar") != SUMS
    bench.choose(example="Your earlier text")
    assert (bench.value("grammar"), bench.value("input")) == (SUMS, "n + 😀")


def test_the_page_asks_before_losing_text_that_it_cannot_store(bench):
    bench.page.evaluate("() => { Storage.prototype.setItem = () => { throw Error('full') } }")
    bench.page.click("#input")
    bench.write(input="num")
    with bench.page.expect_event("dialog") as waiting:
        bench.page.close(run_before_unload=True)
    assert waiting.value.type == "beforeunload"
    waiting.value.dismiss()


def test_files_are_opened_and_saved(bench, tmp_path):
    grammar = '%ignore " "\nstart: "é" "n"+\n'
    for editor, name, text, encoding in (
        ("grammar", "mine.lark", grammar, "utf-8"),
        ("input", "mine.txt", "é n n", "utf-16"),
    ):
        (tmp_path / name).write_text(text, encoding)
        with bench.page.expect_file_chooser() as waiting:
            bench.click(f"Open {editor}")
        waiting.value.set_files(tmp_path / name)
        bench.wait_for(".file-name", name)
        assert bench.download(f"Save {editor}") == (name, text)
    assert bench.text("#status") == "The input is accepted."


def test_the_page_starts_from_the_command_line_and_reports_a_stopped_build(blank, tmp_path):
    (tmp_path / "list.json").write_text("[1, 2]")
    with serving("json", tmp_path / "list.json", "--time-limit", 0.1) as server:
        blank.visit(server)
        assert blank.value("input") == "[1, 2]"
        blank.choose(method="endless")
        assert blank.text("#status").startswith("Stopped: this took more than 0.1 s")
        blank.page.fill("#input", "[3]")
        blank.reload()
        assert blank.value("input") == "[3]"


def test_the_page_stays_alive_during_a_runaway_build(bench):
    with bench.page.expect_request("**/api/overview"):
        bench.page.select_option("#method", "endless")
    bench.page.fill("#input", "num +")
    bench.choose(method="lalr")
    assert bench.text("#summary") == "8 rules · 16 states · 0 conflicts"
    assert bench.text("#status").startswith("input 1:6")
