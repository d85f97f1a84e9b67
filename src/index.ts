/** `gramsieve` on Node. */
export * from './browser.js';
export { openSource, type Source } from './io/formats/source.js';
export type { InputFormat, SourceOptions, SourceRow } from './io/formats/types.js';
export { type WritableTarget, type WriteOptions, writeRecords } from './io/output/write-records.js';
export { loadIndex, saveIndex } from './io/store/index-file.js';
export { loadMatcher, saveMatcher } from './join/matcher/matcher-file.js';
export { type ReviewOptions, readDecisions, reviewPage } from './join/review/review-page.js';
export { createPool, type Pool, type PoolOptions } from './search/pooled/pool.js';
