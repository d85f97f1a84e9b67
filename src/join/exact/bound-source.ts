/**
 * The edges within a bound. Equal rows are one class, with one edge for all their pairs, until pairs are written. A cluster
 * makes the same edges shard by shard and merges them into the same order, so all that follows is shared.
 */
import { UNSET } from '../../filter/query.js';
import { IntList } from '../../support/int-list.js';
import { pointDistance } from '../../text/metrics/banded.js';
import { levenshtein } from '../../text/metrics/compare.js';
import { readText } from '../../text/points.js';
import { findWords } from '../../text/words.js';
import { BY_SCORE, type EdgeFinder, type EdgeSource, type FoundEdges, type Preference } from '../core/edge-source.js';
import { Edges } from '../core/edges.js';
import { checkNotAborted, type JoinControl, type JoinRules, type Progress, type Signal } from '../core/options.js';
import type { Side } from '../core/side.js';
import { withAliases } from './aliases.js';
import { OneEditJoin } from './one-edit-join.js';
import { byPlans } from './planned-join.js';
import type { CheckedRule } from './rules/column-rules.js';
import { underRules } from './rules/rule-join.js';

export function onThisMachine(given: JoinControl): EdgeFinder {
  return (left, right, rules, mode) => {
    let classes: Pick<FoundEdges, 'firstIds'>;
    async function* edges(): AsyncGenerator<Edges> {
      checkNotAborted(given.signal);
      // A join that one plan leaves to another starts again, which is no step back for whoever watches.
      let told = 0;
      const onProgress = (progress: Progress): void => {
        if (progress.done >= told) given.onProgress?.(progress);
        told = Math.max(told, progress.done);
      };
      const control = { ...given, onProgress };
      if (OneEditJoin.takes(left, right, rules, mode)) {
        const join = new OneEditJoin(left, right, rules, control);
        classes = join;
        if (yield* join.edges(mode)) return;
      }
      const found = (await byPlans(control))(left, right, rules, mode);
      classes = found;
      yield* found.edges;
    }
    return { edges: edges(), firstIds: () => classes.firstIds() };
  };
}

/** The package loads the code of some finders only when a join first needs it. */
function whenLoaded(load: () => Promise<EdgeFinder>): EdgeFinder {
  return (...join) => {
    let found: FoundEdges;
    async function* edges(): AsyncGenerator<Edges> {
      found = (await load())(...join);
      yield* found.edges;
    }
    return { edges: edges(), firstIds: () => found.firstIds() };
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
  if (sides.some(({ namesOf }) => namesOf))
    return withAliases(sides, bound.rules !== undefined, (names) => boundSource(finder, names, bound));
  const { common, rules, signal } = bound;
  const [right, left] = sides.toReversed();
  const find: EdgeFinder = rules ? whenLoaded(() => underRules(finder, rules, signal)) : finder;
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
