// Small functions that make elements. Strings become text nodes, so a user's text is never markup.

const SVG = "http://www.w3.org/2000/svg";

/**
 * Sets attributes and appends children. An attribute such as `onclick` adds a listener.
 * False and null are skipped, so that a caller can write `condition && child`.
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null)
      element.setAttribute(name, value === true ? "" : value);
  }
  for (const child of children.flat(Infinity)) {
    if (child !== false && child != null) element.append(child);
  }
  return element;
}

export const el = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS(SVG, tag), attributes, children);

export const button = (label, onclick, attributes = {}) =>
  el("button", { type: "button", onclick, ...attributes }, label);

export const toolbar = (...children) => el("div", { class: "toolbar" }, children);
export const spacer = () => el("span", { class: "spacer" });
export const notice = (text) => el("p", { class: "notice" }, text);

/** Such as "1 rule" or "2 rules". */
export const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** Spells out line ends and other control characters. */
export const visible = (text) =>
  text.replace(/[\0-\x1f]/g, (character) => JSON.stringify(character).slice(1, -1));

/** Has the browser download a file. */
export function save(name, content) {
  const address = URL.createObjectURL(new Blob([content]));
  el("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 10_000);
}

/** Scrolls a box until an element in it shows. Unlike scrollIntoView, it moves no outer box. */
export function reveal(box, element, margin = 60) {
  const outer = box.getBoundingClientRect();
  const inner = element.getBoundingClientRect();
  if (inner.top < outer.top + margin || inner.bottom > outer.top + box.clientHeight) {
    box.scrollTop += inner.top - outer.top - outer.height / 2;
  }
  if (inner.left < outer.left + margin || inner.right > outer.left + box.clientWidth) {
    box.scrollLeft += inner.left - outer.left - outer.width / 2;
  }
}
