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

const NAMED_COLOURS = 8;
/** Turning by this angle never comes back to a hue, and keeps neighbours far apart. */
const GOLDEN_ANGLE = 137.508;
const SHADES = 3;

/** The style sheet has the first colours, in light and in dark, and shades for the rest that set them off from those. */
export function colourOf(index: number): string {
  if (index < NAMED_COLOURS) return `var(--series-${index})`;
  const further = index - NAMED_COLOURS;
  const shade = Math.floor(further / NAMED_COLOURS) % SHADES;
  return `oklch(var(--shade-${shade}) ${((20 + further * GOLDEN_ANGLE) % 360).toFixed(2)})`;
}

/** Scrolls a box, and not the page, so that a child is in view. */
export function reveal(box: HTMLElement, child?: Element | null): void {
  if (!child) return;
  const [outer, inner] = [box.getBoundingClientRect(), child.getBoundingClientRect()];
  if (inner.top < outer.top + inner.height || inner.bottom > outer.bottom - inner.height) {
    box.scrollTop += inner.top - outer.top - outer.height / 2;
  }
}
