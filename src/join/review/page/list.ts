/** The entries on show: which, in what order, and the one that the keys act on. Only the first few are drawn. */
import { viewOf } from '../model/card-view.js';
import type { ReportEntry } from '../model/data.js';
import { Filter } from '../model/filter.js';
import type { Action } from '../model/review.js';
import { counted } from '../model/words.js';
import { drawCard } from './card.js';
import { barBottom, byId, isInView, reveal, visibleHeight } from './dom.js';
import type { Session } from './session.js';

const PAGE = 15;
const LINES_PER_SECTION = 12;
/** A card's padding and border. */
const FRAME = 22;
const LINES_PER_PAUSE = 5000;

/** Per card that is drawn: `source` is what it was drawn from. */
interface Drawn {
  article: HTMLElement;
  source: string;
  most: number;
}

export class List {
  private shown: number[] = [];
  private drawn: Drawn[] = [];
  private hits: Uint8Array | undefined;
  /** A place in `shown`, or −1; and where the page was scrolled to when it was chosen. */
  private current = -1;
  private scrolled = -1;
  private width = 0;
  private readonly orders = new Map<string, number[]>();
  private readonly filter: Filter;

  constructor(private readonly session: Session) {
    this.filter = new Filter(session.review.report);
    const prepare = (): unknown => this.filter.prepare(LINES_PER_PAUSE) && setTimeout(prepare);
    setTimeout(prepare, 100);
    session.listeners.push((revisited) => this.refresh(revisited));
    for (const id of ['filter', 'view', 'order', 'bound']) byId(id).oninput = () => this.update();
    // The keys would otherwise go on choosing from it.
    for (const id of ['view', 'order']) byId(id).onchange = () => byId(id).blur();
    byId('more').onclick = () => this.drawMore();
    byId('groups').addEventListener(
      'click',
      ({ target }) => this.choose(this.drawn.findIndex(({ article }) => article.contains(target as Node))),
      true,
    );
    addEventListener('scroll', () => this.follow());
    addEventListener('resize', () => this.refresh());
    new IntersectionObserver(([{ isIntersecting }]) => isIntersecting && this.drawMore(), {
      rootMargin: '600px',
    }).observe(byId('more'));
    this.update();
  }

  /** The card that the keys act on. It is always in view. */
  get article(): HTMLElement | undefined {
    this.follow();
    return this.drawn[this.current]?.article;
  }

  /** With none in view, it goes to the first. */
  step(by: number): void {
    this.goTo(this.article === undefined ? 0 : this.current + by);
  }

  update(): void {
    const { report, state } = this.session.review;
    const [query, view, order] = ['filter', 'view', 'order'].map((id) => byId<HTMLInputElement>(id).value.trim());
    const least = this.leastScore();
    const isWanted = (entry: number): boolean => {
      const { matches, strength, rows } = report.entries[entry];
      if (
        matches > 0 &&
        least > 0 &&
        state.rowsIn(rows.flatMap(({ line, score = 1 }) => (score >= least ? line : []))) < 2
      )
        return false;
      if (view === 'matches' || view === 'lone') return matches > 0 === (view === 'matches');
      if (view === 'misses') return matches === 0 && strength !== undefined;
      return view === 'all' || state.cards.has(entry) === (view === 'decided');
    };
    const wanted = this.inOrder(order).filter(isWanted);
    const found =
      query === '' ? undefined : this.filter.find(query, wanted, (entry) => state.cards.get(entry)?.parts.flat());
    [this.shown, this.hits] = [found?.entries ?? wanted, found?.hits];
    document.body.classList.toggle('searching', query !== '');
    for (const bar of document.querySelectorAll<HTMLElement>('.bar'))
      bar.classList.toggle('out', Number(bar.dataset.from) < least);
    this.drawCounts();
    const wasBelow = byId('groups').getBoundingClientRect().top < barBottom();
    byId('groups').replaceChildren();
    [this.drawn, this.current, this.scrolled] = [[], -1, -1];
    this.drawMore();
    if (wasBelow && this.drawn.length > 0) reveal(this.drawn[0].article);
    this.follow();
  }

  private leastScore(): number {
    return Number(byId<HTMLInputElement>('bound').value) - 1e-9;
  }

  /** Matches, then near misses, then the rest. What an earlier review has decided is least in doubt. */
  private inOrder(order: string): number[] {
    const { report, state } = this.session.review;
    if (!this.orders.has(order)) {
      const keyOf = ({ matches, strength, rows }: ReportEntry, entry: number): number => {
        if (order === 'largest') return -state.rowsIn(rows.map(({ line }) => line));
        if (order === 'input') return report.kind === 'groups' && matches === 0 ? 1 : 0;
        const settled = state.cards.get(entry)?.verdict === 'earlier' ? 1.5 : 0;
        return matches > 0 ? (strength ?? 1) + settled : 3 + (strength ?? 3) + settled;
      };
      const keys = Float64Array.from(report.entries, keyOf);
      this.orders.set(
        order,
        [...keys.keys()].sort((a, b) => keys[a] - keys[b]),
      );
    }
    return this.orders.get(order) as number[];
  }

  /** Groups and pairs are counted as the command counted them, whatever has been edited since. */
  private drawCounts(): void {
    const { report, state } = this.session.review;
    const { entries, kind, leftOut } = report;
    let [all, shown, lone] = [0, 0, 0];
    for (const { matches } of entries) all += matches;
    for (const entry of this.shown) {
      const { matches, rows } = entries[entry];
      shown += matches;
      if (matches === 0) for (const { line } of rows) lone += state.countOf(line);
    }
    byId('count').textContent =
      `${shown.toLocaleString('en')} of ${counted(all, kind === 'groups' ? 'group' : 'pair')}`;
    byId('others').textContent = lone === 0 ? '' : `and ${counted(lone, 'other row')}`;
    byId('end').textContent = [
      this.shown.length === 0 ? 'There is nothing to show.' : '',
      leftOut > 0 ? `This page has no room for ${counted(leftOut, 'row')} without a match.` : '',
    ].join(' ');
  }

  private draw(at: number, most: number): void {
    const { session, width, hits } = this;
    const [entry, before] = [this.shown[at], this.drawn[at]];
    const view = viewOf(session.review, entry);
    const source = JSON.stringify([view, width, most]);
    if (before?.source === source) return;
    const showMore = (): void => this.draw(at, 4 * most);
    const article = drawCard(session, view, { entry, width, most, hits, leastScore: this.leastScore(), showMore });
    article.classList.toggle('current', at === this.current);
    const focused = before?.article.contains(document.activeElement) && document.activeElement?.className;
    if (before) before.article.replaceWith(article);
    else byId('groups').append(article);
    if (focused) article.querySelector<HTMLElement>(`.actions .${focused}`)?.focus({ preventScroll: true });
    this.drawn[at] = { article, source, most };
  }

  private drawMore(until = this.drawn.length + PAGE): void {
    this.width = byId('groups').clientWidth - FRAME;
    while (this.drawn.length < Math.min(until, this.shown.length)) this.draw(this.drawn.length, LINES_PER_SECTION);
    byId('more').hidden = this.drawn.length === this.shown.length;
  }

  /** An action that is undone or redone is brought into view, even if the list does not have its entry. */
  private refresh(revisited?: Action): void {
    this.width = byId('groups').clientWidth - FRAME;
    for (const [at, { most }] of this.drawn.entries()) this.draw(at, most);
    if (this.current >= 0 && visibleHeight(this.drawn[this.current].article) <= 0) this.scrolled = -1;
    this.follow();
    if (revisited === undefined || revisited.type === 'answer' || revisited.type === 'forget') return;
    const entry = revisited.type === 'add' ? this.session.review.state.homeOf(revisited.to) : revisited.entry;
    if (!this.shown.slice(0, this.drawn.length).includes(entry)) {
      this.shown = [entry, ...this.shown.filter((other) => other !== entry)];
      byId('groups').replaceChildren();
      this.drawn = [];
    }
    this.goTo(this.shown.indexOf(entry));
  }

  private goTo(place: number): void {
    const at = Math.max(0, Math.min(place, this.shown.length - 1));
    this.drawMore(at + 3);
    if (at >= this.drawn.length) return;
    reveal(this.drawn[at].article);
    this.choose(at);
  }

  private choose(at: number): void {
    this.drawn[this.current]?.article.classList.remove('current');
    [this.current, this.scrolled] = [at, scrollY];
    this.drawn[at]?.article.classList.add('current');
  }

  private follow(): void {
    if (this.scrolled === scrollY && this.current >= 0) return;
    const inView = [this.current, ...this.drawn.keys()].filter((at) => at >= 0 && isInView(this.drawn[at].article));
    const hasHeadInView = (at: number): boolean => this.drawn[at].article.getBoundingClientRect().top >= barBottom();
    this.choose(inView.find(hasHeadInView) ?? inView[0] ?? -1);
  }
}
