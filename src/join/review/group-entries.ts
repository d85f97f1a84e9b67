/** What the review page is given of groups. */
import { upTo } from '../../support/counting-sort.js';
import type { Judgement, Neighbour } from '../auto/judge.js';
import type { MemberLink } from '../auto/matches.js';
import { LEAST_DOUBTFUL } from '../auto/model.js';
import { type Edges, SAME_ROW } from '../core/edges.js';
import { RowClasses } from '../core/row-classes.js';
import { bestMatchOf, type GroupingOptions, type Groups } from '../group/group-rows.js';
import { findWeakestLink } from '../group/weakest-link.js';
import type { ReportEntry, ReportRow } from './model/data.js';
import { firmnessOf, NEAR_LIKENESS, NEAR_SCORE, strengthOf } from './nearness.js';
import type { PageLines } from './page-lines.js';

/** So many rows that came close are shown with a group. */
const CANDIDATES = 3;

type NearMiss = Pick<Neighbour, 'id'> & { score?: number; to: number };

function append<T>(map: Map<number, T[]>, key: number, value: T): void {
  (map.get(key) ?? (map.set(key, []).get(key) as T[])).push(value);
}

export class GroupEntries {
  /** The rows without a match that there is no room for. Good once all the entries have been read. */
  leftOut = 0;
  private readonly groups: RowClasses;
  /** The rows that the matching cannot tell apart. */
  private readonly classes: RowClasses;
  /** Under a bound: by the first row of a group, its edges; and by that of a class, the classes that it matches in other groups. */
  private readonly edges = new Map<number, MemberLink[]>();
  private readonly across = new Map<number, number[]>();

  constructor(
    private readonly lines: PageLines,
    private readonly found: Groups,
    private readonly options: GroupingOptions,
    private readonly judgement: Judgement | undefined,
    { lefts, rights, distances, scores }: Edges,
  ) {
    const { representatives } = found;
    const firsts = upTo(representatives.length).map((id) => judgement?.firstOf(id) ?? id);
    for (const edge of scores.keys())
      if (distances.items[edge] === SAME_ROW) firsts[rights.items[edge]] = lefts.items[edge];
    [this.groups, this.classes] = [new RowClasses(representatives), new RowClasses(firsts)];
    const isParted = new Uint8Array(firsts.length);
    for (const [id, first] of firsts.entries()) if (representatives[id] !== representatives[first]) isParted[first] = 1;
    scores.forEach((score, edge) => {
      const [a, b] = [lefts.items[edge], rights.items[edge]];
      const isInside = representatives[a] === representatives[b];
      if (isInside) append(this.edges, representatives[a], [a, b, distances.items[edge] === SAME_ROW ? 1 : score]);
      if (firsts[a] === firsts[b] || (isInside && isParted[firsts[a]] + isParted[firsts[b]] === 0)) return;
      append(this.across, firsts[a], firsts[b]);
      append(this.across, firsts[b], firsts[a]);
    });
  }

  /** The groups first. Any row that one entry shows has an entry itself, as do the `needed` ones. */
  *all(needed: readonly number[]): Generator<ReportEntry> {
    const { found, groups, lines } = this;
    const { rows } = lines.sets[0];
    const headOf = (id: number): number => (groups.equalTo(id).length > 1 ? groups.firstOf(id) : rows.firstOf(id));
    const done = new Set(found.groups.map(({ ids }) => ids[0]));
    const due = [...needed];
    for (const { ids, survivor } of found.groups) yield this.entryOf([survivor, ...ids], 1, due);
    const rest = [...found.representatives.keys()]
      .filter((id) => headOf(id) === id && !done.has(id))
      .map((id) => ({ id, score: this.nearMisses([id])[0]?.score ?? 0 }))
      .sort((a, b) => b.score - a.score);
    for (let next = 0; due.length > 0 || next < rest.length; ) {
      const isDue = due.length > 0;
      const head = isDue ? headOf(due.pop() as number) : rest[next++].id;
      if (done.has(head)) continue;
      const ids = [...groups.equalTo(head)];
      if (!isDue && !lines.makeRoom(0, head)) continue;
      done.add(head);
      // Beyond the room, a row's own near misses would bring in ever more rows.
      yield this.entryOf(ids, 0, lines.isFull ? undefined : due);
    }
    const firstKnown = this.options.known?.firstId ?? found.representatives.length;
    for (const { id } of rest) if (!done.has(id) && id < firstKnown) this.leftOut += rows.equalTo(id).length;
  }

  /** The first id leads. The rows of its near misses are added to `due`; without that, it has none. */
  private entryOf(ids: number[], matches: number, due: number[] | undefined): ReportEntry {
    const { lines, found, judgement, classes, groups } = this;
    const { rows } = lines.sets[0];
    const [lead, ...others] = [...new Set(ids.map((id) => rows.firstOf(id)))].map((id) => rows.equalTo(id));
    const own = [lead, ...others.sort((a, b) => b.length - a.length)];
    const weakest = findWeakestLink(own.length, this.linksOf(own), judgement !== undefined);
    const [near, far] = [false, true].map((side) => own.filter((_, at) => (weakest?.beyond[at] ?? false) === side));
    const group = found.representatives[ids[0]];
    const isOutside = (first: number): boolean =>
      found.representatives[first] !== group || classes.equalTo(first).length > 1;
    const shown = [...near, ...far].map((members): ReportRow => {
      // A row without a score is in its group because that was known.
      const score = ids.length > 1 ? Math.abs(found.bestScores[members[0]]) : undefined;
      const row = lines.show(0, members[0], score, bestMatchOf(judgement, found, members[0])?.reasons);
      const firsts = [...new Set(members.map((id) => classes.firstOf(id)))].flatMap((first) => [
        first,
        ...(judgement?.neighboursOf(first).flatMap(({ id, canMatch }) => (canMatch ? id : [])) ??
          this.across.get(first) ??
          []),
      ]);
      const numbers = firsts.filter(isOutside).map((first) => lines.classOf(0, first, classes));
      lines.setNear(
        row.line,
        numbers.filter((line) => line !== row.line),
      );
      return row;
    });
    const heads = own.map(([id]) => id);
    const misses = due === undefined ? [] : [...this.nearMisses(heads), ...this.rejectedWith(heads)];
    due?.push(...misses.map(({ id }) => id));
    // A near miss with a group is listed there, and one between two lone rows with the earlier.
    const listed = misses.find(
      ({ id, score }) => score !== undefined && id > ids[0] && groups.equalTo(id).length === 1,
    );
    const candidates = misses.map(({ id, score, to }) => lines.show(0, id, score, judgement?.reasons(to, id)));
    const leastScore = shown.reduce((least, { score = 1 }) => Math.min(least, score), 1);
    return {
      rows: shown,
      matches,
      strength:
        matches > 0
          ? firmnessOf(weakest?.strength ?? 1, leastScore, misses[0]?.score)
          : listed && 1 - (listed.score as number),
      link: weakest && near.length,
      candidates: candidates.length > 0 ? candidates : undefined,
    };
  }

  private linksOf(lines: Int32Array[]): MemberLink[] {
    const { judgement } = this;
    if (lines.length < 2) return [];
    const places = new Map(lines.flatMap((ids, place) => Array.from(ids, (id) => [id, place])));
    const edges = judgement
      ? lines.flatMap(([id]): MemberLink[] => {
          const first = judgement.firstOf(id);
          return first === id
            ? judgement.neighboursOf(id).map((other) => [id, other.id, strengthOf(other)])
            : [[first, id, 1]];
        })
      : (this.edges.get(this.found.representatives[lines[0][0]]) ?? []);
    return edges.flatMap(([a, b, strength]): MemberLink[] => {
      const [x, y] = [places.get(a), places.get(b)];
      return x === undefined || y === undefined || x === y
        ? []
        : [[x, y, this.options.decisions?.accepts(a, b) ? 1 : strength]];
    });
  }

  /** The best row of each other group that came close to one of these. */
  private nearMisses(ids: number[]): NearMiss[] {
    const { representatives } = this.found;
    const seen = new Set([representatives[ids[0]]]);
    return ids
      .flatMap((to) => (this.judgement?.neighboursOf(to) ?? []).map((other) => ({ ...other, to })))
      .filter(({ score, likeness }) => score >= (likeness >= NEAR_LIKENESS ? LEAST_DOUBTFUL : NEAR_SCORE))
      .filter(({ id, to }) => !this.options.decisions?.rejects(to, id))
      .sort((a, b) => b.score - a.score)
      .filter(({ id }) => seen.size < seen.add(representatives[id]).size)
      .slice(0, CANDIDATES);
  }

  /** A row of each other group that an earlier review has parted from one of these, so that it can be put back. */
  private rejectedWith(ids: number[]): NearMiss[] {
    const { decisions } = this.options;
    if (decisions === undefined) return [];
    const { representatives } = this.found;
    const { rows } = this.lines.sets[0];
    const seen = new Set([ids[0], ...this.nearMisses(ids).map(({ id }) => id)].map((id) => representatives[id]));
    return ids
      .flatMap((to) =>
        [...(decisions.said.get(decisions.lefts.classes[to]) ?? [])].map((key) => ({
          id: decisions.lefts.idsOf(key)[0],
          to,
        })),
      )
      .filter(({ id, to }) => rows.firstOf(id) !== to && seen.size < seen.add(representatives[id]).size)
      .slice(0, CANDIDATES);
  }
}
