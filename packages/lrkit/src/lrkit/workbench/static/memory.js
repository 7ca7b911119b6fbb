// Keeps the page's texts and choices across a reload.

export function recall(key) {
  for (const place of ["sessionStorage", "localStorage"]) {
    try {
      const found = window[place].getItem(`lrkit.${key}`);
      if (found) return JSON.parse(found);
    } catch {
      continue;
    }
  }
  return null;
}

/** Each tab has its own copy, and a new tab starts from the latest. Says whether this tab's is kept. */
export function remember(key, value) {
  const [kept] = ["sessionStorage", "localStorage"].map((place) => {
    try {
      window[place].setItem(`lrkit.${key}`, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  });
  return kept;
}
