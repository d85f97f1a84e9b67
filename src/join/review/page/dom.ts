/** Rows reach the page only as text nodes. */
export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  if (className !== '') made.className = className;
  made.append(...children);
  return made;
}

export function button(className: string, label: string, act: () => void): HTMLElement {
  const made = element('button', className, label);
  made.setAttribute('type', 'button');
  made.onclick = act;
  return made;
}

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** How many pixels of its height are on the screen, below the bar. */
export function visibleHeight(shown: Element): number {
  const { top, bottom } = shown.getBoundingClientRect();
  return Math.min(bottom, innerHeight) - Math.max(top, barBottom());
}

export function barBottom(): number {
  return Math.max(0, byId('controls').getBoundingClientRect().bottom);
}

/** Whether enough of it is on the screen for a key to act on it. */
export function isInView(shown: Element): boolean {
  const { height } = shown.getBoundingClientRect();
  return height > 0 && visibleHeight(shown) >= Math.min(0.7 * height, 0.4 * (innerHeight - barBottom()));
}

/** Scrolls no more than it must, and to the top of what is too tall. */
export function reveal(shown: Element): void {
  const { top, bottom } = shown.getBoundingClientRect();
  const room = top - byId('controls').offsetHeight - 8;
  scrollBy(0, Math.min(room, Math.max(0, bottom + 8 - innerHeight)));
}
