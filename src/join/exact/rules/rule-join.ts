/**
 * A join in which every column's rule must hold. Rules that ask for equal values become blocks, the cheapest of the others
 * *leads* by finding its pairs, and the rest test those. It works on one row of each class.
 */
import { orderOfKeys } from '../../../support/counting-sort.js';
import { IntList, lowerBound, sortInts } from '../../../support/int-list.js';
import { FAILS } from '../../../text/metrics/pair-scorer.js';
import { Blocks } from '../../core/blocks.js';
import type { EdgeFinder } from '../../core/edge-source.js';
import { type EdgeStream, Edges, NO_DISTANCE } from '../../core/edges.js';
import { type ClassEdges, expandClasses } from '../../core/expand.js';
import type { JoinRules, Signal } from '../../core/options.js';
import { NO_CLASS, RowClasses, splitClasses } from '../../core/row-classes.js';
import type { Side } from '../../core/side.js';
import { pause } from '../../core/task-runner.js';
import { slotOf } from '../plans/packed-rows.js';
import type { CheckedRule } from './column-rules.js';
import { DistanceRule } from './distance-rule.js';
import { BLANK_CELL } from './rule-scorer.js';
import { isEquality, RuleSet } from './rule-set.js';
import type { TextRule } from './text-rule.js';

/** Rows sampled from each table to price the rules, and roughly the nanoseconds that testing a pair takes. */
const MOST_SAMPLED = 128;
const TESTED_PAIR = 1500;
const PAIRS_BETWEEN_PAUSES = 2 ** 16;

interface RuledRows {
  rows: RowClasses;
  /** The first id of each class, ascending. */
  firsts: Int32Array;
  /** Per id: by the rules and the user's own blocks together. */
  blocks: Int32Array;
  valuesOf(rule: number): Int32Array;
  textOf(id: number, rule: number): string;
}

function tablesOf(set: RuleSet, common: JoinRules, sides: Side[]): RuledRows[] {
  const named = new Blocks({ ...common, ignoreBlank: false, criteria: { ...common.criteria, exactNumbers: false } });
  let blocks: Int32Array = new Int32Array(set.scorers[0].values.length);
  for (const { blocks: own, offset } of set.sides) blocks.set(own, offset);
  if (sides[0].blockOf !== undefined) {
    const own = new Int32Array(blocks.length);
    for (const [number, { offset, count }] of set.sides.entries())
      for (let id = 0; id < count; id++) own[offset + id] = named.numberOf(sides[number], id, '', true);
    blocks = splitClasses(
      blocks.map((block, id) => (own[id] < 0 ? NO_CLASS : block)),
      own,
    );
  }
  return set.sides.map(({ classes, offset, count, cellsOf }) => {
    const own = blocks.subarray(offset, offset + count);
    const rows = new RowClasses(sides[0].blockOf === undefined ? classes : splitClasses(own, classes));
    return {
      rows,
      firsts: own.map((_, id) => id).filter((id) => rows.isFirst(id)),
      blocks: own,
      valuesOf: (rule) => set.scorers[rule].values.subarray(offset, offset + count),
      textOf: (id, rule) => cellsOf(id, rule)[0],
    };
  });
}

class RuleJoin implements ClassEdges {
  readonly edges: EdgeStream;
  readonly left: RowClasses | undefined;
  readonly right: RowClasses;
  private readonly set: RuleSet;
  private readonly lefts: RuledRows;
  private readonly rights: RuledRows;
  private readonly signal: Signal | undefined;

  constructor(find: EdgeFinder, set: RuleSet, tables: RuledRows[], signal: Signal | undefined) {
    this.set = set;
    this.signal = signal;
    [this.lefts, this.rights] = [tables[0], tables[tables.length - 1]];
    this.left = tables.length === 1 ? undefined : this.lefts.rows;
    this.right = this.rights.rows;
    this.edges = this.tested(find);
  }

  ownScore(id: number): number {
    return this.right.lastOf(id) === id ? 1 : this.set.scoreOf(id, id);
  }

  private async *tested(find: EdgeFinder): AsyncGenerator<Edges> {
    const { set } = this;
    const leader = this.chooseLeader();
    const test = set.scorers[leader];
    const byGrid = test instanceof DistanceRule;
    const found = byGrid ? this.candidates(this.gridOf(test, leader)) : this.joinTexts(find, leader);
    for await (const { lefts, rights, scores } of set.rules[leader].optional ? this.withBlanks(found, leader) : found) {
      const kept = new Edges();
      for (let edge = 0; edge < scores.length; edge++) {
        const score = set.scoreOf(lefts.items[edge], rights.items[edge], byGrid ? -1 : leader, scores[edge]);
        if (score !== FAILS) kept.add(lefts.items[edge], rights.items[edge], NO_DISTANCE, score);
      }
      yield kept;
    }
  }

  /** A blank passes an optional rule with every row, so such a rule leads only if all are. */
  private chooseLeader(): number {
    const { rules, scorers } = this.set;
    const all = [...rules.keys()];
    const needed = all.filter((rule) => !rules[rule].optional);
    const bounded = needed.filter((rule) => !isEquality(rules[rule]));
    const choices = [bounded, needed, all].find((some) => some.length > 0) as number[];
    if (choices.length === 1) return choices[0];
    const tables = [this.lefts, this.rights];
    const [leftCount, rightCount] = tables.map(({ firsts }) => firsts.length);
    const size = Math.min(MOST_SAMPLED, Math.ceil(Math.sqrt(Math.min(leftCount, rightCount)) / 2));
    const pairs = (leftCount * rightCount) / (this.left === undefined ? 2 : 1);
    const costs = choices.map((rule) => {
      const [lefts, rights] = tables.map(({ firsts, valuesOf }, half) =>
        Array.from(
          { length: size },
          (_, i) => valuesOf(rule)[firsts[Math.floor(((i + half / 2) * firsts.length) / size)]],
        ),
      );
      let passed = 0;
      for (const a of lefts)
        for (const b of rights) if (a < 0 || b < 0 || scorers[rule].score(a, b) !== FAILS) passed++;
      return (
        scorers[rule].costOfJoin(leftCount + rightCount, pairs) + (TESTED_PAIR * pairs * passed) / (size * size || 1)
      );
    });
    return choices[costs.indexOf(Math.min(...costs))];
  }

  /** The rows that are not first in their class are in no block. They still count in the weights of `tfidf`. */
  private joinTexts(find: EdgeFinder, rule: number): EdgeStream {
    const tables = this.left === undefined ? [this.rights] : [this.rights, this.lefts];
    const plain = tables.every(
      ({ firsts, blocks }) => firsts.length === blocks.length && blocks.every((own) => own === 0),
    );
    const [right, left] = tables.map(
      ({ rows, blocks, textOf }): Side => ({
        count: blocks.length,
        textOf: (id) => textOf(id, rule),
        blockOf: plain ? undefined : (id) => (rows.isFirst(id) ? String(blocks[id]) : ''),
      }),
    );
    return find(left, right, (this.set.scorers[rule] as TextRule).join, 'pairs').edges;
  }

  /** For a left id, lists the right ids in the cells around its own. */
  private gridOf(test: DistanceRule, rule: number): (id: number, out: IntList) => void {
    const { lefts, rights } = this;
    const bits = 33 - Math.clz32(rights.firsts.length + 1);
    const bucketsOf = (table: RuledRows, value: number, id: number, reach: 0 | 1): number[] =>
      value < 0
        ? []
        : test.cellsOf(value, reach).map((cell) => slotOf(cell + Math.imul(table.blocks[id], 0x61c88647), bits));
    const [leftValues, rightValues] = [lefts.valuesOf(rule), rights.valuesOf(rule)];
    const [buckets, ids] = [new IntList(), new IntList()];
    for (const id of rights.firsts) {
      for (const bucket of bucketsOf(rights, rightValues[id], id, 0)) {
        buckets.push(bucket);
        ids.push(id);
      }
    }
    const { sorted, starts } = orderOfKeys(buckets.view(), 2 ** bits);
    return (id, out) => {
      for (const bucket of bucketsOf(lefts, leftValues[id], id, 1))
        for (let at = starts[bucket]; at < starts[bucket + 1]; at++) out.push(ids.items[sorted[at]]);
    };
  }

  /** The pairs that `list` gives for each left class, each once and within a block. */
  private async *candidates(
    list: (id: number, out: IntList) => void,
    scoreOf: (left: number, right: number) => number = () => 0,
  ): AsyncGenerator<Edges> {
    const { lefts, rights } = this;
    const others = new IntList();
    let edges = new Edges();
    for (const id of lefts.firsts) {
      others.length = 0;
      list(id, others);
      sortInts(others.items, others.length);
      const { items, length } = others;
      for (let at = this.left === undefined ? lowerBound(items, id + 1, 0, length) : 0; at < length; at++) {
        if (items[at] !== items[at - 1] && rights.blocks[items[at]] === lefts.blocks[id])
          edges.add(id, items[at], NO_DISTANCE, scoreOf(id, items[at]));
      }
      if (edges.length < PAIRS_BETWEEN_PAUSES) continue;
      yield edges;
      await pause(this.signal);
      edges = new Edges();
    }
    yield edges;
  }

  /** Adds the pairs in which either cell is blank. */
  private async *withBlanks(found: EdgeStream, rule: number): AsyncGenerator<Edges> {
    const scores = new Map<number, Map<number, number>>();
    for await (const { lefts, rights, scores: own } of found) {
      for (const [edge, score] of own.entries())
        scores.set(lefts.items[edge], (scores.get(lefts.items[edge]) ?? new Map()).set(rights.items[edge], score));
    }
    const [leftValues, rightValues] = [this.lefts.valuesOf(rule), this.rights.valuesOf(rule)];
    const { firsts } = this.rights;
    const blanks = firsts.filter((id) => rightValues[id] === BLANK_CELL);
    const list = (id: number, out: IntList): void => {
      for (const other of leftValues[id] === BLANK_CELL ? firsts : blanks) out.push(other);
      for (const other of scores.get(id)?.keys() ?? []) out.push(other);
    };
    yield* this.candidates(list, (left, right) => scores.get(left)?.get(right) ?? 0);
  }
}

/** Needs sides with `valuesOf`. */
export async function underRules(
  find: EdgeFinder,
  rules: readonly CheckedRule[],
  signal: Signal | undefined,
): Promise<EdgeFinder> {
  return (left, right, common, mode) => {
    let join: RuleJoin;
    async function* edges(): AsyncGenerator<Edges> {
      const set = new RuleSet(rules, common, left, right);
      join = new RuleJoin(find, set, tablesOf(set, common, left === undefined ? [right] : [left, right]), signal);
      yield* expandClasses(join, mode, signal);
    }
    return { edges: edges(), firstIds: () => join.right.firstIds() };
  };
}
