/** Paths as `--json-path` takes them: `data`, `$.result.items`, `pages[0].rows` or `["a.b"]`. */
import { memberOf, OPEN, type Span } from './syntax.js';

export const ROOT = '$';
const STEP = /\[(?:"([^"]*)"|'([^']*)'|(\d+))\]|([^.[]+)/g;

/** A last step that means "each item", as in `data[*]` or `.data[]`, changes nothing. */
export function keysOf(path: string): string[] {
  const steps = path.replace(/^\$(?=$|[.[])/, '').replace(/(\[\*?\]|\.\*)$/, '');
  return Array.from(steps.matchAll(STEP), (step) => step[1] ?? step[2] ?? step[3] ?? step[4]);
}

export function pathOf(keys: readonly string[]): string {
  const steps = keys.map((key) => {
    if (/^[^.[]+$/.test(key) && key !== ROOT && key !== '*') return `.${key}`;
    return key.includes('"') ? `['${key}']` : `["${key}"]`;
  });
  return steps.join('').replace(/^\./, '') || ROOT;
}

export function follow(text: string, root: Span, keys: readonly string[]): Span | undefined {
  let span: Span | undefined = root;
  for (const key of keys) span &&= memberOf(text, span.start, key);
  return span;
}

export function textOf(text: string, span: Span | undefined): string {
  return span === undefined ? '' : text.slice(span.start, span.end === OPEN ? undefined : span.end);
}
