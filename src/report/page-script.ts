import type { Report, ReportGroup, ReportRow } from './page-data.js';
import type { Review } from './page-review.js';

/**
 * Runs in the report's page, as its source text, so it can use nothing outside itself. Rows reach the page only as text
 * nodes, and only a page of groups at a time.
 */
export function drawReport({ groups, noun, columns }: Report, review: Review): void {
  const PAGE = 100;
  const ROWS_PER_GROUP = 12;
  const BARS = 20;

  const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
  const [filter, bound, order] = ['filter', 'bound', 'order'].map(byId<HTMLInputElement>);
  const plain = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  const haystacks: string[] = [];
  // A row without a partner needs no decision, so it comes last.
  const weakest = (rows: ReportGroup): number => rows.reduce((least, { score }) => Math.min(least, score ?? 2), 2);
  let shown: { group: number; rows: ReportGroup; least: number }[] = [];
  /** The place among those of the one that the keys act on. */
  let current = 0;

  function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
    const made = document.createElement(tag);
    made.className = className;
    made.append(...children);
    return made;
  }

  function button(className: string, label: string, act: () => void): HTMLElement {
    const made = element('button', className, label);
    made.onclick = act;
    return made;
  }

  function drawCell(text: string, marks: number[] | undefined, compared: boolean, differs: boolean): HTMLElement {
    const cuts = [0, ...(marks ?? []), text.length];
    const pieces = cuts
      .slice(1)
      .map((end, i) => (i % 2 === 1 ? element('mark', '', text.slice(cuts[i], end)) : text.slice(cuts[i], end)));
    return element('td', `${compared ? 'text' : 'details'}${differs ? ' differs' : ''}`, ...pieces);
  }

  function drawRow(
    { key, place, cells, score, marks, reasons = [] }: ReportRow,
    at: number,
    differs: boolean[],
  ): HTMLElement {
    const why = reasons.map(([column, verdict, weight]) =>
      element(
        'span',
        `reason ${verdict}`,
        `${column}: ${verdict} ${weight < 0 ? '−' : '+'}${Math.abs(weight).toFixed(1)}`,
      ),
    );
    const takeOut = button('take-out', 'Take out', () => act(at, () => review.toggleRow(shown[at].group, key)));
    const line = element(
      'tr',
      '',
      element('td', 'place', place),
      ...cells.map((text, column) => drawCell(text, marks[column], columns[column].compared, differs[column])),
      element('td', 'score', score?.toFixed(3) ?? 'no match'),
      element('td', '', ...(noun === 'group' ? [takeOut] : [])),
    );
    const wide = element('td', '', ...why);
    wide.setAttribute('colspan', String(columns.length + 2));
    const body = element('tbody', 'row', line, ...(why.length > 0 ? [element('tr', '', element('td', ''), wide)] : []));
    body.dataset.key = key;
    return body;
  }

  function drawGroup(at: number): HTMLElement {
    const { group, rows } = shown[at];
    const differs = columns.map((_, column) => rows.some(({ cells }) => cells[column] !== rows[0].cells[column]));
    const heads = columns.map(({ name }, column) => element('th', differs[column] ? 'differs' : '', name));
    const table = element(
      'table',
      '',
      element(
        'thead',
        '',
        element('tr', '', element('th', ''), ...heads, element('th', '', 'score'), element('th', '')),
      ),
    );
    const addRows = (count: number): void => {
      const drawn = table.children.length - 1;
      table.append(...rows.slice(drawn, drawn + count).map((row) => drawRow(row, at, differs)));
      more.hidden = drawn + count >= rows.length;
      paint(article, group);
    };
    const more = button('', `Show more of its ${rows.length.toLocaleString('en')} rows`, () => addRows(PAGE));
    const say = (word: 'accept' | 'reject') => (): void => act(at, () => review.say(group, word, rows));
    const actions =
      rows.length < 2 ? [] : [button('accept', 'Accept', say('accept')), button('reject', 'Reject', say('reject'))];
    const article = element(
      'article',
      'group',
      element('div', 'actions', ...actions),
      element('div', 'scroll', table),
      more,
    );
    addRows(ROWS_PER_GROUP);
    return article;
  }

  function paint(article: HTMLElement, group: number): void {
    const { word, out } = review.of(group);
    article.dataset.verdict = word ?? '';
    for (const name of ['accept', 'reject'])
      article.querySelector(`.${name}`)?.setAttribute('aria-pressed', String(word === name));
    for (const row of article.querySelectorAll<HTMLElement>('.row')) {
      const isOut = row.classList.toggle('taken-out', out.includes(row.dataset.key ?? ''));
      row.querySelector('.take-out')?.replaceChildren(isOut ? 'Put back' : 'Take out');
    }
  }

  function drawMore(): void {
    const drawn = byId('groups').children.length;
    byId('groups').append(...shown.slice(drawn, drawn + PAGE).map((_, i) => drawGroup(drawn + i)));
    byId('more').hidden = drawn + PAGE >= shown.length;
  }

  function select(at: number): Element | undefined {
    const { children } = byId('groups');
    children[current]?.classList.remove('current');
    current = Math.max(0, Math.min(at, shown.length - 1));
    if (current >= children.length) drawMore();
    children[current]?.classList.add('current');
    byId('reviewed').textContent =
      `${review.size.toLocaleString('en')} reviewed${review.kept ? '' : '. This browser will not keep them, so save before you leave'}`;
    return children[current];
  }

  function act(at: number, change: () => void): void {
    change();
    paint(select(at) as HTMLElement, shown[at].group);
  }

  function onKey({ key, target, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
    if (ctrlKey || metaKey || altKey || shown.length === 0 || (target as Element).matches('input, select')) return true;
    const { group, rows } = shown[current];
    const word = rows.length < 2 ? undefined : ({ a: 'accept', r: 'reject' } as const)[key];
    const row = noun === 'group' ? rows[Number(key) - 1] : undefined;
    const step = { j: 1, ArrowDown: 1, a: 1, r: 1, k: -1, ArrowUp: -1 }[key];
    if (word !== undefined && word !== review.of(group).word) act(current, () => review.say(group, word, rows));
    if (row !== undefined) act(current, () => review.toggleRow(group, row.key));
    if (key === 'u') act(current, () => review.undo(group));
    if (step !== undefined) select(current + step)?.scrollIntoView({ block: 'nearest' });
    return step === undefined;
  }

  function save(): void {
    const link = document.createElement('a');
    link.href = URL.createObjectURL(new Blob([review.csv()], { type: 'text/csv' }));
    link.download = 'decisions.csv';
    link.click();
  }

  function update(): void {
    const wanted = plain(filter.value.trim());
    const least = Number(bound.value) - 1e-9;
    shown = groups.flatMap((all, group) => {
      if (wanted !== '')
        haystacks[group] ??= plain(all.map(({ place, cells }) => `${place}\n${cells.join(' ')}`).join('\n'));
      if (wanted !== '' && !haystacks[group].includes(wanted)) return [];
      const rows = all.filter(({ score }) => (score ?? 0) >= least);
      return rows.length > 1 || rows[0]?.score === null ? [{ group, rows, least: weakest(rows) }] : [];
    });
    if (order.value === 'weakest') shown.sort((a, b) => a.least - b.least);
    if (order.value === 'largest') shown.sort((a, b) => b.rows.length - a.rows.length);
    byId('count').textContent =
      `${shown.length.toLocaleString('en')} of ${groups.length.toLocaleString('en')} ${noun}${groups.length === 1 ? '' : 's'}`;
    for (const bar of document.querySelectorAll<HTMLElement>('.bar'))
      bar.classList.toggle('out', Number(bar.dataset.from) < least);
    byId('groups').replaceChildren();
    select(0);
  }

  function drawHistogram(): void {
    const percents = groups.flat().flatMap(({ score }) => (score === null ? [] : [Math.floor(100 * score + 1e-9)]));
    const lowest = percents.reduce((a, b) => Math.min(a, b), 99);
    const step = Math.ceil((100 - lowest) / BARS);
    const barOf = (percent: number): number => Math.ceil((100 - percent) / step);
    const counts = new Array<number>(barOf(lowest) + 1).fill(0);
    for (const percent of percents) counts[barOf(percent)]++;
    const bars = counts.map((count, i) => {
      const from = (Math.max(0, 100 - i * step) / 100).toFixed(2);
      const fill = element('span', 'fill');
      // Exact duplicates often dwarf the rest, and the rest is what a bound is chosen by.
      fill.style.height = `${80 * Math.sqrt(count / Math.max(1, ...counts))}px`;
      const bar = element('button', 'bar', count.toLocaleString('en'), fill, from);
      bar.dataset.from = from;
      bar.title = `${count} rows from ${from}`;
      bar.onclick = () => {
        bound.value = from;
        update();
      };
      return bar;
    });
    byId('histogram').append(...bars.reverse());
  }

  byId('controls').oninput = update;
  byId('controls').onsubmit = (event) => event.preventDefault();
  byId('more').onclick = drawMore;
  byId('save').onclick = save;
  document.onkeydown = onKey;
  drawHistogram();
  update();
}
