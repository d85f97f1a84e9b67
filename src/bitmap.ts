/** `gramsieve/bitmap`: compressed bitmaps and threshold queries on them. It runs in browsers too. */
export { Bitmap, type SerializeOptions } from './bitmaps/ewah/bitmap.js';
export type { AlgorithmName } from './bitmaps/threshold/names.js';
export {
  type OptThresholdOptions,
  type OptThresholdResult,
  optThreshold,
  type SymmetricOptions,
  symmetric,
  type ThresholdOptions,
  threshold,
} from './bitmaps/threshold/queries.js';
export { type ErrorCode, GramsieveError } from './support/errors.js';
