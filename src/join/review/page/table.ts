/** Draws lines under each other, with their differences marked. */
import type { Report, ReportRow } from '../model/data.js';
import { counted } from '../model/words.js';
import { button, element } from './dom.js';
import { layOut } from './layout.js';
import { marksOf } from './marks.js';

/** Below this many pixels, a row's place and buttons get a line of their own. */
const NARROW = 760;
const LABEL = 24;
const PLACE = 112;
const TOOLS = 196;
const SHOWN_REASONS = 6;

export interface TableRow extends ReportRow {
  label: string;
  className?: string;
  /** It stands above the row. */
  divider?: { className: string; text: string };
  remark?: string;
  buttons?: HTMLElement[];
}

function drawCell(text: string, marks: number[], className: string): HTMLElement {
  const cuts = [0, ...marks, text.length];
  const pieces = cuts
    .slice(1)
    .map((end, i) => (i % 2 === 1 ? element('mark', '', text.slice(cuts[i], end)) : text.slice(cuts[i], end)));
  return element('td', className, ...pieces);
}

function wideCell(...children: (Node | string)[]): HTMLElement {
  return element('td', 'wide', ...children);
}

/** Green is for the match and red against it, whatever the words say. The weightiest come first where there are many. */
function drawReasons({ remarks }: Report, reasons: readonly number[]): HTMLElement[] {
  const places = [...reasons.keys()].filter((at) => at % 2 === 0);
  const chipOf = (at: number): HTMLElement => {
    const weight = reasons[at + 1];
    const [side, sign] = weight > 0 ? ['for', '+'] : weight < 0 ? ['against', '−'] : ['even', ''];
    return element('span', `reason ${side}`, `${remarks[reasons[at]]} ${sign}${(Math.abs(weight) / 10).toFixed(1)}`);
  };
  if (places.length <= SHOWN_REASONS + 1) return places.map(chipOf);
  const against = (at: number): number => Number(reasons[at + 1] < 0);
  places.sort((a, b) => against(b) - against(a) || Math.abs(reasons[b + 1]) - Math.abs(reasons[a + 1]));
  const rest = places.splice(SHOWN_REASONS);
  const more = button('reasons', `${rest.length} more`, () => more.replaceWith(...rest.map(chipOf)));
  return [...places.map(chipOf), more];
}

/** The first `own` rows are the entry's own. The first row is marked only for what those lack. */
export function drawTable(report: Report, rows: readonly TableRow[], own: number, width: number): HTMLElement[] {
  const { columns, lines } = report;
  const cells = rows.map(({ line }) => lines[line].cells as string[]);
  const isNarrow = width < NARROW;
  const tools = isNarrow || rows.every(({ score, buttons }) => score === undefined && !buttons?.length) ? 0 : TOOLS;
  const first = width - LABEL - (isNarrow ? 0 : PLACE) - tools;
  const { bands, same } = layOut(columns, cells, [first, width - LABEL]);
  const tables = bands.map((band, at) => {
    const hasSides = at === 0 && !isNarrow;
    const marks = band.columns.map((column) =>
      marksOf(
        cells.map((texts) => texts[column]),
        own,
      ),
    );
    const differs = band.columns.map((column) => cells.some((texts) => texts[column] !== cells[0][column]));
    const headOf = (pixels: number | undefined, text = '', className = ''): HTMLElement => {
      const head = element('th', className, text);
      if (pixels !== undefined) head.style.width = `${pixels}px`;
      return head;
    };
    const heads = [
      headOf(LABEL),
      ...(hasSides ? [headOf(PLACE)] : []),
      ...band.columns.map((column, i) => headOf(band.widths[i], columns[column].name, differs[i] ? 'differs' : '')),
      headOf(undefined),
    ];
    const bodies = rows.flatMap((row, place): HTMLElement[] => {
      if (at > 0 && band.columns.every((column) => cells[place][column] === '')) return [];
      const { count } = lines[row.line];
      const label = element('td', 'label', row.label);
      const texts = band.columns.map((column, i) => {
        const className = `${columns[column].compared ? 'text' : 'details'}${differs[i] ? ' differs' : ''}`;
        return drawCell(cells[place][column], marks[i][place], className);
      });
      const where = (): HTMLElement =>
        element(
          'span',
          'place',
          lines[row.line].place as string,
          ...(count ? [' ', element('b', 'count', counted(count, 'row'))] : []),
          ...(row.remark ? [' ', element('i', '', row.remark)] : []),
        );
      const toolsOf = (): HTMLElement =>
        element('span', 'tools', element('span', 'score', row.score?.toFixed(3) ?? ''), ...(row.buttons ?? []));
      const parts =
        at > 0
          ? [[label, ...texts, element('td', '')]]
          : hasSides
            ? [[label, element('td', '', where()), ...texts, element('td', 'end', toolsOf())]]
            : [
                [label, wideCell(where(), toolsOf())],
                [element('td', ''), ...texts, element('td', '')],
              ];
      if (at === 0 && row.reasons !== undefined)
        parts.push([element('td', ''), wideCell(...drawReasons(report, report.reasons[row.reasons]))]);
      const body = element(
        'tbody',
        `${at === 0 ? 'row' : 'rest'} ${row.className ?? ''}`,
        ...parts.map((own) => element('tr', '', ...own)),
      );
      if (row.divider === undefined || at > 0) return [body];
      const divider = element('tr', '', element('td', ''), wideCell(row.divider.text));
      return [element('tbody', `divider ${row.divider.className}`, divider), body];
    });
    const table = element('table', '', element('thead', '', element('tr', '', ...heads)), ...bodies);
    for (const cell of table.querySelectorAll('.wide')) cell.setAttribute('colspan', String(heads.length - 1));
    return table;
  });
  if (same.length === 0) return tables;
  const pairs = same.flatMap((column) => [
    element('span', '', element('i', '', columns[column].name), ` ${cells[0][column]}`),
    ' ',
  ]);
  return [...tables, element('p', 'same-cells', element('b', '', 'The same in all:'), ' ', ...pairs)];
}
