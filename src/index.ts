/** `gramsieve` on Node. */
export * from './browser.js';
export { openSource, type Source } from './formats/source.js';
export type { InputFormat, SourceOptions, SourceRow } from './formats/types.js';
export type { ColumnRule } from './join/column-rules.js';
export type { Pair } from './join/edges.js';
export type { DuplicateGroup } from './join/groups.js';
export type { Keep, Linkage, PairOptions, Progress } from './join/options.js';
export {
  type DuplicateOptions,
  duplicatePairs,
  findDuplicates,
  type GroupOptions,
  type JoinOptions,
  joinPairs,
} from './join/pairs.js';
export type { Reason } from './link/reasons.js';
export {
  findDuplicateRecords,
  type MatchRecordOptions,
  matchRecords,
  type RecordDecision,
  type RecordGroup,
  type RecordMatch,
  type RecordOptions,
} from './link/records.js';
export { createPool, type Pool, type PoolOptions } from './pool/pool.js';
export { loadIndex, saveIndex } from './store/index-file.js';
