import { FuzzyIndex, type Match, type MatchMode, type SearchOptions } from '../src/browser.js';

const [query, match] = ['query', 'match'].map((id) => document.getElementById(id) as HTMLInputElement);
const [status, matches] = ['status', 'matches'].map((id) => document.getElementById(id) as HTMLElement);
const index = FuzzyIndex.fromBytes(await (await fetch('places.gsi')).arrayBuffer());

function withText(tag: string, ...children: (Node | string)[]): HTMLElement {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

function draw(found: Match, options: SearchOptions): HTMLElement {
  const name = withText('span');
  let at = 0;
  for (const { start, end } of index.highlight(query.value, found, options)) {
    name.append(found.text.slice(at, start), withText('mark', found.text.slice(start, end)));
    at = end;
  }
  name.append(found.text.slice(at));
  return withText('li', name, withText('small', found.distance === 1 ? '1 edit' : `${found.distance} edits`));
}

function update(): void {
  const options: SearchOptions = { match: match.value as MatchMode, metric: 'osa', limit: 10 };
  const started = performance.now();
  const found = query.value.trim() === '' ? undefined : index.search(query.value, options);
  const places = `${index.size.toLocaleString('en')} places`;
  status.textContent =
    found === undefined
      ? places
      : `${found.length} shown of ${places}, in ${(performance.now() - started).toFixed(1)} ms`;
  matches.replaceChildren(...(found ?? []).map((one) => draw(one, options)));
}

document.forms[0].oninput = update;
document.forms[0].onsubmit = (event) => event.preventDefault();
query.disabled = false;
query.focus();
update();
