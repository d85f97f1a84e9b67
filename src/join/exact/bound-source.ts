/**
 * The edges within a bound. Equal rows are one class, with one edge for all their pairs, until pairs are written. A cluster
 * makes the same edges shard by shard and merges them into the same order, so all that follows is shared.
 */
import { UNSET } from '../../filter/query.js';
import { IntList } from '../../support/int-list.js';
import { levenshtein, pointDistance } from '../../text/metrics/compare.js';
import { readText } from '../../text/points.js';
import { findWords } from '../../text/words.js';
import { BY_SCORE, type EdgeFinder, type EdgeSource, type FoundEdges, type Preference } from '../core/edge-source.js';
import { Edges } from '../core/edges.js';
import { checkNotAborted, type JoinControl, type JoinRules, type Signal } from '../core/options.js';
import { charactersOf, type Side } from '../core/side.js';
import { TaskRunner } from '../core/task-runner.js';
import { withAliases } from './aliases.js';
import { isLight } from './bulk-finder.js';
import { IndexedSide } from './find-edges.js';
import { OneEditJoin } from './one-edit-join.js';
import { windowJob } from './plans/job.js';
import type { CheckedRule } from './rules/column-rules.js';
import { underRules } from './rules/rule-join.js';

/** With this many characters, a join outlasts the start of the workers, so they load while the table is being prepared. */
const MANY_CHARACTERS = 400_000;
/** A light join of up to this many rows has ended before workers could have started and warmed up. */
const LIGHT_ROWS = 2 ** 18;
/** A light self-join spends most of its time packing, so up to this many rows, a second thread saves less than its start costs. */
const LIGHT_OWN_ROWS = 2 ** 20;

export function onThisMachine(control: JoinControl): EdgeFinder {
  return (left, right, rules, mode) => {
    let classes: Pick<FoundEdges, 'firstIds'>;
    async function* edges(): AsyncGenerator<Edges> {
      checkNotAborted(control.signal);
      if (OneEditJoin.takes(left, right, rules, mode)) {
        const join = new OneEditJoin(left, right, rules, control);
        classes = join;
        if (yield* join.edges(mode)) return;
      }
      const rows = Math.max(right.count, left?.count ?? 0);
      const runner = new TaskRunner(control);
      try {
        const few = left === undefined && !runner.lazy && runner.threads <= 2 ? LIGHT_OWN_ROWS : LIGHT_ROWS;
        if (isLight(rules.criteria) && rows <= few) runner.stayHere();
        else if (Math.max(charactersOf(right), charactersOf(left ?? right)) >= MANY_CHARACTERS) runner.start(windowJob);
        const indexed = new IndexedSide(right, rules, left);
        classes = indexed.classes;
        yield* indexed.edges(left, mode, control, runner);
      } finally {
        await runner.close();
      }
    }
    return { edges: edges(), firstIds: () => classes.firstIds() };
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
  if (sides.some(({ namesOf }) => namesOf)) return withAliases(sides, (names) => boundSource(finder, names, bound));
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
