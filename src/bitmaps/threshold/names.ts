/** The seven algorithms. */
export const BASE_ALGORITHMS = ['scancount', 'mgopt', 'dsk', 'bstm', 'w2cti', 'looped', 'rbmrg'] as const;
export type BaseAlgorithm = (typeof BASE_ALGORITHMS)[number];

/** What the hybrid chooses among for a weighted query. ScanCount has two forms there, and RBMrg counts in bit slices. */
export const WEIGHTED_PATHS = ['sparse', 'scancount', 'rbmrg'] as const;
/** The code that answers a query: one of the seven algorithms, or ScanCount's sparse form. */
export type Path = BaseAlgorithm | 'sparse';

/** Every value of the `algorithm` option, the default first. */
export const ALGORITHMS = ['hybrid', 'paper-hybrid', ...BASE_ALGORITHMS] as const;
/** A threshold algorithm. All give the same answer; `hybrid` picks the one that it expects to be fastest. */
export type AlgorithmName = (typeof ALGORITHMS)[number];
