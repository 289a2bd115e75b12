// Everything on the page is built here, from nodes and text. No string is ever read as markup.

export const byId = (id) => document.getElementById(id);

/** Properties named "on…" are listeners, and the others attributes. */
export function element(tag, properties = {}, ...children) {
  return dress(document.createElement(tag), properties, children);
}

export function shape(tag, properties = {}, ...children) {
  return dress(document.createElementNS("http://www.w3.org/2000/svg", tag), properties, children);
}

function dress(node, properties, children) {
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

/** Tell a screen reader. */
export function announce(text) {
  byId("announcement").textContent = text;
}

export function report(problem) {
  byId("problem").textContent = problem?.message ?? "";
}

/** Rounding never makes a share look impossible, or certain. */
export function percent(share) {
  const rounded = Math.round(100 * share);
  return rounded === 0 && share > 0 ? "<1%" : rounded === 100 && share < 1 ? ">99%" : `${rounded}%`;
}
