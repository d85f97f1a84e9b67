/** `gramsieve` on Node. */
export * from './browser.js';
export { openSource, type Source } from './formats/source.js';
export type { InputFormat, SourceOptions, SourceRow } from './formats/types.js';
export { type WritableTarget, type WriteOptions, writeRecords } from './output/write-records.js';
export { createPool, type Pool, type PoolOptions } from './pool/pool.js';
export { type ReviewOptions, readDecisions, reviewPage } from './report/review.js';
export { loadIndex, saveIndex } from './store/index-file.js';
