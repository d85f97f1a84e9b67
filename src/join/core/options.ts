/** The options of a join, and their checking. */
import {
  type Criteria,
  DEFAULT_JARO_SCORE,
  type FilterMode,
  FORCED,
  type ForcedPlans,
  UNSET,
} from '../../filter/query.js';
import { checkSettings } from '../../search/fuzzy-index.js';
import { checkCriteria } from '../../search/options.js';
import { checkBoolean, checkChoice, checkFunction, checkOptions, conflict, invalid } from '../../support/checks.js';
import { GramsieveError } from '../../support/errors.js';
import { isEditMetric, type Metric } from '../../text/metrics/names.js';
import type { NormalizeMode } from '../../text/normalize.js';
import type { TextRules } from '../../text/points.js';
import type { ReplaceList } from '../../text/replace.js';
import { checkThreads, type Workers } from '../../verify/pool/workers.js';

/** `AbortSignal`, in a way that compiles without Node's or the DOM's types. */
export type Signal = typeof globalThis extends { AbortSignal: { prototype: infer Instance } } ? Instance : never;

/** How far a join has got, in rows looked up. */
export interface Progress {
  done: number;
  total: number;
}

/** Options that change how a join runs, and not its result. */
export interface RunOptions {
  /** Default: one per core, once there is enough work. The result is the same for any number. */
  threads?: number;
  /** Stops the join, with an error whose code is `ABORTED`. */
  signal?: Signal;
  onProgress?: (progress: Progress) => void;
  /** Hears what a person should know of, such as the cells that a rule cannot read. */
  onNote?: (note: string) => void;
}

/** Options that all joins have. Give at most one bound. The default is a `minScore` of 0.85; 0.8 for set metrics, 0.9 for `jaro-winkler`. */
export interface PairOptions extends RunOptions {
  /** The most edits between the two texts of a pair. */
  maxEdits?: number;
  /** The lowest score of a pair, from 0 to 1. */
  minScore?: number;
  /** Default `levenshtein`. */
  metric?: Metric;
  /** Default `whole`. Under `words`, which needs an edit metric, the text with fewer words is the query. */
  match?: (typeof JOIN_MATCH_MODES)[number];
  /** The gram length. Default 3. Under edit metrics it never changes the answer. */
  q?: number;
  /** Default `planned`, which works in bulk. `all-grams` is the paper's method. It changes the time, never the answer. */
  filter?: FilterMode;
  /** Default `fold`. */
  normalize?: NormalizeMode;
  /** Words or phrases to replace or drop, as in `FuzzyIndex.build`. */
  replace?: ReplaceList | readonly ReplaceList[];
  /** As in `FuzzyIndex.build`. */
  transliterate?: boolean;
  /** Whether the numbers in a pair must be the same, leading zeros aside. Default false. */
  exactNumbers?: boolean;
  /** Whether texts of nothing but white space match nothing. Default false; the command line sets it. */
  ignoreBlank?: boolean;
}

export const JOIN_MATCH_MODES = ['whole', 'words'] as const;

export const KEEP_MODES = ['all', 'best', 'one-to-one'] as const;
/** `best` keeps each left row's best partner; `one-to-one` takes the best scores first, and uses no row twice. */
export type Keep = (typeof KEEP_MODES)[number];

export const LINKAGES = ['connected', 'center'] as const;
/** `connected` joins chains of matches; under `center`, every member matches its group's representative. */
export type Linkage = (typeof LINKAGES)[number];

/** What decides a join's result. It is plain data, so it can be sent to another machine. */
export interface JoinRules extends TextRules {
  criteria: Criteria;
  q: number | undefined;
  ignoreBlank: boolean;
}

/** How a join is run. */
export interface JoinControl {
  threads: number | undefined;
  /** Threads that outlive the join. Without them, it starts and stops its own. */
  workers?: Workers;
  /** Whether the reader takes pairs one by one, so that little may be found before the first is handed out. */
  lazy?: boolean;
  signal?: Signal;
  onProgress?: (progress: Progress) => void;
  onNote?: (note: string) => void;
}

const PAIR_OPTIONS = [
  'maxEdits',
  'minScore',
  'metric',
  'match',
  'q',
  'filter',
  'normalize',
  'replace',
  'transliterate',
  'exactNumbers',
  'ignoreBlank',
];
export const RUN_OPTIONS = ['threads', 'signal', 'onProgress', 'onNote'];

export function checkControl({ threads, signal, onProgress, onNote }: RunOptions): JoinControl {
  if (signal !== undefined && !(signal instanceof AbortSignal)) throw invalid('signal', signal, 'an AbortSignal');
  if (onProgress !== undefined) checkFunction('onProgress', onProgress);
  if (onNote !== undefined) checkFunction('onNote', onNote);
  return { threads: threads === undefined ? undefined : checkThreads(threads), signal, onProgress, onNote };
}

export function checkJoinOptions(
  options: PairOptions & { [FORCED]?: ForcedPlans },
  others: readonly string[],
): { rules: JoinRules; control: JoinControl } {
  checkOptions(options, [...PAIR_OPTIONS, ...RUN_OPTIONS, ...others]);
  const { maxEdits, minScore, metric, filter, exactNumbers, ignoreBlank = false } = options;
  const {
    limit: _limit,
    within: _within,
    ...criteria
  } = checkCriteria({
    maxEdits,
    minScore,
    metric,
    match: checkChoice('match', options.match, JOIN_MATCH_MODES),
    filter,
    exactNumbers,
    [FORCED]: options[FORCED],
  });
  const byEdits = isEditMetric(criteria.metric);
  if (criteria.maxEdits === UNSET && criteria.minScore === UNSET)
    criteria.minScore = byEdits ? 0.85 : criteria.metric === 'jaro-winkler' ? DEFAULT_JARO_SCORE : 0.8;
  const { q, normalize, replace, transliterate } = checkSettings(options);
  return {
    rules: {
      criteria,
      q: options.q === undefined && byEdits ? undefined : q,
      normalize,
      replace,
      transliterate,
      ignoreBlank: checkBoolean('ignoreBlank', ignoreBlank),
    },
    control: checkControl(options),
  };
}

export function checkBlockCount(name: string, blocks: number, rows: number): void {
  if (blocks !== rows)
    throw conflict(`${name} has ${blocks} values for ${rows} texts.`, 'Give one for each.', { blocks, rows });
}

export function checkNotAborted(signal: Signal | undefined): void {
  if (signal?.aborted)
    throw new GramsieveError('ABORTED', 'The join was stopped.', 'Run it again for a full result.', {
      cause: signal.reason,
    });
}
