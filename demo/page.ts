import { FuzzyIndex, GramsieveError, type Match, type MatchMode, type SearchOptions } from '../src/browser.js';

const [query, match] = ['query', 'match'].map((id) => document.getElementById(id) as HTMLInputElement);
const [status, matches, chosen] = ['status', 'matches', 'chosen'].map(
  (id) => document.getElementById(id) as HTMLElement,
);
const index = FuzzyIndex.fromBytes(await (await fetch('places.gsi')).arrayBuffer());
/** By a place's id. */
const facts: [country: string, population: number][] = await (await fetch('facts.json')).json();
const countries = new Intl.DisplayNames('en', { type: 'region' });
const places = `${index.size.toLocaleString('en')} places`;
let found: Match[] = [];
/** The place among those of the one that Enter chooses. */
let active = 0;

function withText(tag: string, ...children: (Node | string)[]): HTMLElement {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** Its size tells a place from others of its name. */
function factsOf({ id }: Match): string {
  const [country, population] = facts[id];
  return `${countries.of(country)}${population > 0 ? `, ${population.toLocaleString('en')} people` : ''}`;
}

function draw(one: Match, place: number, options: SearchOptions): HTMLElement {
  const name = withText('span');
  let at = 0;
  for (const { start, end } of index.highlight(query.value, one, options)) {
    name.append(one.text.slice(at, start), withText('mark', one.text.slice(start, end)));
    at = end;
  }
  name.append(one.text.slice(at));
  const edits = one.distance === undefined ? '' : `, ${one.distance} ${one.distance === 1 ? 'edit' : 'edits'}`;
  const item = withText('div', name, withText('small', factsOf(one) + edits));
  return Object.assign(item, { id: `match-${place}`, role: 'option', onclick: () => choose(one) });
}

function activate(place: number): void {
  active = found.length === 0 ? 0 : (place + found.length) % found.length;
  for (const [at, item] of [...matches.children].entries()) item.ariaSelected = String(at === active);
  query.ariaExpanded = String(found.length > 0);
  query.setAttribute('aria-activedescendant', matches.children[active]?.id ?? '');
}

function show(list: Match[], message: string, options: SearchOptions = {}): void {
  [found, status.textContent, chosen.textContent] = [list, message, ''];
  matches.replaceChildren(...list.map((one, place) => draw(one, place, options)));
  activate(0);
}

function choose(one: Match): void {
  show([], places);
  query.value = one.text;
  chosen.textContent = `${one.text}, ${factsOf(one)}`;
  query.focus();
}

function update(): void {
  const options: SearchOptions = { match: match.value as MatchMode, metric: 'osa', limit: 10 };
  const started = performance.now();
  try {
    const list = query.value.trim() === '' ? undefined : index.search(query.value, options);
    const took = (performance.now() - started).toFixed(1);
    show(list ?? [], list ? `${list.length} shown of ${places}, in ${took} ms` : places, options);
  } catch (error) {
    if (!(error instanceof GramsieveError)) throw error;
    show([], `${error.problem} Try a shorter one.`);
  }
}

query.onkeydown = (event) => {
  if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
  event.preventDefault();
  activate(active + (event.key === 'ArrowDown' ? 1 : -1));
};
document.forms[0].oninput = update;
document.forms[0].onsubmit = (event) => {
  event.preventDefault();
  if (found.length > 0) choose(found[active]);
};
query.disabled = false;
query.focus();
update();
