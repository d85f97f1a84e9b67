/**
 * A join in which every column's rule must hold. Rules that ask for equal values become blocks, the cheapest of the others
 * is joined as any text is, and the rest test the pairs that it finds. A pair's score is the mean of its rules' scores.
 */

import { upTo } from '../bulk/packed-rows.js';
import { IntList } from '../int-list.js';
import { checkRow } from '../search/fuzzy-index.js';
import { readText, textOf } from '../text/points.js';
import { Blocks, isBlankUnder } from './blocks.js';
import { type CheckedRule, costOf, FAILS, joinBy, scoreUnder } from './column-rules.js';
import { pause } from './crew.js';
import { type EdgeStream, Edges, NO_DISTANCE } from './edges.js';
import type { EdgeFinder } from './joiner.js';
import type { JoinRules } from './options.js';
import { NO_BLOCK, type Side } from './side.js';

/** Rows sampled from each table to price the rules. */
const MOST_SAMPLED = 128;
const PAIRS_BETWEEN_PAUSES = 2 ** 16;

class RuleJoin {
  private readonly find: EdgeFinder;
  private readonly rules: readonly CheckedRule[];
  private readonly joins: JoinRules[];
  private readonly left: Side;
  private readonly right: Side;
  private readonly self: boolean;
  /** For a `tfidf` rule that does not drive: the scores of its own join, by left id and right id. */
  private readonly weighted: Map<number, Map<number, number>>[] = [];
  private readonly points = [new IntList(), new IntList()];

  constructor(find: EdgeFinder, rules: readonly CheckedRule[], common: JoinRules, left: Side | undefined, right: Side) {
    this.find = find;
    this.rules = rules;
    this.joins = rules.map((rule) => joinBy(rule, common));
    this.left = left ?? right;
    this.right = right;
    this.self = left === undefined;
  }

  async *edges(signal: AbortSignal | undefined): AsyncGenerator<Edges> {
    const driver = this.chooseDriver();
    for (const [rule, { bound }] of this.rules.entries())
      if (bound.metric === 'tfidf' && rule !== driver) this.weighted[rule] = await byIds(this.pairsBy(rule));
    const found = this.pairsBy(driver);
    for await (const edges of this.rules[driver].optional ? this.withBlanks(found, driver, signal) : found) {
      const kept = new Edges();
      let values: string[] = [];
      for (let edge = 0; edge < edges.length; edge++) {
        const [left, right] = [edges.lefts.items[edge], edges.rights.items[edge]];
        if (edge === 0 || left !== edges.lefts.items[edge - 1]) values = valuesOf(this.left, left);
        const score = this.scoreOf(left, right, values, driver, edges.scores[edge]);
        if (score !== FAILS) kept.add(left, right, NO_DISTANCE, score);
      }
      yield kept;
    }
  }

  private isEquality(rule: number): boolean {
    return this.rules[rule].bound.maxEdits === 0 && !this.rules[rule].optional;
  }

  private isBlank(value: string): boolean {
    return isBlankUnder(this.joins[0], value);
  }

  /** A blank passes an optional rule with every row, so such a rule drives only if all are. */
  private chooseDriver(): number {
    const { rules, left, right } = this;
    const all = [...rules.keys()];
    const needed = all.filter((rule) => !rules[rule].optional);
    const bounded = needed.filter((rule) => !this.isEquality(rule));
    const choices = [bounded, needed, all].find((some) => some.length > 0) as number[];
    if (choices.length === 1) return choices[0];
    const size = Math.min(MOST_SAMPLED, Math.ceil(Math.sqrt(Math.min(left.count, right.count)) / 2));
    const [lefts, rights] = [left, right].map((side, half) =>
      Array.from({ length: size }, (_, i) => valuesOf(side, Math.floor(((i + half / 2) * side.count) / size))),
    );
    const pairs = (left.count * right.count) / (this.self ? 2 : 1);
    const costs = choices.map((rule) => {
      const [a, b] = [lefts, rights].map((rows) =>
        rows.flatMap((values) => (this.isBlank(values[rule]) ? [] : [readText(values[rule], this.joins[rule])])),
      );
      const blanks = rules[rule].optional ? 2 * size - a.length - b.length : 0;
      // With a blank that passes, a row is tested against all others, which outweighs the rest.
      return costOf(this.joins[rule], a, b, left.count + right.count, pairs) + blanks * pairs * size;
    });
    return choices[costs.indexOf(Math.min(...costs))];
  }

  private pairsBy(rule: number): EdgeStream {
    const equalities = [...this.rules.keys()].filter((other) => other !== rule && this.isEquality(other));
    // Numbered, since a block's name is normalized once more.
    const numbers = new Map<string, number>();
    const sideOf = (side: Side): Side => {
      const blockOf = (id: number): string => {
        const values = valuesOf(side, id);
        if (equalities.some((other) => this.isBlank(values[other]))) return '';
        const key = JSON.stringify(
          equalities.map((other) => textOf(readText(values[other], this.joins[other], this.points[0]).view())),
        );
        if (!numbers.has(key)) numbers.set(key, numbers.size);
        const own = side.blockOf?.(id) ?? '0';
        return this.isBlank(own) ? '' : `${numbers.get(key)}\0${own}`;
      };
      return {
        count: side.count,
        textOf: (id) => valuesOf(side, id)[rule],
        blockOf: equalities.length > 0 ? blockOf : side.blockOf,
      };
    };
    return this.find(this.self ? undefined : sideOf(this.left), sideOf(this.right), this.joins[rule], 'pairs').edges;
  }

  /** Adds the pairs in which either value is blank. */
  private async *withBlanks(found: EdgeStream, rule: number, signal: AbortSignal | undefined): AsyncGenerator<Edges> {
    const { left, right } = this;
    const scores = await byIds(found);
    const blocks = new Blocks({
      ...this.joins[rule],
      ignoreBlank: false,
      criteria: { ...this.joins[rule].criteria, exactNumbers: false },
    });
    const all = Array.from({ length: right.count }, (_, id) => id);
    const rightBlocks = all.map((id) => blocks.numberOf(right, id, '', true));
    const blanks = all.filter((id) => this.isBlank(valuesOf(right, id)[rule]));
    let edges = new Edges();
    for (let id = 0; id < left.count; id++) {
      const [own, block] = [scores.get(id), blocks.numberOf(left, id, '', false)];
      const partners = this.isBlank(valuesOf(left, id)[rule])
        ? all
        : [...(own?.keys() ?? []), ...blanks].sort((a, b) => a - b);
      for (const other of block === NO_BLOCK ? [] : partners)
        if (rightBlocks[other] === block && (!this.self || other > id))
          edges.add(id, other, NO_DISTANCE, own?.get(other) ?? 0);
      if (edges.length < PAIRS_BETWEEN_PAUSES) continue;
      yield edges;
      await pause(signal);
      edges = new Edges();
    }
    yield edges;
  }

  private scoreOf(left: number, right: number, values: string[], driver: number, driverScore: number): number {
    const others = valuesOf(this.right, right);
    let [sum, count] = [0, 0];
    for (let rule = 0; rule < this.rules.length; rule++) {
      if (this.isBlank(values[rule]) || this.isBlank(others[rule])) {
        if (this.rules[rule].optional) continue;
        return FAILS;
      }
      const join = this.joins[rule];
      let score = driverScore;
      if (rule in this.weighted) score = this.weighted[rule].get(left)?.get(right) ?? FAILS;
      else if (rule !== driver)
        score = scoreUnder(
          join,
          readText(values[rule], join, this.points[0]),
          readText(others[rule], join, this.points[1]),
        );
      if (score === FAILS) return FAILS;
      sum += score;
      count++;
    }
    return count === 0 ? 0 : sum / count;
  }
}

function valuesOf(side: Side, id: number): string[] {
  return (side.valuesOf as (id: number) => string[])(id).map((value) => checkRow(value, id));
}

async function byIds(stream: EdgeStream): Promise<Map<number, Map<number, number>>> {
  const scores = new Map<number, Map<number, number>>();
  for await (const { lefts, rights, scores: own } of stream) {
    own.forEach((score, edge) => {
      scores.set(lefts.items[edge], (scores.get(lefts.items[edge]) ?? new Map()).set(rights.items[edge], score));
    });
  }
  return scores;
}

/** Needs sides with `valuesOf`. It lists every pair in any mode, so each row is a class of its own. */
export function underRules(
  find: EdgeFinder,
  rules: readonly CheckedRule[],
  signal: AbortSignal | undefined,
): EdgeFinder {
  return (left, right, common) => ({
    edges: new RuleJoin(find, rules, common, left, right).edges(signal),
    firstIds: () => upTo(right.count),
  });
}
