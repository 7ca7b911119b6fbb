// A list of any length, of which only the rows in sight are in the page. Arrow keys move along it.

import { el } from "../dom.js";

const ROW_HEIGHT = 24; // In pixels. It must match `.row` in views.css.

/**
 * The caller sets the list's `count`, and calls `paint`. `makeRow` makes the element for an index.
 * `onkey` gets the keys that the list does not use, and returns whether it used them.
 */
export function rowList({ role, label, makeRow, onselect, onkey = () => false }) {
  const inner = el("div", { class: "rows-inner" });
  const element = el(
    "div",
    { class: "scroll rows", tabindex: 0, role, "aria-label": label },
    inner,
  );
  const list = { element, count: 0, selected: -1 };

  list.paint = () => {
    inner.style.height = `${list.count * ROW_HEIGHT}px`;
    const first = Math.max(Math.floor(element.scrollTop / ROW_HEIGHT) - 10, 0);
    const last = Math.min(first + Math.ceil(element.clientHeight / ROW_HEIGHT) + 20, list.count);
    const rows = [];
    for (let index = first; index < last; index++) {
      const row = makeRow(index);
      row.id = `row-${index}`;
      row.classList.add("row");
      row.style.top = `${index * ROW_HEIGHT}px`;
      row.setAttribute("aria-selected", index === list.selected);
      row.addEventListener("click", () => list.select(index));
      rows.push(row);
    }
    inner.replaceChildren(...rows);
  };

  list.select = (index) => {
    if (!list.count) return;
    list.selected = Math.max(0, Math.min(index, list.count - 1));
    inner.style.height = `${list.count * ROW_HEIGHT}px`;
    const top = list.selected * ROW_HEIGHT;
    element.scrollTop = Math.min(
      top,
      Math.max(element.scrollTop, top + 2 * ROW_HEIGHT - element.clientHeight),
    );
    element.setAttribute("aria-activedescendant", `row-${list.selected}`);
    list.paint();
    onselect(list.selected);
  };

  element.addEventListener("scroll", list.paint);
  element.addEventListener("keydown", (event) => {
    const steps = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -20,
      PageDown: 20,
      Home: -Infinity,
      End: Infinity,
    };
    if (event.key in steps) list.select(list.selected + steps[event.key]);
    else if (!onkey(event.key)) return;
    event.preventDefault();
  });
  new ResizeObserver(list.paint).observe(element);
  return list;
}
