"""What a user does on the page. Every action waits until the page has caught up."""

from pathlib import Path

from tests.workbench.serving import PATIENCE

VIEWS = ("Tokens", "FIRST & FOLLOW", "Automaton", "Table", "Conflicts", "Tree", "Stepper")

# Playwright's own waiting polls ever more slowly, which would add up to many seconds.
SETTLED = """(patience) => new Promise((resolve, reject) => {
    const idle = "body:not(.busy, :has([aria-busy=true])) #view[aria-busy=false]";
    const look = () => document.querySelector(idle) ? resolve() : requestAnimationFrame(look);
    setTimeout(reject, patience, Error("the page stays busy"));
    look();
})"""


class Bench:
    def __init__(self, page):
        self.page, self.find = page, page.locator
        self.faults, self.requested = [], []
        page.set_default_timeout(PATIENCE * 1000)
        page.on("console", lambda each: each.type == "error" and self.faults.append(each.text))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("request", lambda request: self.requested.append(request.url))

    def visit(self, server):
        self.address = server.address
        self.page.goto(server.address)
        self.settle()

    def reload(self):
        self.page.reload()
        self.settle()

    def settle(self):
        self.page.evaluate(SETTLED, PATIENCE * 1000)

    def wait_for(self, selector, text=None):
        self.find(selector, has_text=text).first.wait_for(state="attached")

    def write(self, **texts):
        for editor, text in texts.items():
            self.page.fill(f"#{editor}", text)
        self.settle()

    def choose(self, **labels):
        for menu, label in labels.items():
            self.page.select_option(f"#{menu}", label=label)
        self.settle()

    def show(self, view):
        self.find(f'[data-view="{view}"]').click()
        self.settle()

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()
        self.settle()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def download(self, button):
        with self.page.expect_download() as waiting:
            self.click(button)
        return waiting.value.suggested_filename, Path(waiting.value.path()).read_bytes().decode()

    def texts(self, selector):
        return [" ".join(text.split()) for text in self.find(selector).all_text_contents()]

    def text(self, selector):
        (only,) = self.texts(selector)
        return only

    def value(self, name):
        return self.page.input_value(f"#{name}")

    def selection(self):
        """The editor that has the focus, and what lies before and within its selection."""
        return self.page.evaluate("""() => {
            const { id, value, selectionStart, selectionEnd } = document.activeElement;
            return [id, value.slice(0, selectionStart), value.slice(selectionStart, selectionEnd)];
        }""")
