/** `gramsieve` on Node. */
export * from './browser.js';
export { openSource, type Source } from './formats/source.js';
export type { InputFormat, SourceOptions, SourceRow } from './formats/types.js';
export { createPool, type Pool, type PoolOptions } from './pool/pool.js';
export { loadIndex, saveIndex } from './store/index-file.js';
