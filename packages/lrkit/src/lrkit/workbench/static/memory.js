// Keeps the page's texts and choices across a reload. Each tab has its own copy in sessionStorage,
// and a new tab starts from the latest copy, in localStorage. Either may be full or forbidden.

export function recall(key) {
  for (const storage of ["sessionStorage", "localStorage"]) {
    try {
      const json = window[storage].getItem(`lrkit.${key}`);
      if (json) return JSON.parse(json);
    } catch {
      continue;
    }
  }
  return null;
}

/** Returns whether this tab's own copy was stored. */
export function remember(key, value) {
  const [kept] = ["sessionStorage", "localStorage"].map((storage) => {
    try {
      window[storage].setItem(`lrkit.${key}`, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  });
  return kept;
}
