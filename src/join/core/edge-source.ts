/** What finds the edges of a join. Everything after that is the same for a bound and a judgement, on one machine or many. */

import { UNSET } from '../../filter/query.js';
import { IntList } from '../../support/int-list.js';
import { levenshtein, pointDistance } from '../../text/metrics/compare.js';
import { readText } from '../../text/points.js';
import { findWords } from '../../text/words.js';
import { isLight } from '../exact/bulk-finder.js';
import { IndexedSide } from '../exact/find-edges.js';
import { windowJob } from '../exact/plans/job.js';
import type { CheckedRule } from '../exact/rules/column-rules.js';
import { underRules } from '../exact/rules/rule-join.js';
import { type Aliased, withAliases } from './aliases.js';
import { type EdgeMode, type EdgeStream, Edges } from './edges.js';
import { checkNotAborted, type JoinControl, type JoinRules, type Signal } from './options.js';
import type { Side } from './side.js';
import { TaskRunner } from './task-runner.js';

export interface FoundEdges {
  edges: EdgeStream;
  /** For each right id, the first id of its class. Good once the first edge has come, or the last. */
  firstIds(): Int32Array;
}

/** Keys that order one left row's edges, the lowest first. The first is the measure, and the others break its ties. */
export type Preference = ((edges: Edges, edge: number) => number)[];

export const BY_SCORE: Preference = [(edges, edge) => -edges.scores[edge]];

/** The matches within one table, or between two. */
export interface EdgeSource {
  leftCount: number;
  find(mode: EdgeMode): FoundEdges;
  /** Whether `find` takes the mode `best`. */
  findsBest?: boolean;
  /** Like `find('classes')` in one table, but it need not compare the rows from `firstKnown` on with each other. */
  findNew?(firstKnown: number): EdgeStream;
  preference: Preference;
  /** What the preference reads of a right row, if rows of one class can differ in it. */
  spellingOf?(id: number): string;
  /** Whether fewer edits count as closer, in place of a higher score. */
  byDistance?: boolean;
  /** Present if rows may have several names: those by which a pair that it has found matched. */
  aliasesOf?(left: number, right: number): Aliased;
}

/** A way to find the edges between two tables, or within `right` when there is no `left`. */
export type EdgeFinder = (left: Side | undefined, right: Side, rules: JoinRules, mode: EdgeMode) => FoundEdges;

/** With this many characters, a join outlasts the start of the workers, so they load while the table is being prepared. */
const MANY_CHARACTERS = 400_000;
const SAMPLED_ROWS = 32;
/** A light join of up to this many rows has ended before workers could have started and warmed up. */
const LIGHT_ROWS = 2 ** 18;
/** A light self-join spends most of its time packing, so up to this many rows, a second thread saves less than its start costs. */
const LIGHT_OWN_ROWS = 2 ** 20;

/** From a sample. */
function charactersOf({ count, textOf }: Side): number {
  let characters = 0;
  for (let at = 0; at < SAMPLED_ROWS && count > 0; at++)
    characters += textOf(Math.floor((at * count) / SAMPLED_ROWS)).length;
  return (characters * count) / SAMPLED_ROWS;
}

export function onThisMachine(control: JoinControl): EdgeFinder {
  return (left, right, rules, mode) => {
    let indexed: IndexedSide;
    async function* edges(): AsyncGenerator<Edges> {
      checkNotAborted(control.signal);
      const rows = Math.max(right.count, left?.count ?? 0);
      const runner = new TaskRunner(control);
      try {
        const few = left === undefined && !runner.lazy && runner.threads <= 2 ? LIGHT_OWN_ROWS : LIGHT_ROWS;
        if (isLight(rules.criteria) && rows <= few) runner.stayHere();
        else if (Math.max(charactersOf(right), charactersOf(left ?? right)) >= MANY_CHARACTERS) runner.start(windowJob);
        indexed = new IndexedSide(right, rules, left);
        yield* indexed.edges(left, mode, control, runner);
      } finally {
        await runner.close();
      }
    }
    return { edges: edges(), firstIds: () => indexed.classes.firstIds() };
  };
}

/** The order that a search for the left row would give. */
function asSearched(left: Side, right: Side, rules: JoinRules): Preference {
  const { criteria, normalize } = rules;
  const ofTexts =
    (measure: (a: string, b: string) => number): Preference[0] =>
    (edges, edge) =>
      measure(left.textOf(edges.lefts.items[edge]), right.textOf(edges.rights.items[edge]));
  const composed = (raw: string): string => (normalize === 'none' ? raw : raw.normalize('NFC'));
  const words = (text: string): number => findWords(readText(text, rules), new IntList()).length;
  return [
    criteria.maxEdits === UNSET ? BY_SCORE[0] : (edges, edge) => edges.distances.items[edge],
    ...(criteria.match === 'words' ? [ofTexts((a, b) => Math.abs(words(a) - words(b)))] : []),
    ofTexts((a, b) => pointDistance(readText(a, rules), readText(b, rules), true)),
    ofTexts((a, b) => levenshtein(composed(a), composed(b))),
  ];
}

function sliceOf({ textOf, blockOf, valuesOf }: Side, from: number, to: number): Side {
  return {
    count: to - from,
    textOf: (id) => textOf(from + id),
    blockOf: blockOf && ((id) => blockOf(from + id)),
    valuesOf: valuesOf && ((id) => valuesOf(from + id)),
  };
}

export interface Bound {
  common: JoinRules;
  /** With these, the bound in `common` is not used. */
  rules?: readonly CheckedRule[];
  signal?: Signal;
}

/** `sides` are one table, or a left and a right one. */
export function boundSource(finder: EdgeFinder, sides: readonly Side[], bound: Bound): EdgeSource {
  if (sides.some(({ variantsOf }) => variantsOf))
    return withAliases(sides, (names) => boundSource(finder, names, bound));
  const { common, rules, signal } = bound;
  const [right, left] = sides.toReversed();
  const find = rules ? underRules(finder, rules, signal) : finder;
  return {
    leftCount: sides[0].count,
    find: (mode) => find(left, right, common, mode),
    findsBest: rules === undefined,
    async *findNew(firstKnown) {
      const fresh = sliceOf(right, 0, firstKnown);
      yield* find(undefined, fresh, common, 'classes').edges;
      const known = find(sliceOf(right, firstKnown, right.count), fresh, common, 'classes');
      for await (const { lefts, rights, distances, scores } of known.edges) {
        const edges = new Edges(scores.length);
        for (let edge = 0; edge < scores.length; edge++)
          edges.add(rights.items[edge], firstKnown + lefts.items[edge], distances.items[edge], scores[edge]);
        yield edges;
      }
    },
    preference: asSearched(sides[0], right, common),
    spellingOf: right.textOf,
    byDistance: common.criteria.maxEdits !== UNSET,
  };
}
