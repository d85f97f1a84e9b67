import type { Report } from '../model/data.js';
import { button, byId, element } from './dom.js';

const BARS = 20;

/** Rows by the score of their best match. `onBar` hears the lowest score of a bar that is clicked. */
export function drawHistogram({ entries, lines }: Report, onBar: (from: string) => void): void {
  const byPercent = new Array<number>(101).fill(0);
  for (const { rows, matches } of entries)
    for (const { line, score } of matches > 0 ? rows : [])
      if (score !== undefined) byPercent[Math.floor(100 * score + 1e-9)] += lines[line].count ?? 1;
  const lowest = Math.min(
    99,
    byPercent.findIndex((count, percent) => count > 0 || percent === 100),
  );
  const step = Math.ceil((100 - lowest) / BARS);
  const barOf = (percent: number): number => Math.ceil((100 - percent) / step);
  const counts = new Array<number>(barOf(lowest) + 1).fill(0);
  for (let percent = lowest; percent <= 100; percent++) counts[barOf(percent)] += byPercent[percent];
  const bars = counts.map((count, i) => {
    const from = (Math.max(0, 100 - i * step) / 100).toFixed(2);
    const fill = element('span', 'fill');
    // Exact duplicates often dwarf the rest, and the rest is what a bound is chosen by.
    fill.style.height = `${80 * Math.sqrt(count / Math.max(1, ...counts))}px`;
    const bar = button('bar', count.toLocaleString('en'), () => onBar(from));
    bar.append(fill, from);
    bar.dataset.from = from;
    bar.title = `${count} rows from ${from}`;
    return bar;
  });
  byId('histogram').append(...bars.reverse());
}
