import type { ReportColumn, ReportLine } from './data.js';

export interface Drawing {
  element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement;
  button(className: string, label: string, act: () => void): HTMLElement;
  /** An empty table for these lines, and a way to draw one of them with a control at its end. */
  table(lines: ReportLine[]): { table: HTMLElement; draw(line: ReportLine, ...controls: HTMLElement[]): HTMLElement };
}

/** Rows reach the page only as text nodes. */
export function openDrawing(columns: ReportColumn[]): Drawing {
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

  function table(lines: ReportLine[]): ReturnType<Drawing['table']> {
    const shown = [...columns.keys()].filter((column) => lines.some(({ cells }) => cells[column] !== ''));
    const differs = columns.map((_, column) => lines.some(({ cells }) => cells[column] !== lines[0].cells[column]));
    const heads = shown.map((column) => element('th', differs[column] ? 'differs' : '', columns[column].name));
    const head = element('tr', '', element('th', ''), element('th', ''), ...heads, element('th', 'score', 'score'));
    function draw(
      { key, count, place, cells, score, marks, reasons = [] }: ReportLine,
      ...controls: HTMLElement[]
    ): HTMLElement {
      const why = reasons.map(([column, verdict, weight]) =>
        element(
          'span',
          `reason ${verdict}`,
          `${column}: ${verdict} ${weight < 0 ? '−' : '+'}${Math.abs(weight).toFixed(1)}`,
        ),
      );
      const line = element(
        'tr',
        '',
        element('td', 'controls', ...controls),
        element('td', 'place', ...(count ? [element('b', 'count', `${count.toLocaleString('en')} rows`)] : [place])),
        ...shown.map((column) => drawCell(cells[column], marks[column], columns[column].compared, differs[column])),
        element('td', 'score', score?.toFixed(3) ?? ''),
      );
      const wide = element('td', '', ...why);
      wide.setAttribute('colspan', String(shown.length + 1));
      const reasoning = why.length > 0 ? [element('tr', '', element('td', ''), element('td', ''), wide)] : [];
      const body = element('tbody', 'row', line, ...reasoning);
      body.dataset.key = key;
      return body;
    }
    return { table: element('table', '', element('thead', '', head)), draw };
  }

  return { element, button, table };
}
