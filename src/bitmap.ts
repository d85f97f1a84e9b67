/** `gramsieve/bitmap`: compressed bitmaps and threshold queries on them. It runs in browsers too. */
export { Bitmap, type SerializeOptions } from './bitmap/bitmap.js';
export { type ErrorCode, GramsieveError } from './errors.js';
export type { AlgorithmName } from './threshold/names.js';
export {
  type OptThresholdOptions,
  type OptThresholdResult,
  optThreshold,
  type SymmetricOptions,
  symmetric,
  type ThresholdOptions,
  threshold,
} from './threshold/queries.js';
