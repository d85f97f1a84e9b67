/** Lists the decisions that this run was given. */
import { counted, nameOf } from '../model/words.js';
import { button, byId, element } from './dom.js';
import type { Session } from './session.js';

const PAGE = 100;

/** `find` shows the entries that have some text. */
export function drawEarlier(session: Session, find: (query: string) => void): void {
  const { report, statements } = session.review;
  const said = [...report.earlier.keys()].filter((decision) => !report.earlier[decision].implied);
  const details = byId<HTMLDetailsElement>('earlier');
  const [summary, list] = [element('summary', ''), element('ul', '')];
  let most = PAGE;

  function itemOf(decision: number): HTMLElement {
    const one = report.earlier[decision];
    const sides = statements.linesOf(one);
    const names = sides.map((lines, side) => {
      if (lines.length === 0) return `“${one.texts[side]}” (changed or gone)`;
      return `${nameOf(report, lines[0])}${lines.length > 1 ? ` and ${lines.length - 1} more` : ''}`;
    });
    const [verdict, word] = one.verdict === 'accept' ? ['for', 'Same'] : ['against', 'Different'];
    const text = [element('b', `reason ${verdict}`, word), ` ${[...new Set(names)].join(' / ')} `];
    const rest = statements.restOf(decision);
    if (rest.length === 0) return element('li', '', element('s', '', ...text), ' removed');
    const place = report.lines[sides.flat()[0]]?.place;
    return element(
      'li',
      '',
      ...text,
      rest[0] === one ? '' : 'partly changed ',
      ...(place === undefined ? [] : [button('show', 'Show', () => find(place))]),
      button('forget', 'Remove', () => session.act({ type: 'forget', decision })),
    );
  }

  function draw(): void {
    const changed = said.filter((decision) => statements.restOf(decision)[0] !== report.earlier[decision]).length;
    summary.textContent = `${counted(said.length, 'earlier decision')}${changed > 0 ? `, of which you have changed ${changed}` : ''}`;
    const more = button('longer', 'Show more', () => {
      most += PAGE;
      draw();
    });
    list.replaceChildren(
      ...(details.open ? said.slice(0, most).map(itemOf) : []),
      ...(said.length > most ? [more] : []),
    );
  }

  if (said.length === 0) return;
  details.append(summary, list);
  details.hidden = false;
  details.ontoggle = draw;
  session.listeners.push(draw);
  draw();
}
