// Pages are built from nodes and never from markup, so a program's text stays text.

export type Child = Node | string | false | undefined;

export function element(tag: string, className: string, ...children: Child[]): HTMLElement {
  const node = document.createElement(tag);
  if (className) node.className = className;
  for (const child of children) if (child) node.append(child);
  return node;
}

export function byId(id: string): HTMLElement {
  const node = document.getElementById(id);
  if (!node) throw new Error(`the page has no #${id}`);
  return node;
}

export function pageData<T>(): T {
  return JSON.parse(byId('data').textContent ?? '');
}

const COLOURS = 8;

/** The style sheet has a colour for each thread or series, in light and in dark. */
export const colourOf = (index: number): string => `var(--series-${index % COLOURS})`;

/** Scrolls a box, and not the page, so that a child is in view. */
export function reveal(box: HTMLElement, child?: Element | null): void {
  if (!child) return;
  const [outer, inner] = [box.getBoundingClientRect(), child.getBoundingClientRect()];
  if (inner.top < outer.top + inner.height || inner.bottom > outer.bottom - inner.height) {
    box.scrollTop += inner.top - outer.top - outer.height / 2;
  }
}
