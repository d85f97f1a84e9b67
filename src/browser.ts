/** `gramsieve` under the `browser` export condition: everything but files and pools. Joins run on the calling thread. */
export { Bitmap } from './bitmaps/ewah/bitmap.js';
export { type CellValue, type Criterion, TableIndex, type TableRecord } from './bitmaps/table-index.js';
export type { AlgorithmName } from './bitmaps/threshold/names.js';
export { sarawagiKirpalThreshold } from './filter/filter.js';
export type { FilterMode } from './filter/query.js';
export type { PlanStep } from './filter/screen.js';
export type { Question } from './join/auto/judge.js';
export type { Model } from './join/auto/model.js';
export type { Reason } from './join/auto/reasons.js';
export type { Pair } from './join/core/edges.js';
export type { Keep, Linkage, PairOptions, Progress } from './join/core/options.js';
export type { ColumnRule } from './join/exact/rules/column-rules.js';
export type { Survivor } from './join/group/survivors.js';
export {
  type DuplicateOptions,
  duplicatePairs,
  findDuplicates,
  type GroupOptions,
  type JoinOptions,
  joinPairs,
} from './join/library/bounded.js';
export type { KnownGroups, RecordDecision } from './join/library/input.js';
export {
  findDuplicateRecords,
  findQuestions,
  learnModel,
  type MatchRecordOptions,
  type ModelOptions,
  matchRecords,
  type QuestionOptions,
  type RecordGroup,
  type RecordMatch,
  type RecordOptions,
} from './join/library/judged.js';
export { type LinkedGroup, type LinkOptions, linkRecords } from './join/library/linked.js';
export { mergeRecords } from './join/library/merge.js';
export { type AccuracyOptions, type AuditOptions, drawAudit, measureAccuracy } from './join/library/proved.js';
export type { DuplicateGroup } from './join/library/results.js';
export { type KeyGroup, type MatcherOptions, RecordMatcher, type StoredMatch } from './join/matcher/record-matcher.js';
export type { PairBatch, Pairs } from './join/pairs/pair-stream.js';
export type { AuditPair } from './join/proof/audit.js';
export { type AuditAnswer, estimatePrecision, type PrecisionEstimate } from './join/proof/precision.js';
export type { Accuracy, ScoredPair } from './join/proof/truth.js';
export { findPassages, type Passage, type PassageOptions, type PassagePlace } from './passages/find-passages.js';
export { measureOverlaps, type Overlap } from './passages/overlaps.js';
export type { Explanation } from './search/explain.js';
export type { Find, ScanOptions } from './search/finds.js';
export { type BuildOptions, FuzzyIndex, type LoadOptions, type MostSharedOptions } from './search/fuzzy-index.js';
export type { TextRange } from './search/highlight.js';
export type { MostShared, SharedMatch } from './search/lookup.js';
export type { NearestOptions, SearchOptions } from './search/options.js';
export type { Match } from './search/ranking.js';
export type { RecordKey } from './search/records/keys.js';
export {
  RecordIndex,
  type RecordIndexOptions,
  type RecordResult,
  type RecordSearchOptions,
} from './search/records/record-index.js';
export { type ErrorCode, GramsieveError } from './support/errors.js';
export type { PrimaryKey } from './support/primary-key.js';
export { type Chunk, type ChunkOptions, chunkText } from './text/chunks.js';
export { type DistanceOptions, distance, type SimilarityOptions, similarity } from './text/metrics/compare.js';
export type { EditMetric, MatchMode, Metric } from './text/metrics/names.js';
export type { NormalizeMode } from './text/normalize.js';
export type { ReplaceList } from './text/replace.js';
