/** `gramsieve` under the `browser` export condition: everything but files and pools. Joins run on the calling thread. */
export { Bitmap } from './bitmap/bitmap.js';
export { type ErrorCode, GramsieveError } from './errors.js';
export { sarawagiKirpalThreshold } from './filter/filter.js';
export type { FilterMode } from './filter/query.js';
export type { PlanStep } from './filter/screen.js';
export type { ColumnRule } from './join/column-rules.js';
export type { Pair } from './join/edges.js';
export type { Keep, Linkage, PairOptions, Progress } from './join/options.js';
export type { Question } from './link/judge.js';
export type { Reason } from './link/reasons.js';
export { type DistanceOptions, distance, type SimilarityOptions, similarity } from './metrics/compare.js';
export type { EditMetric, MatchMode, Metric } from './metrics/names.js';
export {
  type DuplicateOptions,
  duplicatePairs,
  findDuplicates,
  type GroupOptions,
  type JoinOptions,
  joinPairs,
} from './pipeline/bounded.js';
export type { KnownGroups, RecordDecision } from './pipeline/input.js';
export {
  findDuplicateRecords,
  findQuestions,
  type MatchRecordOptions,
  matchRecords,
  type QuestionOptions,
  type RecordGroup,
  type RecordMatch,
  type RecordOptions,
} from './pipeline/judged.js';
export { mergeRecords } from './pipeline/merge.js';
export type { PairBatch, Pairs } from './pipeline/pair-stream.js';
export type { DuplicateGroup } from './pipeline/results.js';
export type { Survivor } from './pipeline/survivors.js';
export type { RecordKey } from './records/keys.js';
export { RecordIndex, type RecordIndexOptions, type RecordResult } from './records/record-index.js';
export type { Explanation } from './search/explain.js';
export type { Find, ScanOptions } from './search/finds.js';
export { type BuildOptions, FuzzyIndex, type LoadOptions, type MostSharedOptions } from './search/fuzzy-index.js';
export type { TextRange } from './search/highlight.js';
export type { MostShared, SharedMatch } from './search/lookup.js';
export type { NearestOptions, SearchOptions } from './search/options.js';
export type { Match } from './search/ranking.js';
export { type CellValue, type Criterion, TableIndex, type TableRecord } from './table/table-index.js';
export { type Chunk, type ChunkOptions, chunkText } from './text/chunks.js';
export type { NormalizeMode } from './text/normalize.js';
export type { ReplaceList } from './text/replace.js';
export type { AlgorithmName } from './threshold/names.js';
