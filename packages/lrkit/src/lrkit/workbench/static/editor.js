// A text area with line numbers. Marks are drawn on a copy of the text that lies behind it.
// The server counts code points, but the browser counts UTF-16 code units. This module converts
// between them, so that all other modules use code points.

import { button, el, save, spacer } from "./dom.js";

function toCodeUnits(text, points) {
  if (!/[\ud800-\udbff]/.test(text)) return Math.min(points, text.length);
  let units = 0;
  for (; points > 0 && units < text.length; points--)
    units += text.codePointAt(units) > 0xffff ? 2 : 1;
  return units;
}

/** Reads UTF-8, or UTF-16 with a byte-order mark, and drops the Ctrl-Z that ends a DOS file. */
async function decode(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()];
  return new TextDecoder(encoding ?? "utf-8").decode(bytes).replace(/\x1a$/, "");
}

export class Editor {
  /** `onopen` is called just before a file replaces the text. `tools` go in the toolbar. */
  constructor(pane, id, title, { onchange, onopen, oncaret = () => {}, tools }) {
    this.problems = [];
    this.highlighted = null;
    this.area = el("textarea", {
      id,
      "aria-label": title,
      wrap: "off",
      spellcheck: "false",
      autocapitalize: "off",
      oninput: () => {
        this.problems = [];
        this.highlighted = null;
        this.draw();
        onchange();
      },
      onscroll: () => this.syncScroll(),
      onclick: () => oncaret(this.caret),
      onkeyup: (event) => /^(Arrow|Home|End|Page)/.test(event.key) && oncaret(this.caret),
    });
    this.backdrop = el("pre", { class: "backdrop", "aria-hidden": "true" });
    this.gutter = el("pre", { class: "gutter", "aria-hidden": "true" });
    this.label = el("span", { class: "muted file-name" });
    const picker = el("input", {
      type: "file",
      hidden: true,
      onchange: async () => {
        const [file] = picker.files;
        if (!file) return;
        const text = await decode(file);
        picker.value = "";
        onopen();
        this.set(text, file.name);
        if (text.includes("\ufffd")) this.label.prepend(el("b", { class: "fault" }, "not UTF-8: "));
        onchange();
      },
    });
    pane.append(
      el(
        "div",
        { class: "toolbar" },
        el("h2", {}, title),
        this.label,
        spacer(),
        picker,
        tools,
        button("Open", () => picker.click(), { "aria-label": `Open ${id}` }),
        button("Save", () => save(this.name, this.text), { "aria-label": `Save ${id}` }),
      ),
      el(
        "div",
        { class: "editor" },
        this.gutter,
        el("div", { class: "sheet" }, this.backdrop, this.area),
      ),
    );
  }

  get text() {
    return this.area.value;
  }

  get caret() {
    return [...this.text.slice(0, this.area.selectionStart)].length;
  }

  set(text, name) {
    this.area.value = text;
    this.area.scrollTo(0, 0);
    this.label.textContent = this.name = name;
    this.highlighted = null;
    this.underline([]);
  }

  underline(diagnostics) {
    this.problems = diagnostics.map(({ start, end, severity }) => this.mark(start, end, severity));
    this.draw();
  }

  /** Shades a span, or clears the shading if `start` is null. The focus stays where it is. */
  highlight(start, end) {
    if (start == null && !this.highlighted) return;
    this.highlighted = start == null ? null : this.mark(start, end, "shaded");
    this.draw();
    const shaded = this.backdrop.querySelector(".shaded");
    if (shaded && document.activeElement !== this.area) this.scrollTo(shaded);
  }

  /** Selects a span and takes the focus. If the editors are hidden, it shows them first. */
  goTo(start, end) {
    if (!this.area.offsetParent) document.getElementById("wide").click();
    this.area.blur();
    this.highlight(start, end);
    this.area.setSelectionRange(this.highlighted.from, this.highlighted.to);
    this.area.focus({ preventScroll: true });
  }

  scrollTo({ offsetTop, offsetLeft }) {
    const { area } = this;
    if (offsetTop < area.scrollTop || offsetTop > area.scrollTop + area.clientHeight - 24) {
      area.scrollTop = offsetTop - area.clientHeight / 3;
    }
    if (offsetLeft < area.scrollLeft || offsetLeft > area.scrollLeft + area.clientWidth - 40) {
      area.scrollLeft = offsetLeft - area.clientWidth / 2;
    }
  }

  mark(start, end, style) {
    return { from: toCodeUnits(this.text, start), to: toCodeUnits(this.text, end), style };
  }

  /** Cuts the text wherever a mark starts or ends, and gives each piece the styles that cover it. */
  draw() {
    const { text } = this;
    const marks = [...this.problems, ...(this.highlighted ? [this.highlighted] : [])];
    const edges = [...new Set([0, text.length, ...marks.flatMap(({ from, to }) => [from, to])])];
    edges.sort((a, b) => a - b);
    const styles = (test) =>
      marks
        .filter(test)
        .map(({ style }) => style)
        .join(" ");
    const pieces = edges.flatMap((at, index) => {
      const part = text.slice(at, edges[index + 1] ?? at);
      // An empty mark, as for a missing token, needs an element of its own.
      const point = styles(({ from, to }) => from === at && to === at);
      const over = styles(({ from, to }) => from <= at && at < to);
      return [
        point && el("mark", { class: `${point} point` }),
        over ? el("mark", { class: over }, part) : part,
      ];
    });
    this.backdrop.replaceChildren(...pieces.filter(Boolean), "\n");
    const lines = text.split("\n").length;
    if (lines !== this.lines) {
      this.lines = lines;
      this.gutter.textContent = Array.from({ length: lines }, (_, index) => index + 1).join("\n");
    }
    this.syncScroll();
  }

  /** Keeps the marks and the line numbers level with the text area. */
  syncScroll() {
    const { scrollLeft, scrollTop } = this.area;
    this.backdrop.style.translate = `${-scrollLeft}px ${-scrollTop}px`;
    this.gutter.style.translate = `0 ${-scrollTop}px`;
  }
}
