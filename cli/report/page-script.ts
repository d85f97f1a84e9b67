export interface ReportRow {
  place: string;
  text: string;
  details: string;
  /** Of its best match. Null for a row without a partner. */
  score: number | null;
  /** The start and end of each part that differs. */
  marks: number[];
  /** Under `--auto`, what each column said about that match. */
  reasons?: [column: string, verdict: string, weight: number][];
}

export type ReportGroup = ReportRow[];

/**
 * Runs in the report's page, as its source text, so it can use nothing outside itself. Rows reach the page only as text
 * nodes, and only a page of groups at a time.
 */
export function drawReport(noun: string): void {
  const PAGE = 100;
  const ROWS_PER_GROUP = 12;
  const BARS = 20;

  const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
  const [filter, bound, order] = ['filter', 'bound', 'order'].map(byId<HTMLInputElement>);
  const groups: ReportGroup[] = JSON.parse(byId('data').textContent ?? '[]');
  const plain = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  const haystacks: string[] = [];
  const weakest = (rows: ReportGroup): number => rows.reduce((least, { score }) => Math.min(least, score ?? 0), 1);
  let shown: ReportGroup[] = [];

  function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
    const made = document.createElement(tag);
    made.className = className;
    made.append(...children);
    return made;
  }

  function drawRow({ place, text, details, score, marks, reasons = [] }: ReportRow): HTMLElement {
    const cuts = [0, ...marks, text.length];
    const pieces = cuts
      .slice(1)
      .map((end, i) => (i % 2 === 1 ? element('mark', '', text.slice(cuts[i], end)) : text.slice(cuts[i], end)));
    const why = reasons.map(([column, verdict, weight]) =>
      element(
        'span',
        `reason ${verdict}`,
        `${column}: ${verdict} ${weight < 0 ? '−' : '+'}${Math.abs(weight).toFixed(1)}`,
      ),
    );
    const body = element('div', '', element('div', 'text', ...pieces), element('div', 'details', details), ...why);
    return element(
      'div',
      'row',
      element('div', 'place', place),
      body,
      element('div', 'score', score?.toFixed(3) ?? 'no match'),
    );
  }

  function drawGroup(rows: ReportGroup): HTMLElement {
    const article = element('article', 'group', ...rows.slice(0, ROWS_PER_GROUP).map(drawRow));
    const more = element('button', '', `Show more of its ${rows.length.toLocaleString('en')} rows`);
    more.onclick = () => {
      const drawn = article.children.length - 1;
      more.before(...rows.slice(drawn, drawn + PAGE).map(drawRow));
      more.hidden = drawn + PAGE >= rows.length;
    };
    if (rows.length > ROWS_PER_GROUP) article.append(more);
    return article;
  }

  function drawMore(): void {
    const drawn = byId('groups').children.length;
    byId('groups').append(...shown.slice(drawn, drawn + PAGE).map(drawGroup));
    byId('more').hidden = drawn + PAGE >= shown.length;
  }

  function update(): void {
    const wanted = plain(filter.value.trim());
    const least = Number(bound.value) - 1e-9;
    shown = groups
      .filter((rows, i) => {
        if (wanted !== '')
          haystacks[i] ??= plain(rows.map(({ place, text, details }) => `${place}\n${text}\n${details}`).join('\n'));
        return wanted === '' || haystacks[i].includes(wanted);
      })
      .map((rows) => rows.filter(({ score }) => (score ?? 0) >= least))
      .filter((rows) => rows.length > 1 || rows[0]?.score === null);
    if (order.value === 'weakest') shown.sort((a, b) => weakest(a) - weakest(b));
    if (order.value === 'largest') shown.sort((a, b) => b.length - a.length);
    byId('count').textContent =
      `${shown.length.toLocaleString('en')} of ${groups.length.toLocaleString('en')} ${noun}${groups.length === 1 ? '' : 's'}`;
    for (const bar of document.querySelectorAll<HTMLElement>('.bar'))
      bar.classList.toggle('out', Number(bar.dataset.from) < least);
    byId('groups').replaceChildren();
    drawMore();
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
  drawHistogram();
  update();
}
