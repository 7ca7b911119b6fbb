// Keeps the page's texts and choices across a reload. Without storage it simply forgets.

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

/** Each tab has its own copy, and a new tab starts from the latest. */
export function remember(key, value) {
  for (const place of ["sessionStorage", "localStorage"]) {
    try {
      window[place].setItem(`lrkit.${key}`, JSON.stringify(value));
    } catch {
      continue;
    }
  }
}
