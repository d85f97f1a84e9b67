/** What the review page is given of pairs: an entry for each left line, and in a join, for each right line without a partner. */
import { upTo } from '../../support/counting-sort.js';
import type { Judgement } from '../auto/judge.js';
import type { EdgeSource } from '../core/edge-source.js';
import type { EdgeStream } from '../core/edges.js';
import { RowClasses } from '../core/row-classes.js';
import type { Unmatched } from '../pairs/joined.js';
import { type Keeping, pairRows } from '../pairs/pair-rows.js';
import type { ReportEntry, ReportRow } from './model/data.js';
import { firmnessOf, NEAR_LIKENESS, NEAR_SCORE, strengthOf } from './nearness.js';
import type { PageLines } from './page-lines.js';

/** Within a bound, a left row's matches beyond those that it keeps are listed up to this many. A loose bound may give thousands. */
const SPARE_MATCHES = 20;
/** So many of those, or of a judged row's near misses, come with their cells. */
const CANDIDATES = 5;

/** By the first id of a left line: its number of pairs, and by the first id of a right line, their score. */
type Partners = Map<number, { pairs: number; scores: Map<number, number> }>;

export class PairEntries {
  pairs = 0;
  /** The rows without a partner that there is no room for. Good once all the entries have been read. */
  leftOut = 0;
  private partners: Partners = new Map();
  /** Under a bound, the best matches before any decision, where a row does not keep all. */
  private matches: Partners = new Map();
  private classes: RowClasses | undefined;
  /** Of the right rows. */
  private readonly side: number;

  constructor(
    private readonly lines: PageLines,
    private readonly source: EdgeSource,
    private readonly keeping: Keeping,
    private readonly judgement: Judgement | undefined,
  ) {
    this.side = lines.sets.length - 1;
  }

  async find(): Promise<void> {
    const { source, keeping, judgement } = this;
    const { keep, limit } = keeping;
    this.partners = await this.gather(pairRows(source, keeping));
    for (const { pairs } of this.partners.values()) this.pairs += pairs;
    if (judgement) this.classes = new RowClasses(source.find('classes').firstIds());
    else if (Number.isFinite(limit ?? (keep === 'all' ? undefined : 1)))
      this.matches = await this.gather(pairRows(source, { keep: 'all', limit: this.listed() + 1 }));
  }

  /** In the order of the rows. `needed` are ids of each side, and `unmatched` asks for all of one. */
  *all(needed: number[][], unmatched: Unmatched): Generator<ReportEntry> {
    const { lines, side, partners } = this;
    const firsts = lines.sets.map(({ rows, table }) => upTo(table.count).filter((id) => rows.isFirst(id)));
    const isPaired = lines.sets.map(({ table }) => new Uint8Array(table.count));
    for (const [left, { scores }] of partners) {
      isPaired[0][left] = 1;
      for (const right of scores.keys()) isPaired[side][right] = 1;
    }
    const isNeeded = isPaired.map((own) => own.slice());
    for (const [at, ids] of needed.entries())
      for (const id of ids) isNeeded[at * side][lines.sets[at * side].rows.firstOf(id)] = 1;
    for (const left of firsts[0]) {
      const candidates = this.candidatesOf(left);
      if (candidates.length > 0) isNeeded[0][left] = 1;
      for (const { id } of side === 0 ? candidates : []) isNeeded[0][id] = 1;
    }
    for (const [at, ids] of firsts.entries()) {
      const wantsAll = (at === 0 ? unmatched.lefts : unmatched.rights) !== undefined;
      for (const id of ids) {
        if (at === 1 && isPaired[1][id] === 1) continue;
        if (isNeeded[at][id] === 1 || wantsAll || lines.makeRoom(at, id))
          yield at === 0 ? this.entryOf(id) : { rows: [lines.show(1, id)], matches: 0 };
        else this.leftOut += lines.sets[at].rows.equalTo(id).length;
      }
    }
  }

  private listed(): number {
    return (this.keeping.limit ?? 1) + SPARE_MATCHES;
  }

  private async gather(stream: EdgeStream): Promise<Partners> {
    const [lefts, rights = lefts] = this.lines.sets.map(({ rows }) => rows);
    const partners: Partners = new Map();
    for await (const edges of stream) {
      edges.scores.forEach((score, edge) => {
        const ends = [lefts.firstOf(edges.lefts.items[edge]), rights.firstOf(edges.rights.items[edge])];
        const [left, right] = this.side === 0 && ends[1] < ends[0] ? ends.reverse() : ends;
        const own = partners.get(left) ?? { pairs: 0, scores: new Map() };
        own.pairs++;
        partners.set(left, own);
        own.scores.set(right, score);
      });
    }
    return partners;
  }

  /** Within one table, a pair is listed under its earlier line. */
  private isListed(left: number, right: number): boolean {
    return this.side === 1 || right >= left;
  }

  /** The right lines that earlier decisions part from a left one. */
  private rejectedWith(left: number, saidOnly: boolean): number[] {
    const { decisions } = this.keeping;
    const { rows } = this.lines.sets[this.side];
    const key = decisions?.lefts.classes[left] as number;
    return [...(decisions?.rejected.get(key) ?? [])]
      .filter((other) => !saidOnly || decisions?.said.get(key)?.has(other))
      .flatMap((other) => Array.from(decisions?.rights.idsOf(other) ?? [], (id) => rows.firstOf(id)))
      .filter((right) => this.isListed(left, right));
  }

  /** The first ids of the lines that might take a partner's place, the best first, and then those that were rejected earlier. */
  private candidatesOf(left: number): { id: number; score?: number; isMatch?: boolean }[] {
    const { judgement, keeping } = this;
    const { rows } = this.lines.sets[this.side];
    const near = judgement
      ? judgement
          .neighboursOf(left)
          .filter(({ score, likeness }) => score >= NEAR_SCORE || likeness >= NEAR_LIKENESS)
          .map(({ id, score }) => ({ id: rows.firstOf(id), score, isMatch: score >= judgement.minScore }))
      : Array.from(this.matches.get(left)?.scores ?? [], ([id, score]) => ({ id, score, isMatch: true }));
    const seen = new Set(this.partners.get(left)?.scores.keys());
    const isNew = ({ id }: { id: number }): boolean => this.isListed(left, id) && seen.size < seen.add(id).size;
    return [
      ...near.filter((one) => !keeping.decisions?.rejects(left, one.id) && isNew(one)).slice(0, CANDIDATES),
      ...this.rejectedWith(left, true)
        .map((id) => ({ id }))
        .filter(isNew)
        .slice(0, CANDIDATES),
    ];
  }

  /** All the right lines that a run could pair with a left one. Those that it keeps may be missing. */
  private nearTo(left: number): number[] {
    const { lines, judgement, side, classes } = this;
    if (judgement === undefined || classes === undefined) {
      const ids = [...(this.matches.get(left)?.scores.keys() ?? []), ...this.rejectedWith(left, false)];
      return ids.map((id) => lines.numberOf(side, id));
    }
    const firsts = judgement.neighboursOf(left).flatMap(({ id, canMatch }) => (canMatch ? id : []));
    if (side === 1) return firsts.map((first) => lines.classOf(1, first, classes));
    return [judgement.firstOf(left), ...firsts]
      .flatMap((first) =>
        Array.from(classes.equalTo(first), (id) => (id === left ? -1 : lines.sets[0].rows.firstOf(id))),
      )
      .filter((right) => this.isListed(left, right))
      .map((right) => lines.numberOf(0, right));
  }

  private entryOf(left: number): ReportEntry {
    const { lines, judgement, side } = this;
    const rowOf = (id: number, score: number | undefined): ReportRow =>
      lines.show(side, id, score, judgement?.reasons(left, id));
    const { pairs = 0, scores = new Map<number, number>() } = this.partners.get(left) ?? {};
    const partners = [...scores].sort((a, b) => b[1] - a[1]);
    const first = lines.show(0, left, partners[0]?.[1]);
    const candidates = this.candidatesOf(left);
    lines.setNear(first.line, this.nearTo(left));
    const likenesses = new Map(judgement?.neighboursOf(left).map(({ id, likeness }) => [id, likeness]));
    const weakest = partners.reduce(
      (least, [id, score]) => Math.min(least, strengthOf({ score, likeness: likenesses.get(id) ?? 1 })),
      1,
    );
    const rival = candidates[0]?.score;
    const listed = (this.matches.get(left)?.pairs ?? 0) / lines.sets[0].rows.equalTo(left).length;
    return {
      rows: [first, ...partners.map(([id, score]) => rowOf(id, score))],
      matches: pairs,
      strength: pairs > 0 ? firmnessOf(weakest, partners[partners.length - 1][1], rival) : rival && 1 - rival,
      candidates:
        candidates.length === 0
          ? undefined
          : candidates.map(({ id, score, isMatch }) => ({ ...rowOf(id, score), isMatch: isMatch || undefined })),
      hasMore: listed > this.listed() || undefined,
    };
  }
}
