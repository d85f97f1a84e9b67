/** The lines of one page, numbered as they are first needed. */
import type { Reason } from '../auto/reasons.js';
import type { RowClasses } from '../core/row-classes.js';
import { contentIn } from '../core/table.js';
import { type Aligned, cellsOf } from './columns.js';
import type { LineSet } from './line-sets.js';
import type { ReportLine, ReportRow } from './model/data.js';
import { type SavedDecision, savedKeyOf } from './saved-decisions.js';

/** Rows without a match are in the page so that they can be found and given one, but may not make it slow to open. */
const SPARE_CHARACTERS = 12_000_000;
const CHARACTERS_PER_LINE = 150;
/** The filter finds all of a line's rows by their places, and so many by their other cells. */
const SEARCHED_ROWS = 1000;

function placeIn(places: Map<string, number>, text: string): number {
  return places.get(text) ?? places.set(text, places.size).size - 1;
}

export class PageLines {
  readonly classes: number[][] = [];
  /** Each text's place in the report's list of them. A list of reasons is kept as JSON. */
  readonly remarks = new Map<string, number>();
  readonly reasons = new Map<string, number>();
  private readonly lines: { side: number; ids: Int32Array; isShown: boolean; near?: string }[] = [];
  /** Per side and first id of a line: its number, or −1. */
  private readonly numbers: Int32Array[];
  private readonly classNumbers = new Map<number, number>();
  private spare = SPARE_CHARACTERS;

  constructor(
    readonly sets: LineSet[],
    readonly columns: Aligned[],
    private readonly earlier: readonly SavedDecision[],
    private readonly namesFile: boolean,
  ) {
    this.numbers = sets.map(({ table }) => new Int32Array(table.count).fill(-1));
  }

  /** The number of the line that has this row. */
  numberOf(side: number, id: number): number {
    const ids = this.sets[side].rows.equalTo(id);
    if (this.numbers[side][ids[0]] < 0) this.numbers[side][ids[0]] = this.lines.push({ side, ids, isShown: false }) - 1;
    return this.numbers[side][ids[0]];
  }

  /** The same, and the page gets its cells. */
  show(side: number, id: number, score?: number, why: readonly Reason[] = []): ReportRow {
    const line = this.numberOf(side, id);
    this.lines[line].isShown = true;
    const reasons = why.flatMap(({ column, rightColumn, verdict, weight }) => {
      if (verdict === 'missing') return [];
      const remark = `${rightColumn === undefined ? column : `${column} / ${rightColumn}`}: ${verdict}`;
      return [placeIn(this.remarks, remark), Math.round(10 * weight)];
    });
    const rounded = score === undefined ? undefined : Math.floor(1e4 * score + 1e-6) / 1e4;
    return {
      line,
      score: rounded,
      reasons: reasons.length > 0 ? placeIn(this.reasons, JSON.stringify(reasons)) : undefined,
    };
  }

  /** What stands in `near` for all the lines of the class that this row is first of. The classes must always be the same. */
  classOf(side: number, first: number, classes: RowClasses): number {
    const { rows } = this.sets[side];
    const ids = classes.equalTo(first);
    if (ids.length === 1) return this.numberOf(side, first);
    if (!this.classNumbers.has(first)) {
      const own = [...new Set(ids.map((id) => rows.firstOf(id)))].map((id) => this.numberOf(side, id));
      this.classNumbers.set(first, own.length === 1 ? own[0] : -this.classes.push(own));
    }
    return this.classNumbers.get(first) as number;
  }

  setNear(line: number, near: Iterable<number>): void {
    const distinct = [...new Set(near)];
    if (distinct.length > 0) this.lines[line].near = distinct.map((one) => one.toString(36)).join(' ');
  }

  get isFull(): boolean {
    return this.spare <= 0;
  }

  /** Takes room for one more row that the page could do without, if there is some. */
  makeRoom(side: number, id: number): boolean {
    if (this.isFull) return false;
    this.spare -= CHARACTERS_PER_LINE + cellsOf(this.sets[side].table, id, this.columns, side).join().length;
    return true;
  }

  /** The pairs that can be asked about and answered freely. Their rows are shown. */
  questions(pairs: readonly { left: number; right: number }[], decided: number[][] = [[], []]): [number, number][] {
    const sides = [0, this.sets.length - 1];
    const used = new Set(decided.flatMap((ids, at) => ids.map((id) => this.numberOf(sides[at], id))));
    return pairs.flatMap(({ left, right }): [number, number][] => {
      const facts = [left, right].map((id, at) => this.sets[sides[at]].factsOf(this.sets[sides[at]].rows.equalTo(id)));
      const [a, b] = [left, right].map((id, at) => this.show(sides[at], id).line);
      const isFixed =
        facts.some((own) => own.isTied || own.isScattered) || facts.every((own) => own.known !== undefined);
      if (a === b || used.has(a) || used.has(b) || isFixed) return [];
      used.add(a).add(b);
      return [[a, b]];
    });
  }

  *all(): Generator<ReportLine> {
    const named = new Set(this.earlier.flatMap(({ lefts, rights }) => [...lefts, ...rights]));
    const lists = [...new Map(this.earlier.map(({ columns }) => [String(columns), columns])).values()];
    for (const { side, ids, isShown, near } of this.lines) {
      const { table, factsOf } = this.sets[side];
      const keysOf = (id: number): string[] => [
        savedKeyOf(table.contentOf(id)),
        ...lists.flatMap((columns) => (columns ? savedKeyOf(contentIn(table, id, columns), true) : [])),
      ];
      const aliases = named.size === 0 ? [] : [...new Set([...ids].flatMap(keysOf))].filter((key) => named.has(key));
      yield {
        ...factsOf(ids),
        aliases: aliases.length > 0 ? aliases : undefined,
        count: ids.length > 1 ? ids.length : undefined,
        isRight: side === 1 || undefined,
        ...(isShown && this.textsOf(side, ids)),
        near,
      };
    }
  }

  private textsOf(side: number, ids: Int32Array): Pick<ReportLine, 'place' | 'cells' | 'others'> {
    const { table } = this.sets[side];
    const cells = cellsOf(table, ids[0], this.columns, side);
    const others = Array.from(ids.subarray(1), (id, at) => {
      const own = at < SEARCHED_ROWS ? cellsOf(table, id, this.columns, side) : [];
      return [table.placeOf(id, this.namesFile), ...own.filter((cell, column) => cell !== cells[column])].join('\t');
    });
    return { place: table.placeOf(ids[0], this.namesFile), cells, others: others.join('\n') || undefined };
  }
}
