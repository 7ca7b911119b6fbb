// A picture that can be dragged and zoomed, with the mouse or with the arrows, + and -.

import { el } from "../dom.js";

const COMFORTABLE_SCALE = 0.8; // At this scale, text is easy to read.
const MIN_LEGIBLE_SCALE = 0.62; // A picture that fits at this scale is shown whole.

/** `onpick` gets the element that was clicked, unless the click ended a drag. */
export function canvas(label, onpick) {
  const layer = el("div", { class: "layer" });
  const element = el(
    "div",
    { class: "canvas", tabindex: 0, role: "group", "aria-label": label },
    layer,
  );
  let [x, y] = [0, 0]; // Where the top left corner of the picture is.
  let scale = 1;
  let dragged = 0; // How many pixels the pointer has moved since it was pressed.

  function move(right, down) {
    [x, y] = [x + right, y + down];
    layer.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
  }

  function zoom(factor, atX = element.clientWidth / 2, atY = element.clientHeight / 2) {
    factor = Math.min(Math.max(scale * factor, 0.03), 4) / scale;
    scale *= factor;
    move((atX - x) * (1 - factor), (atY - y) * (1 - factor));
  }

  function centre(target) {
    const [inner, outer] = [target, element].map((each) => each.getBoundingClientRect());
    move(
      outer.x + outer.width / 2 - inner.x - inner.width / 2,
      outer.y + outer.height / 2 - inner.y - inner.height / 2,
    );
  }

  function fit() {
    scale = Math.min(
      element.clientWidth / layer.offsetWidth,
      element.clientHeight / layer.offsetHeight,
      1.2,
    );
    move(0, 0);
    centre(layer);
  }

  element.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const box = element.getBoundingClientRect();
      zoom(Math.exp(-event.deltaY / 500), event.clientX - box.x, event.clientY - box.y);
    },
    { passive: false },
  );
  element.addEventListener("pointerdown", () => (dragged = 0));
  element.addEventListener("pointermove", ({ buttons, movementX, movementY }) => {
    if (!buttons) return;
    dragged += Math.abs(movementX) + Math.abs(movementY);
    move(movementX, movementY);
  });
  element.addEventListener("click", ({ target }) => dragged < 5 && onpick(target));
  element.addEventListener("keydown", (event) => {
    const actions = {
      ArrowLeft: () => move(60, 0),
      ArrowRight: () => move(-60, 0),
      ArrowUp: () => move(0, 60),
      ArrowDown: () => move(0, -60),
      "+": () => zoom(1.25),
      "=": () => zoom(1.25),
      "-": () => zoom(0.8),
      0: fit,
    };
    if (event.ctrlKey || event.metaKey || !(event.key in actions)) return;
    event.preventDefault();
    actions[event.key]();
  });

  return {
    element,
    zoom,
    fit,
    /** Shows a picture. Returns false if it was already being shown. */
    show(picture) {
      if (picture === layer.firstChild) return false;
      layer.replaceChildren(picture);
      fit();
      return true;
    },
    /** Brings a part of the picture into sight, large enough to read. */
    focusOn(target) {
      if (scale < MIN_LEGIBLE_SCALE) zoom(COMFORTABLE_SCALE / scale);
      centre(target);
      // On each axis, centre a picture that fits, and let a larger one leave no gap at an edge.
      const correction = (at, size, room) =>
        (size <= room ? (room - size) / 2 : Math.min(0, Math.max(at, room - size))) - at;
      const { width, height } = layer.getBoundingClientRect();
      move(correction(x, width, element.clientWidth), correction(y, height, element.clientHeight));
    },
  };
}
