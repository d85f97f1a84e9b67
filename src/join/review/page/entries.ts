import type { Report, ReportEntry, ReportLine } from './data.js';
import type { Review, Verdict } from './review.js';
import type { Drawing } from './tables.js';

/** Draws a page of entries at a time. */
export function drawReport({ entries, noun }: Report, review: Review, { element, button, table }: Drawing): void {
  const PAGE = 100;
  const LINES_PER_ENTRY = 12;
  const BARS = 20;

  const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
  const [filter, bound, order, view] = ['filter', 'bound', 'order', 'view'].map(byId<HTMLInputElement>);
  const plain = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  const haystacks: string[] = [];
  const rowsIn = (lines: ReportLine[]): number => lines.reduce((sum, { count = 1 }) => sum + count, 0);
  const isMatch = ({ lines }: ReportEntry): boolean => lines[0].score !== null;
  /** Rows without a match come last, those with the likeliest candidate first. */
  const strengthOf = (entry: ReportEntry): number =>
    isMatch(entry)
      ? (entry.link?.strength ?? (entry.lines[0].score as number))
      : 3 - (entry.candidates?.[0]?.score ?? 0);
  let shown: { entry: number; lines: ReportLine[]; strength: number }[] = [];
  /** The place among those of the one that the keys act on. */
  let current = 0;

  function divider(className: string, text: string): HTMLElement {
    const cell = element('td', '', text);
    cell.setAttribute('colspan', '999');
    return element('tbody', className, element('tr', '', cell));
  }

  function drawEntry(at: number): HTMLElement {
    const { entry, lines } = shown[at];
    const { link, candidates = [], lines: all } = entries[entry];
    const { table: rows, draw } = table([...lines, ...candidates]);
    const toggle = (list: 'out' | 'added', key: string) => (): void => act(at, () => review.toggle(entry, list, key));
    const near = candidates.length === 0 ? [] : [divider('near', noun === 'pair' ? 'Next candidates' : 'Near misses')];
    for (const line of candidates) {
      near.push(draw(line, button('add', 'Add', toggle('added', line.key))));
      near.at(-1)?.classList.add('near');
    }
    // The first lines on each side of the weakest link are always on show.
    const beyond = lines.findIndex((line) => all.indexOf(line) >= (link?.at ?? all.length));
    const drawLines = (most: number): void => {
      const isShown = (_: ReportLine, place: number): boolean =>
        place - (beyond > 0 && place >= beyond ? beyond : 0) < most;
      const parts = lines.filter(isShown).flatMap((line) => {
        const takeOut =
          noun === 'group' && lines.length > 1 ? [button('take-out', 'Take out', toggle('out', line.key))] : [];
        const cut =
          link && beyond > 0 && line === lines[beyond]
            ? [divider('link', `Weakest link: ${link.strength.toFixed(3)}`)]
            : [];
        return [...cut, draw(line, ...takeOut)];
      });
      rows.replaceChildren(rows.firstChild as Node, ...parts, ...near);
      more.hidden = lines.every(isShown);
      more.onclick = () => drawLines(4 * most);
      paint(article, entry);
    };
    const more = element('button', '', `Show more of its ${lines.length.toLocaleString('en')} lines`);
    const say = (word: NonNullable<Verdict['word']>, label: string): HTMLElement =>
      button(word, label, () => act(at, () => review.say(entry, word, lines)));
    const actions: (Node | string)[] =
      rowsIn(lines) < 2 ? ['No match'] : [say('accept', 'Accept'), say('reject', 'Reject')];
    if (link && lines.length > 2) actions.push(say('split', 'Split at the weakest link'));
    const article = element(
      'article',
      'group',
      element('div', 'actions', ...actions),
      element('div', 'scroll', rows),
      more,
    );
    article.classList.toggle('paired', noun === 'pair' && lines.length > 1);
    drawLines(LINES_PER_ENTRY);
    return article;
  }

  function paint(article: HTMLElement, entry: number): void {
    const { word, out, added } = review.of(entry);
    article.dataset.verdict = word ?? '';
    for (const name of ['accept', 'reject', 'split'])
      article.querySelector(`.${name}`)?.setAttribute('aria-pressed', String(word === name));
    for (const row of article.querySelectorAll<HTMLElement>('.row')) {
      const isOut = row.classList.toggle('taken-out', out.includes(row.dataset.key ?? ''));
      row.querySelector('.take-out')?.replaceChildren(isOut ? 'Put back' : 'Take out');
      const isAdded = row.classList.toggle('added', added.includes(row.dataset.key ?? ''));
      row.querySelector('.add')?.replaceChildren(isAdded ? 'Added' : 'Add');
    }
  }

  function drawMore(): void {
    const drawn = byId('groups').children.length;
    byId('groups').append(...shown.slice(drawn, drawn + PAGE).map((_, i) => drawEntry(drawn + i)));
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
    paint(select(at) as HTMLElement, shown[at].entry);
  }

  function onKey({ key, target, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
    if (ctrlKey || metaKey || altKey || shown.length === 0 || (target as Element).matches('input, select')) return true;
    const { entry, lines } = shown[current];
    const { link, candidates = [] } = entries[entry];
    const word =
      rowsIn(lines) < 2 ? undefined : ({ a: 'accept', r: 'reject', s: link && ('split' as const) } as const)[key];
    if (word !== undefined && word !== review.of(entry).word) act(current, () => review.say(entry, word, lines));
    // A digit counts the rows on show: a group's own, and then the candidates.
    const onShow = byId('groups').children[current].querySelectorAll<HTMLElement>('.take-out, .add');
    const control = key === 'm' ? [...onShow].find((one) => one.matches('.add')) : onShow[Number(key) - 1];
    if (control?.checkVisibility()) control.click();
    if (key === 'u') act(current, () => review.undo(entry));
    // A rejected pair's candidates have just come into view.
    const stays = key === 'r' && noun === 'pair' && candidates.length > 0;
    const step = { j: 1, ArrowDown: 1, a: 1, r: Number(!stays), s: Number(word !== undefined), k: -1, ArrowUp: -1 }[
      key
    ];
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
    const inView = [...entries.keys()].filter(
      (entry) => view.value === 'all' || isMatch(entries[entry]) === (view.value === 'matches'),
    );
    shown = inView.flatMap((entry) => {
      const all = entries[entry].lines;
      if (wanted !== '')
        haystacks[entry] ??= plain(all.map(({ place, cells }) => `${place}\n${cells.join(' ')}`).join('\n'));
      if (wanted !== '' && !haystacks[entry].includes(wanted)) return [];
      const lines = all.filter(({ score }) => (score ?? 0) >= least);
      return rowsIn(lines) > 1 || lines[0]?.score === null
        ? [{ entry, lines, strength: strengthOf(entries[entry]) }]
        : [];
    });
    if (order.value === 'weakest') shown.sort((a, b) => a.strength - b.strength);
    if (order.value === 'largest') shown.sort((a, b) => rowsIn(b.lines) - rowsIn(a.lines));
    const things = view.value === 'misses' ? 'row' : noun;
    byId('count').textContent =
      `${shown.length.toLocaleString('en')} of ${inView.length.toLocaleString('en')} ${things}${inView.length === 1 ? '' : 's'}`;
    for (const bar of document.querySelectorAll<HTMLElement>('.bar'))
      bar.classList.toggle('out', Number(bar.dataset.from) < least);
    byId('groups').replaceChildren();
    select(0);
  }

  function drawHistogram(): void {
    const percents = entries.flatMap(({ lines }) =>
      lines.flatMap(({ score, count = 1 }) =>
        score === null ? [] : Array<number>(count).fill(Math.floor(100 * score + 1e-9)),
      ),
    );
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
  // A row without a match is no group, so groups start by themselves. A join shows what became of every row.
  view.value = noun === 'group' && entries.some(isMatch) ? 'matches' : 'all';
  view.hidden = entries.every(isMatch);
  drawHistogram();
  update();
}
